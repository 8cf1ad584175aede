package source

import (
	"encoding/json"
	"hash/crc32"

	"actc/agent/data"
	"actc/internal/model"
	"actc/internal/table"
	"actc/messages"
)

// A Feed deals the rows of followed files to the agents of one host, between windows.
type Feed struct {
	layout  *table.Layout
	scaling *model.Scaling
	taps    []*tap // by file; nil for one that no agent here reads
	queues  []*queue
	x       []float64
}

// A tap is one followed file and the agents that share it.
type tap struct {
	*file
	queues []*queue
	bySite map[string]*queue
	turn   int
}

// Follow returns the feed of a host's agents, and their sources.
func (s *Store) Follow(tables *messages.Tables) (*Feed, []data.Source, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	layout, scaling, err := decodeScaled(tables)
	if err != nil {
		return nil, nil, err
	}
	feed := &Feed{layout: layout, scaling: scaling, taps: make([]*tap, len(tables.Files)), x: make([]float64, len(layout.Features))}
	var sources []data.Source
	for _, share := range tables.Shares {
		q := &queue{width: scaling.Dimension() + 1}
		feed.queues, sources = append(feed.queues, q), append(sources, q)
		for _, number := range share.Files {
			if feed.taps[number] == nil {
				f, err := s.open(tables, int(number))
				if err != nil {
					return nil, nil, err
				}
				feed.taps[number] = &tap{file: f, bySite: map[string]*queue{}}
			}
			t := feed.taps[number]
			t.queues, t.bySite[share.Site] = append(t.queues, q), q
		}
	}
	return feed, sources, nil
}

// Refill tops up the agents' queues, and adds to a report how things stand.
func (f *Feed) Refill(report *messages.Report) error {
	for _, t := range f.taps {
		status := new(messages.FileStatus)
		report.Files = append(report.Files, status)
		if t == nil {
			continue
		}
		// A window drains the queues, so all that came before this point has been learnt.
		var err error
		if status.Position, err = json.Marshal(t.stream.Offset()); err != nil {
			return err
		}
		f.drain(t)
		if status.Tally, err = json.Marshal(t.stream.Tally()); err != nil {
			return err
		}
		if status.Ended, err = t.stream.Ended(); err != nil {
			return err
		}
		status.Found, status.Strays = true, t.strays
	}
	for _, q := range f.queues {
		report.Backlog = max(report.Backlog, uint32(q.rows()))
	}
	return nil
}

// drain moves rows to the queues until one has a window's worth. An agent that has
// stopped taking rows must not hold up others that share its file, so it loses its oldest.
func (f *Feed) drain(t *tap) {
	if len(t.queues) == 1 && t.queues[0].rows() >= MaxWindow {
		return
	}
	for range table.BufferRows {
		y, site, ok := t.stream.Next(f.layout, f.x)
		if !ok {
			return
		}
		q := t.pick(f.layout.Site != "", site)
		slot := q.push()
		slot[len(slot)-1] = f.scaling.Apply(f.x, y, slot[:len(slot)-1])
		if q.rows() == MaxWindow {
			return
		}
	}
}

func (t *tap) pick(bySite bool, site string) *queue {
	if !bySite {
		t.turn = (t.turn + 1) % len(t.queues)
		return t.queues[t.turn]
	}
	if q := t.bySite[site]; q != nil {
		return q
	}
	t.strays++ // the graph is fixed, but the rows are as good as any
	return t.queues[crc32.ChecksumIEEE([]byte(site))%uint32(len(t.queues))]
}

// maxQueueRows leaves room for rows that a slow agent has yet to take.
const maxQueueRows = 16 * MaxWindow

// A queue holds one agent's scaled rows, each a regressor and then its target.
type queue struct {
	values []float64
	width  int
}

func (q *queue) rows() int { return len(q.values) / q.width }

func (q *queue) push() []float64 {
	if q.rows() == maxQueueRows {
		q.values = q.values[q.width:]
	}
	q.values = append(q.values, make([]float64, q.width)...)
	return q.values[len(q.values)-q.width:]
}

func (q *queue) Sample(_ int, u []float64) (float64, bool) {
	if len(q.values) == 0 {
		return 0, false
	}
	d := q.values[copy(u, q.values)]
	q.values = q.values[q.width:]
	return d, true
}
