package source

import (
	"hash/crc32"

	"actc/agent/data"
	"actc/internal/model"
	"actc/internal/table"
	"actc/messages"
)

// A Feed deals the rows of followed files to the agents of one host, between windows.
//
// It plans which agent takes which row in which round, in the order of each file. So after
// any round, what has been learnt of a file is all of it up to one line, and a run that is
// resumed there neither loses a row nor learns one twice.
type Feed struct {
	layout  *table.Layout
	scaling *model.Scaling
	inlets  []inlet // by file
	bySite  map[string]int

	plan           [][]*entry // by round, then by agent; nil where it has no row
	agents         int
	first, granted int // the iteration of the plan's first round, and how many are to be run
}

// An inlet is a tap as one feed uses it.
type inlet struct {
	*tap          // nil if no agent here reads the file
	agents  []int // those that share it
	planned []int // for each round, the pending rows that are taken up to its end
}

// Follow returns the feed of a host's agents, and their sources.
func (s *Store) Follow(tables *messages.Tables) (*Feed, []data.Source, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	layout, scaling, err := decodeScaled(tables)
	if err != nil {
		return nil, nil, err
	}
	taps, err := s.taps(tables)
	if err != nil {
		return nil, nil, err
	}
	f := &Feed{layout: layout, scaling: scaling, inlets: make([]inlet, len(taps)), bySite: map[string]int{}, agents: len(tables.Shares)}
	var sources []data.Source
	for k, share := range tables.Shares {
		f.bySite[share.Site] = k
		for _, number := range share.Files {
			in := &f.inlets[number]
			in.tap, in.agents = taps[number], append(in.agents, k)
		}
		sources = append(sources, data.Func(func(iteration int, u []float64) (float64, bool) { return f.sample(k, iteration, u) }))
	}
	return f, sources, nil
}

// Grant says that the plan's first rounds are about to be run, from an iteration on.
func (f *Feed) Grant(first, rounds int) { f.first, f.granted = first, min(rounds, len(f.plan)) }

func (f *Feed) sample(agent, iteration int, u []float64) (float64, bool) {
	round := iteration - f.first
	if round >= f.granted || f.plan[round][agent] == nil {
		return 0, false
	}
	row := f.plan[round][agent]
	return f.scaling.Apply(row.x, row.y, u), true
}

// Refill closes the rounds that were granted, plans the next, and adds to a report how things stand.
func (f *Feed) Refill(report *messages.Report) error {
	for i := range f.inlets {
		if in := &f.inlets[i]; in.tap != nil && f.granted > 0 {
			in.commit(in.planned[f.granted-1])
		}
		f.inlets[i].planned = f.inlets[i].planned[:0]
	}
	f.plan, f.granted = f.plan[:0], 0
	for range MaxWindow {
		if !f.planRound() {
			break
		}
	}
	report.Backlog = uint32(len(f.plan))
	for _, in := range f.inlets {
		status := new(messages.FileStatus)
		if in.tap != nil {
			in.commit(0)
			var err error
			if status, err = in.status(); err != nil {
				return err
			}
		}
		report.Files = append(report.Files, status)
	}
	return nil
}

// planRound takes rows from each file until one is for an agent that has a row already.
// The files take turns to go first. It reports whether there was any row.
func (f *Feed) planRound() (found bool) {
	round, rows := len(f.plan), make([]*entry, f.agents)
	for i := range f.inlets {
		in := &f.inlets[(round+i)%len(f.inlets)]
		if in.tap == nil {
			continue
		}
		next := 0
		if round > 0 {
			next = in.planned[round-1]
		}
		for ; next < len(in.pending) || in.read(f.layout); next++ {
			row := &in.pending[next]
			k := f.agentOf(in, row)
			if rows[k] != nil {
				break
			}
			rows[k], found = row, true
		}
		in.planned = append(in.planned, next)
	}
	if found {
		f.plan = append(f.plan, rows)
	}
	return found
}

func (f *Feed) agentOf(in *inlet, row *entry) int {
	if f.layout.Site == "" {
		return in.agents[row.end.Tally.Used()%len(in.agents)]
	}
	if k, ok := f.bySite[row.site]; ok {
		return k
	}
	in.strays++ // the graph is fixed, but the rows are as good as any
	return int(crc32.ChecksumIEEE([]byte(row.site)) % uint32(f.agents))
}
