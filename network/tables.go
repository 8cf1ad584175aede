package network

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"actc/internal/model"
	"actc/internal/table"
	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/session"
)

// tables is what the coordinator knows of the users' tables: sums, never rows.
type tables struct {
	data    Data
	seed    uint64
	names   []string // as the hosts know them
	pins    []int    // by file: the only host to read it from, or -1
	holders [][]int  // by file: the nodes that have it; nil in one process
	hashes  []string
	shares  []*messages.Share // by agent
	// ownGraph is set if the scenario gives no graph.
	ownGraph bool

	decided
	sums // of whole tables
}

// decided is what the sums settle. A stream's checkpoint keeps it, since its warm-up cannot be had again.
type decided struct {
	Layout  *table.Layout  `json:"layout"`
	Scaling *model.Scaling `json:"scaling"`
	// SiteFiles lists, for each of the layout's sites, the files that may hold it.
	SiteFiles [][]uint32 `json:"site_files,omitempty"`
	// Pooled covers all of a stream's rows that have been measured.
	Pooled *model.Moments `json:"pooled"`
	// Start is the estimate that a stream's agents last started from.
	Start []float64 `json:"start,omitempty"`
}

// checkTables checks what it can before the tables are read.
func (e *experiment) checkTables(ownSource, compared bool) (err error) {
	s, d := e.scenario, e.scenario.Data
	switch {
	case ownSource:
		return errors.New("data.files is set, and so is Options.Source; keep one")
	case d.Dimension != 0 || d.Drift != 0 || !d.RegressorVariance.IsZero() || !d.NoiseVariance.IsZero() ||
		len(d.RegressorCovariance)+len(d.Model)+len(d.Initial)+len(d.Jumps) > 0:
		return errors.New("data.files is set beside keys that describe a synthetic model; keep one kind")
	case d.Target == "":
		return errors.New("data.target is missing; name the column to predict (--target)")
	case d.Site != "" && d.Agents != 0:
		return errors.New("data.site and data.agents (--site and --agents) are two ways to form agents; keep one")
	case d.Follow && (e.runs > 1 || compared || d.Holdout > 0):
		return errors.New("data.follow takes each row once, and scores it before learning from it; remove runs, variants and holdout")
	}
	err = cmp.Or(
		within(s.origin, "data.agents", d.Agents, 1, 1_000_000),
		within(s.origin, "data.holdout", d.Holdout, 0, 0.9),
		within(s.origin, "data.warmup", d.Warmup, 2, table.BufferRows),
	)
	e.tables = &tables{data: d, seed: e.seed}
	if g := s.Graph; err == nil && (g.File != "" || g.Kind != "" || g.Edges != nil || g.Weights != nil || g.Radius != 0 || g.KeepLargest || g.Rule != "") {
		if g.Kind == "" || cmp.Or(g.Agents, d.Agents) != 0 { // or it waits for the number of sites or files
			err = e.buildGraph(d.Agents)
		}
	}
	return err
}

// readTables prepares every variant that names tables, and returns the most iterations
// that any needs: a comparison is fair only over the same number.
func (p *pool) readTables(ctx context.Context, s *session.Session) (iterations int, err error) {
	for _, e := range p.experiments {
		if e.tables == nil {
			continue
		}
		if err := e.prepareTables(ctx, s, p.options, p.warn, p.keeper.lastRun()); err != nil {
			return 0, err
		}
		if !e.following() {
			iterations = max(iterations, e.neededIterations())
		}
	}
	return iterations, nil
}

// prepareTables has the hosts read the tables, and decides from their sums alone the
// columns, the agents, the scaling and the codecs. A resumed stream passes its last run.
func (e *experiment) prepareTables(ctx context.Context, s *session.Session, o *Options, warn func(string), resumed *messages.Run) error {
	t := e.tables
	if err := t.nameFiles(o.Hosts); err != nil {
		return badInput(err)
	}
	if len(resumed.GetFrozen()) > 0 && json.Unmarshal(resumed.Frozen, &t.decided) != nil {
		return badInput(errors.New("the checkpoint's columns and scaling are damaged; start again without --resume"))
	}
	surveys, err := t.warmUp(ctx, s, warn, resumed.GetPositions())
	if err != nil {
		return err
	}
	if t.Layout == nil {
		if t.Layout, err = table.Choose(surveys, t.options()); err != nil {
			return badInput(err)
		}
	}
	e.warnings = append(e.warnings, t.Layout.Warnings...)
	e.dimension = len(t.Layout.Features) + 1
	if err := e.formAgents(surveys); err != nil {
		return e.scenario.origin.locate(err)
	}
	err = cmp.Or(checkSize(len(e.graph.Names), e.graph.Links(), e.dimension), e.checkSums())
	if err == nil {
		err = e.place(o.Hosts)
	}
	if err != nil {
		return e.scenario.origin.locate(err)
	}
	switch {
	case !e.following():
		err = e.measure(s)
	case t.Scaling == nil:
		err = e.startStream(s, surveys)
	}
	if err != nil {
		return err
	}
	return e.scenario.origin.locate(e.tuneCodecs(o.Codecs))
}

// nameFiles splits FILE@HOST, which tells apart files of one name on several nodes.
func (t *tables) nameFiles(hosts []string) error {
	seen := map[string]bool{}
	for _, name := range t.data.Files {
		if seen[filepath.Clean(name)] {
			return fmt.Errorf("%s is named twice; name each file once", text.Name(name))
		}
		seen[filepath.Clean(name)] = true
		pin := slices.IndexFunc(hosts, func(address string) bool { return strings.HasSuffix(name, "@"+address) })
		if pin >= 0 {
			name = strings.TrimSuffix(name, "@"+hosts[pin])
		}
		t.names, t.pins = append(t.names, name), append(t.pins, pin)
	}
	return nil
}

func (t *tables) options() table.Options {
	return table.Options{Target: t.data.Target, Features: t.data.Features, Site: t.data.Site, Missing: t.data.Missing}
}

// order tells a host of the files that it may read, and of all that is decided so far.
func (t *tables) order(h int, shares []*messages.Share, positions [][]byte) *messages.Tables {
	order := &messages.Tables{
		Files: slices.Clone(t.names), Follow: t.data.Follow, Holdout: t.data.Holdout, HoldoutSeed: t.seed, Shares: shares,
		Options: encode(t.options()), Layout: encode(t.Layout), Scaling: encode(t.Scaling), Positions: positions,
	}
	for i, pin := range t.pins {
		if pin >= 0 && pin != h {
			order.Files[i] = ""
		}
	}
	return order
}

// encode is for values that hold only strings and finite numbers, and so cannot fail.
func encode(value any) []byte { return mustEncode(json.Marshal(value)) }

// survey finds each file's holders. For streams it also counts the rows waiting, and
// says whether every one has all the rows that it can hold.
func (t *tables) survey(s *session.Session, positions [][]byte) (surveys []table.Survey, rows int, full bool, err error) {
	s.Readmit() // a host needs no setup to survey
	replies, err := s.Exchange(func(h int) *messages.Order {
		return &messages.Order{Task: &messages.Order_Survey{Survey: t.order(h, nil, positions)}}
	})
	if err != nil {
		return nil, 0, false, err
	}
	surveys, full = make([]table.Survey, len(t.names)), true
	t.holders, t.hashes = make([][]int, len(t.names)), make([]string, len(t.names))
	for i, name := range t.names {
		for h, reply := range replies {
			files := reply.GetReport().GetFiles()
			if i >= len(files) || !files[i].Found {
				continue
			}
			var survey table.Survey
			if err := json.Unmarshal(files[i].Survey, &survey); err != nil {
				return nil, 0, false, fmt.Errorf("host %s described %s in a form that cannot be read: %w", s.Address(h), name, err)
			}
			if t.holders[i] = append(t.holders[i], h); len(t.holders[i]) == 1 {
				surveys[i], t.hashes[i] = survey, survey.Hash
				rows, full = rows+int(files[i].Buffered), full && files[i].Full
			} else if first := s.Address(t.holders[i][0]); survey.Hash != t.hashes[i] || t.data.Follow && !sameHeader(survey, surveys[i]) {
				return nil, 0, false, badInput(fmt.Errorf("%s differs between hosts %s and %s; to use both, name them %s@%s and %s@%s",
					name, first, s.Address(h), name, first, name, s.Address(h)))
			} else if t.data.Follow {
				t.holders[i] = t.holders[i][:1] // two readers could not deal its rows between them
			}
		}
		if len(t.holders[i]) == 0 {
			return nil, 0, false, badInput(fmt.Errorf("no host has %s under its --data folder; rows are never sent, so put the file "+
				"in the folder of the node that should learn from it, and name it relative to that", t.data.Files[i]))
		}
	}
	return surveys, rows, full, nil
}

func sameHeader(a, b table.Survey) bool {
	return len(a.Columns) == 0 || len(b.Columns) == 0 ||
		slices.EqualFunc(a.Columns, b.Columns, func(x, y table.Column) bool { return x.Name == y.Name })
}
