package topology

import (
	"container/heap"
	"slices"
)

// Partition returns each agent's part, from 0 to parts-1. Sizes differ by at most one, with the
// larger parts first, and neighbours are kept together. The result depends only on the graph.
func (g *Graph) Partition(parts int) []int {
	const free = -1
	n, neighbours := len(g.In), g.neighbours()
	parts = max(parts, 1)
	partOf := slices.Repeat([]int{free}, n)

	// Parts grow one after another from the rim of the graph, each time by the agent that adds least to the cut.
	seeds, _ := breadthFirst(neighbours, 0)
	seeds, _ = breadthFirst(neighbours, seeds[len(seeds)-1])
	if len(seeds) < n { // a host's share of a network need not be connected
		for k := range n {
			seeds = append(seeds, k)
		}
	}
	freeLinks := make([]int, n)
	for k := range neighbours {
		freeLinks[k] = len(neighbours[k])
	}
	gain := make([]int, n)    // links into the growing part, less links to free agents
	touched := make([]int, n) // 1 + the last part that had the agent on its border
	var border candidates
	arrivals := 0
	for part := range min(parts, n) {
		border = border[:0]
		for range (n - part + parts - 1) / parts {
			k := free
			for k == free && len(border) > 0 {
				if best := heap.Pop(&border).(candidate); partOf[best.agent] == free {
					k = best.agent
				}
			}
			for ; k == free; seeds = seeds[1:] {
				if partOf[seeds[0]] == free {
					k = seeds[0]
				}
			}
			partOf[k] = part
			for _, l := range neighbours[k] {
				if partOf[l] != free {
					continue
				}
				if touched[l] != part+1 {
					touched[l], gain[l] = part+1, -freeLinks[l]
				}
				freeLinks[l]--
				gain[l] += 2
				arrivals++
				heap.Push(&border, candidate{agent: l, gain: gain[l], arrival: arrivals})
			}
		}
	}
	return partOf
}

type candidate struct{ agent, gain, arrival int }

// candidates is a heap with the highest gain on top, and among equals the earliest, which keeps
// a part round. An agent's gain only rises, so its outdated entries lie below its newest.
type candidates []candidate

func (c candidates) Len() int      { return len(c) }
func (c candidates) Swap(i, j int) { c[i], c[j] = c[j], c[i] }
func (c *candidates) Push(x any)   { *c = append(*c, x.(candidate)) }

func (c candidates) Less(i, j int) bool {
	return c[i].gain > c[j].gain || c[i].gain == c[j].gain && c[i].arrival < c[j].arrival
}

func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}
