// Package topology builds the graph of a network: who hears whom, and with what weight.
//
// A [Spec] describes a graph by its links, a file, a generator or its combination matrix A,
// whose entry a_lk is the weight that agent k gives to agent l, so that columns sum to 1.
// Every [Graph] that the package returns is strongly connected and has a primitive matrix.
// Graphs are stored sparsely: memory grows with the links, not with the square of the agents.
package topology

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Graph is a strongly connected network with its combination weights.
// Its methods only read it, so goroutines may share one.
type Graph struct {
	// Names are unique. Build sorts them by value if all are numbers.
	Names []string
	// In[k] lists the agents that k hears, itself excluded, ascending by From.
	In [][]Link
	// Self[k] is a_kk. It is positive, except where an explicit matrix says zero.
	Self []float64
	// Directed is true if some link has no reverse.
	Directed bool
	// Positions come from the file or the generator, and are nil unless every agent has one.
	Positions [][2]float64
	// Notes tell the user what was assumed or left out in building the graph.
	Notes []string

	aliases []string // a file's second name for each agent, or nil
}

// Link is a link into an agent k: From is l, and Weight is a_lk.
type Link struct {
	From   int
	Weight float64
}

// Links returns the number of directed links, without self-loops.
func (g *Graph) Links() int {
	total := 0
	for _, in := range g.In {
		total += len(in)
	}
	return total
}

// Out returns, for each agent, the other agents that hear it, ascending.
func (g *Graph) Out() [][]int {
	sizes := make([]int, len(g.In))
	for _, in := range g.In {
		for _, link := range in {
			sizes[link.From]++
		}
	}
	out := carve[int](sizes)
	for k, in := range g.In {
		for _, link := range in {
			out[link.From] = append(out[link.From], k)
		}
	}
	return out
}

// Dense returns the N by N combination matrix, with a_lk at row l and column k.
// It is for small graphs only.
func (g *Graph) Dense() *mat.Dense {
	a := mat.NewDense(len(g.In), len(g.In), nil)
	for k, in := range g.In {
		a.Set(k, k, g.Self[k])
		for _, link := range in {
			a.Set(link.From, k, link.Weight)
		}
	}
	return a
}

// weight returns a_lk for l != k, and whether k hears l at all.
func (g *Graph) weight(l, k int) (float64, bool) {
	i, found := slices.BinarySearchFunc(g.In[k], l, func(link Link, l int) int { return link.From - l })
	if !found {
		return 0, false
	}
	return g.In[k][i].Weight, true
}

// oneWay returns a link that has no reverse, if there is one.
func (g *Graph) oneWay() (from, to int, found bool) {
	for k, in := range g.In {
		for _, link := range in {
			if _, back := g.weight(k, link.From); !back {
				return link.From, k, true
			}
		}
	}
	return 0, 0, false
}

// neighbours returns, for each agent, those linked to it in either direction.
func (g *Graph) neighbours() [][]int {
	all := g.Out()
	if !g.Directed {
		return all
	}
	for k, in := range g.In {
		for _, link := range in {
			if _, back := g.weight(k, link.From); !back {
				all[k] = append(all[k], link.From)
			}
		}
	}
	return all
}

// breadthFirst returns the agents in order of their distance from start, and each one's hops from it.
func breadthFirst(neighbours [][]int, start int) (order, hops []int) {
	order = append(make([]int, 0, len(neighbours)), start)
	hops = make([]int, len(neighbours))
	for i := 0; i < len(order); i++ {
		for _, l := range neighbours[order[i]] {
			if hops[l] == 0 && l != start {
				hops[l] = hops[order[i]] + 1
				order = append(order, l)
			}
		}
	}
	return order, hops
}

// carve returns empty slices of the given capacities, cut from one backing array.
func carve[T any](sizes []int) [][]T {
	total := 0
	for _, size := range sizes {
		total += size
	}
	backing := make([]T, total)
	lists := make([][]T, len(sizes))
	for i, size := range sizes {
		lists[i], backing = backing[:0:size], backing[size:]
	}
	return lists
}
