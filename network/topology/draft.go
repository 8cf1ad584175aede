package topology

import (
	"cmp"
	"slices"
	"strings"
)

// arc is a directed link between two agents of a draft.
type arc struct{ from, to int32 }

// draft is a graph as a source gives it: in any order, with repeats, and without weights.
type draft struct {
	names     []string
	aliases   []string     // nil, or one for each name
	positions [][2]float64 // nil, or one for each name
	arcs      []arc
	notes     []string

	index map[string]int // of the names given to agent
}

// agent returns the index of the named agent, and adds it if it is new.
func (d *draft) agent(name string) int {
	k, known := d.index[name]
	if !known {
		if d.index == nil {
			d.index = map[string]int{}
		}
		k = len(d.names)
		d.index[name] = k
		d.names = append(d.names, strings.Clone(name)) // not to keep a whole file alive
	}
	return k
}

// link makes to hear from, and from hear to unless directed. A self-loop adds nothing.
func (d *draft) link(from, to int, directed bool) {
	if from == to {
		return
	}
	d.arcs = append(d.arcs, arc{int32(from), int32(to)})
	if !directed {
		d.arcs = append(d.arcs, arc{int32(to), int32(from)})
	}
}

// checkGrowth stops a reader whose draft can no longer fit the limits.
// It leaves room for a list that has every link both ways.
func (d *draft) checkGrowth() error {
	return checkSize(len(d.names), float64(len(d.arcs))/2)
}

// sortByValue puts the agents in ascending order if all their names are numbers.
func (d *draft) sortByValue() {
	values := make([]float64, len(d.names))
	order := make([]int, len(d.names))
	for k, name := range d.names {
		value, ok := number(name)
		if !ok {
			return
		}
		values[k], order[k] = value, k
	}
	slices.SortFunc(order, func(a, b int) int {
		if values[a] != values[b] {
			return cmp.Compare(values[a], values[b])
		}
		return cmp.Or(cmp.Compare(d.names[a], d.names[b]), a-b) // integers too long for a float
	})
	d.keep(order)
}

// keep leaves only the listed agents, in that order, and the links among them.
func (d *draft) keep(agents []int) {
	moved := slices.Repeat([]int32{-1}, len(d.names))
	for k, old := range agents {
		moved[old] = int32(k)
	}
	kept := d.arcs[:0]
	for _, a := range d.arcs {
		if a = (arc{moved[a.from], moved[a.to]}); a.from >= 0 && a.to >= 0 {
			kept = append(kept, a)
		}
	}
	d.arcs, d.index = kept, nil
	d.names, d.aliases, d.positions = pick(d.names, agents), pick(d.aliases, agents), pick(d.positions, agents)
}

// pick returns the items at the given indices, or nil if there are no items.
func pick[T any](items []T, indices []int) []T {
	if items == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = items[index]
	}
	return picked
}

// graph returns the draft's agents and distinct links, with all weights zero.
func (d *draft) graph() *Graph {
	sizes := make([]int, len(d.names))
	for _, a := range d.arcs {
		sizes[a.to]++
	}
	heard := carve[int32](sizes)
	for _, a := range d.arcs {
		heard[a.to] = append(heard[a.to], a.from)
	}
	for k := range heard {
		slices.Sort(heard[k])
		heard[k] = slices.Compact(heard[k])
		sizes[k] = len(heard[k])
	}
	g := &Graph{
		Names:     d.names,
		In:        carve[Link](sizes),
		Self:      make([]float64, len(d.names)),
		Positions: d.positions,
		Notes:     d.notes,
		aliases:   d.aliases,
	}
	for k := range heard {
		for _, l := range heard[k] {
			g.In[k] = append(g.In[k], Link{From: int(l)})
		}
	}
	_, _, g.Directed = g.oneWay()
	return g
}
