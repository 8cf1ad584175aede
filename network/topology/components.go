package topology

import (
	"cmp"
	"slices"
)

// Components returns the strongly connected components over the links that keep accepts,
// or over all links if keep is nil. The largest comes first; among equals, that of the first agent.
// Each lists its agents ascending.
func (g *Graph) Components(keep func(from, to int) bool) [][]int {
	// This is Tarjan's algorithm, run against the links, which leaves the components as they are.
	// It keeps its own stack, since a path can be a million agents deep.
	type frame struct{ agent, next, rank int }
	var (
		components [][]int
		path       []frame
		open       []int // agents seen but in no component yet; an agent's rank is 1 + its index here
		closed     = len(g.In) + 1
		low        = make([]int, len(g.In)) // the least rank reached; 0 if unseen, closed once in a component
	)
	visit := func(k int) {
		open = append(open, k)
		low[k] = len(open)
		path = append(path, frame{agent: k, rank: len(open)})
	}
	for root := range g.In {
		if low[root] == 0 {
			visit(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			k := top.agent
			if top.next < len(g.In[k]) {
				l := g.In[k][top.next].From
				top.next++
				switch {
				case keep != nil && !keep(l, k):
				case low[l] == 0:
					visit(l)
				default:
					low[k] = min(low[k], low[l])
				}
				continue
			}
			if low[k] == top.rank {
				component := slices.Clone(open[top.rank-1:])
				open = open[:top.rank-1]
				for _, member := range component {
					low[member] = closed
				}
				slices.Sort(component)
				components = append(components, component)
			}
			if path = path[:len(path)-1]; len(path) > 0 {
				parent := path[len(path)-1].agent
				low[parent] = min(low[parent], low[k])
			}
		}
	}
	slices.SortFunc(components, func(a, b []int) int { return cmp.Or(len(b)-len(a), a[0]-b[0]) })
	return components
}
