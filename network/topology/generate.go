package topology

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"actc/network/topology/internal/draft"
)

// A random kind is drawn until it is connected, within these bounds.
const (
	maxDraws     = 200
	maxDrawnSize = 20_000_000 // agents and links, summed over the draws
)

// A recipe is a kind of graph with its parameters checked and nothing allocated yet.
type recipe struct {
	links  float64 // directed; for a random kind, about how many
	draw   func(d *draft.Graph, random *rand.Rand) error
	remedy string // for a kind whose draws may not be connected
}

var kinds = map[string]struct {
	keys []string // besides agents and rule
	plan func(Spec) (recipe, error)
}{
	"ring":             {[]string{"directed"}, ring},
	"path":             {nil, path},
	"star":             {nil, star},
	"grid":             {[]string{"rows"}, grid},
	"complete":         {nil, complete},
	"regular":          {[]string{"degree"}, regular},
	"erdos-renyi":      {[]string{"probability", "directed", "keep_largest"}, erdosRenyi},
	"geometric":        {[]string{"radius", "keep_largest"}, geometric},
	"bollobas-riordan": {[]string{"degree"}, bollobasRiordan},
}

func (s Spec) generate(seed uint64) (*Graph, error) {
	if s.Agents == 0 {
		return nil, errors.New("graph.agents is missing or 0; say how many agents the graph has, such as agents: 10")
	}
	if s.Agents < 0 {
		return nil, fmt.Errorf("graph.agents is %d; give at least 1", s.Agents)
	}
	if err := draft.CheckSize(s.Agents, 0); err != nil {
		return nil, fmt.Errorf("graph.agents: %w", err)
	}
	r, err := kinds[s.Kind].plan(s)
	if err != nil {
		return nil, err
	}
	source := fmt.Sprintf("graph.kind %s with graph.agents %d", s.Kind, s.Agents)
	if err := draft.CheckSize(s.Agents, r.links); err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	random := newRandom(seed)
	draws := min(max(maxDrawnSize/(s.Agents+int(r.links)), 3), maxDraws)
	for draw := 1; ; draw++ {
		d := numbered(s.Agents)
		d.Arcs = make([]draft.Arc, 0, int(r.links))
		if err := r.draw(d, random); err != nil {
			return nil, fmt.Errorf("%s: %w", source, err)
		}
		g, err := connected(d, s.KeepLargest, func() string { return r.remedy })
		if err == nil {
			return g, nil
		}
		if draw == draws {
			return nil, fmt.Errorf("%s: none of %d draws would do; in the last, %w", source, draws, err)
		}
	}
}

// Mixing returns an undirected graph on the named agents, in their order, that is sparse and mixes
// well: a random regular graph of degree 4, which up to five agents is complete.
// Its Metropolis weights give every agent the same Perron weight.
func Mixing(names []string, seed uint64) *Graph {
	d := &draft.Graph{Names: slices.Clone(names)}
	d.RenameRepeats()
	for random := newRandom(seed); ; d.Arcs = nil { // nearly every draw is connected
		linkRegularly(d, min(4, len(names)-1), random)
		if g := unweighted(d); len(g.Components(nil)) <= 1 {
			for k := range g.In {
				metropolis(g, k)
			}
			return g
		}
	}
}

// newRandom returns a stream apart from any that the same seed gives to data or faults.
func newRandom(seed uint64) *rand.Rand {
	key := [32]byte([]byte("........actc/network/topology/v1"))
	binary.LittleEndian.PutUint64(key[:], seed)
	return rand.New(rand.NewChaCha8(key))
}

// numbered returns a draft of agents 1 to n, with no links.
func numbered(n int) *draft.Graph {
	d := &draft.Graph{Names: make([]string, n)}
	for k := range d.Names {
		d.Names[k] = strconv.Itoa(k + 1)
	}
	return d
}

// fixed is the recipe of a kind with no randomness, from what it does for each agent.
func fixed(links float64, add func(d *draft.Graph, k int)) recipe {
	return recipe{links: links, draw: func(d *draft.Graph, _ *rand.Rand) error {
		for k := range d.Names {
			add(d, k)
		}
		return nil
	}}
}

func ring(s Spec) (recipe, error) {
	return fixed(2*float64(s.Agents), func(d *draft.Graph, k int) {
		d.Link(k, (k+1)%s.Agents, s.Directed)
		x, y := math.Sincos(2 * math.Pi * float64(k) / float64(s.Agents))
		d.Positions = append(d.Positions, [2]float64{x, y})
	}), nil
}

func path(s Spec) (recipe, error) {
	return fixed(2*float64(s.Agents), func(d *draft.Graph, k int) { d.Link(max(k-1, 0), k, false) }), nil
}

func star(s Spec) (recipe, error) {
	return fixed(2*float64(s.Agents), func(d *draft.Graph, k int) { d.Link(0, k, false) }), nil
}

func complete(s Spec) (recipe, error) {
	return fixed(float64(s.Agents)*float64(s.Agents-1), func(d *draft.Graph, k int) {
		for l := range k {
			d.Link(l, k, false)
		}
	}), nil
}

// grid numbers its agents row by row. By default it is near to square, and its last row may be short.
func grid(s Spec) (recipe, error) {
	if s.Rows < 0 || s.Rows > 0 && s.Agents%s.Rows != 0 {
		return recipe{}, fmt.Errorf("graph.rows is %d; give a number that divides the %d agents, or leave it out", s.Rows, s.Agents)
	}
	rows := cmp.Or(s.Rows, int(math.Sqrt(float64(s.Agents))))
	columns := (s.Agents + rows - 1) / rows
	return fixed(4*float64(s.Agents), func(d *draft.Graph, k int) {
		row, column := k/columns, k%columns
		if column > 0 {
			d.Link(k-1, k, false)
		}
		if row > 0 {
			d.Link(k-columns, k, false)
		}
		d.Positions = append(d.Positions, [2]float64{float64(column), float64(rows - 1 - row)})
	}), nil
}
