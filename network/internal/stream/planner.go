package stream

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"actc/internal/model"
	"actc/internal/online"
	"actc/internal/table"
	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/clocked"
	"actc/network/internal/dataset"
	"actc/network/internal/experiment"
	"actc/network/internal/input"
	"actc/network/internal/placement"
)

const (
	defaultWarmupRows = 100
	// leastWarmupRows of each file let a bad one among them be told from the others.
	leastWarmupRows = 16
	// warmupPatience is how long a warm-up may take before the user is told why nothing happens.
	warmupPatience = time.Second
)

// A planner takes a stream through its warm-up, and then makes the stations' plans: at
// first, and again whenever a host shows files or sites that the last plans lacked.
type planner struct {
	variant   *experiment.Variant
	addresses []string
	files     *dataset.Files
	record    *record
	warn      func(string)

	surveys []map[string]fileSurvey // by host; nil until it has answered
	changed bool
	holders []int // by file

	// In the warm-up.
	layout    *table.Layout
	waiting   int // rows
	since     time.Time
	fileRows  int
	measuring []bool // by host
	sums      *model.Moments
	taken     table.Tally

	dataset    *dataset.Dataset
	deployment *placement.Deployment
	plans      []plan // by host
}

type fileSurvey struct {
	table.Survey
	full bool
}

func newPlanner(v *experiment.Variant, addresses []string, r *record, warn func(string)) (*planner, error) {
	files, err := dataset.NameFiles(v, addresses)
	hosts := max(len(addresses), 1)
	return &planner{
		variant: v, addresses: addresses, files: files, record: r, warn: warn,
		surveys: make([]map[string]fileSurvey, hosts), measuring: make([]bool, hosts),
	}, err
}

func (p *planner) wantedRows() int { return cmp.Or(p.files.Data.Warmup, defaultWarmupRows) }

func (p *planner) waitingNotice() string {
	return fmt.Sprintf("waiting for %d rows to choose the columns by; --warmup changes that", p.wantedRows())
}

// interrupted is the error of an interruption, which is the normal end of a stream that has begun.
func (p *planner) interrupted(cause error) error {
	switch {
	case p.plans != nil:
		return nil
	case p.record.resumed:
		return cause
	}
	return fmt.Errorf("stopped in the warm-up, with %d of %d rows: %w", p.waiting, p.wantedRows(), cause)
}

func (p *planner) surveyOrder(h int) *messages.SurveyOrder {
	order := &messages.SurveyOrder{Options: dataset.Encode(p.files.Options())}
	for i, name := range p.files.Data.Files {
		if pin := p.files.Pin(i); (pin < 0 || pin == h) && (!p.measuring[h] || p.holders[i] == h) {
			order.Files = append(order.Files, &messages.FollowedFile{Name: name, Path: p.files.Names[i], Mark: p.record.files[name].GetMark()})
		}
	}
	if p.measuring[h] {
		order.Layout, order.WarmupRows = dataset.Encode(p.layout), uint32(p.fileRows)
	}
	return order
}

func (p *planner) takeSurvey(h int, surveyed *messages.Surveyed) error {
	unreadable := fmt.Errorf("host %d described its files in a form that cannot be read; install the same actc on every host", h+1)
	if p.changed = true; len(surveyed.Warmup) == 0 {
		p.surveys[h] = map[string]fileSurvey{}
		for _, file := range surveyed.Files {
			survey := fileSurvey{full: file.Full}
			if json.Unmarshal(file.Survey, &survey.Survey) != nil {
				return unreadable
			}
			p.surveys[h][file.Name] = survey
		}
		return nil
	}
	if !p.measuring[h] {
		return nil
	}
	sums, ok := model.Unpack(surveyed.Warmup, len(p.layout.Features))
	if p.measuring[h] = false; !ok {
		return unreadable
	}
	p.sums.Merge(sums)
	for _, file := range surveyed.Files {
		p.taken.Merge(dataset.MergeTallies([][]byte{file.Tally}))
	}
	return nil
}

// advance goes as far as the hosts' answers allow. It returns those that must now be asked for the
// sums of their first rows, or that there are new plans.
func (p *planner) advance(present []bool, clock *clocked.Alarm) (measure []int, replanned bool, err error) {
	for h := range present {
		if p.measuring[h] = p.measuring[h] && present[h]; p.plans == nil && present[h] && (p.surveys[h] == nil || p.measuring[h]) {
			return nil, false, nil
		}
	}
	if p.plans != nil && !p.changed {
		return nil, false, nil
	}
	p.changed = false
	surveys, err := p.locate()
	switch {
	case err != nil:
		return nil, false, err
	case p.record.columns.Layout != nil:
	case p.layout == nil:
		measure, err = p.chooseColumns(surveys, clock)
		return measure, false, err
	default:
		basis := online.NewBasis(p.sums)
		if p.sums.Rows < 2 || basis == nil {
			return nil, false, dataset.TooFewRows(p.taken)
		}
		p.record.start(dataset.Columns{Layout: p.layout}, basis)
	}
	replanned, err = p.replan(surveys)
	return nil, replanned, err
}

// locate settles which host follows each file, and returns what it has shown of it.
func (p *planner) locate() ([]fileSurvey, error) {
	var unseen []int
	for h, surveys := range p.surveys {
		if surveys == nil {
			unseen = append(unseen, h)
		}
	}
	names, guessed := p.files.Data.Files, 0
	holders, surveys := make([]int, len(names)), make([]fileSurvey, len(names))
	for i, name := range names {
		var having []int
		for h, files := range p.surveys {
			if _, has := files[name]; has {
				having = append(having, h)
			}
		}
		h := slices.Index(p.addresses, p.record.Holders[name])
		switch {
		case h >= 0 && (len(having) == 0 || p.surveys[h] == nil || slices.Contains(having, h)):
		case len(having) > 0:
			if h = having[0]; len(p.addresses) > 0 {
				p.record.Holders[name] = p.addresses[h]
			}
		case slices.Contains(unseen, p.files.Pin(i)):
			h = p.files.Pin(i)
		case len(unseen) > 0 && p.files.Pin(i) < 0: // a guess, to be put right when those hosts come up
			h, guessed = unseen[guessed%len(unseen)], guessed+1
		case p.plans != nil:
			h = p.holders[i] // its station warns, and goes on looking
		default:
			return nil, p.files.Nowhere(i)
		}
		if holders[i], surveys[i] = h, p.surveys[h][name]; len(having) > 1 {
			p.warn(fmt.Sprintf("%s is on several hosts, and only the one on %s is followed; to follow each, name them as %s@HOST",
				text.Name(name), p.addresses[h], p.files.Names[i]))
		}
	}
	p.holders = holders
	return surveys, nil
}

// chooseColumns does so once there are rows enough, or no more can come.
func (p *planner) chooseColumns(files []fileSurvey, clock *clocked.Alarm) (measure []int, err error) {
	var surveys []table.Survey
	speaking, full := 0, true
	p.waiting = 0
	for i, file := range files {
		if p.surveys[p.holders[i]] != nil {
			surveys, speaking, p.waiting, full = append(surveys, file.Survey), speaking+min(file.Rows, 1), p.waiting+file.Rows, full && file.full
		}
	}
	if p.waiting < p.wantedRows() && (!full || len(surveys) == 0) {
		if p.since.IsZero() {
			p.since = clock.Now
		}
		if clock.Due(p.since.Add(warmupPatience)) {
			p.warn(p.waitingNotice())
		}
		return nil, input.Bad(table.CheckNames(surveys, p.files.Options()))
	}
	if p.layout, err = table.Choose(surveys, p.files.Options()); err != nil {
		return nil, input.Bad(err)
	}
	wanted := max(p.wantedRows(), 4*(len(p.layout.Features)+1))
	p.sums, p.fileRows = model.NewMoments(len(p.layout.Features)), max((wanted+speaking-1)/max(speaking, 1), leastWarmupRows)
	for i, file := range files {
		if h := p.holders[i]; file.Rows > 0 && !p.measuring[h] {
			p.measuring[h], measure = true, append(measure, h)
		}
	}
	return measure, nil
}
