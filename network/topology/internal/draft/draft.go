// Package draft holds a graph as a file or a generator gives it, before it is checked and weighed.
package draft

import (
	"fmt"
	"slices"
	"strings"
)

// An Arc is a directed link between two agents.
type Arc struct{ From, To int32 }

// A Graph has its links in any order, with repeats, and without weights.
type Graph struct {
	Names     []string
	Aliases   []string     // nil, or one for each name
	Positions [][2]float64 // nil, or one for each name
	Arcs      []Arc
	Notes     []string
	Remedy    string // should it not be connected, if its reader knows better than to add links

	index map[string]int // of the names given to Agent
}

// Notef tells the user what was assumed or left out.
func (d *Graph) Notef(format string, args ...any) {
	d.Notes = append(d.Notes, fmt.Sprintf(format, args...))
}

// Agent returns the index of the named agent, and adds it if it is new.
func (d *Graph) Agent(name string) int {
	k, known := d.index[name]
	if !known {
		if d.index == nil {
			d.index = map[string]int{}
		}
		k = len(d.Names)
		d.index[name] = k
		d.Names = append(d.Names, strings.Clone(name)) // not to keep a whole file alive
	}
	return k
}

// Link makes to hear from, and from hear to unless directed. A self-loop adds nothing.
func (d *Graph) Link(from, to int, directed bool) {
	if from == to {
		return
	}
	d.Arcs = append(d.Arcs, Arc{int32(from), int32(to)})
	if !directed {
		d.Arcs = append(d.Arcs, Arc{int32(to), int32(from)})
	}
}

// Keep leaves only the listed agents, in that order, and the links among them.
func (d *Graph) Keep(agents []int) {
	moved := slices.Repeat([]int32{-1}, len(d.Names))
	for k, old := range agents {
		moved[old] = int32(k)
	}
	kept := d.Arcs[:0]
	for _, a := range d.Arcs {
		if a = (Arc{moved[a.From], moved[a.To]}); a.From >= 0 && a.To >= 0 {
			kept = append(kept, a)
		}
	}
	d.Arcs, d.index = kept, nil
	d.Names, d.Aliases, d.Positions = pick(d.Names, agents), pick(d.Aliases, agents), pick(d.Positions, agents)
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
