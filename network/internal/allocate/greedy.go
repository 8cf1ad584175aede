package allocate

import (
	"container/heap"
	"math"
	"sort"
)

// logSlopeRange bounds the logarithm of any multiplier: estimates are scaled to
// at most 1, and floored.
const logSlopeRange = 250

// slope is the loss that an agent saves for each unit of budget between two options.
func (b *bidder) slope(from, to int) float64 {
	return (b.loss(from) - b.loss(to)) / (b.cost(to) - b.cost(from))
}

// lagrangian takes every step along the agents' hulls that is steeper than a
// threshold, the lowest that the budget allows. It thus does in a few passes
// most of what fill would do one step at a time.
func lagrangian(bidders []bidder, budget float64) (choice []int) {
	choice = make([]int, len(bidders))
	open := make([][]int, len(bidders)) // the steps neither taken nor ruled out
	for k := range bidders {
		choice[k] = bidders[k].first
		open[k] = bidders[k].hullAfter(choice[k])
	}
	steep := make([]int, len(bidders))
	boundary(logSlopeRange, -logSlopeRange, func(logThreshold float64) bool {
		threshold, spent := math.Exp(logThreshold), 0.0
		for k := range bidders {
			b, path := &bidders[k], open[k]
			after := func(steps int) int {
				if steps == 0 {
					return choice[k]
				}
				return path[steps-1]
			}
			steep[k] = sort.Search(len(path), func(j int) bool { return b.slope(after(j), path[j]) < threshold })
			spent += b.cost(after(steep[k]))
		}
		for k, steps := range steep {
			if spent > budget {
				open[k] = open[k][:steps]
			} else if steps > 0 {
				choice[k], open[k] = open[k][steps-1], open[k][steps:]
			}
		}
		return spent <= budget
	})
	return choice
}

// fill spends what choice leaves of the budget, steepest step first, until no
// agent can afford a better option.
func fill(bidders []bidder, choice []int, budget float64) {
	var spent float64
	for k, i := range choice {
		spent += bidders[k].cost(i)
	}
	var queue bids
	// An agent bids for the next option on its hull, or as much of the way as fits.
	offer := func(k int) {
		b, from := &bidders[k], choice[k]
		if from == b.last() {
			return
		}
		to := min(b.hullAfter(from)[0], b.within(b.options[from].size+(budget-spent)/b.price))
		if to > from {
			heap.Push(&queue, bid{b.slope(from, to), k, to})
		}
	}
	for k := range bidders {
		offer(k)
	}
	for len(queue) > 0 {
		best := heap.Pop(&queue).(bid)
		b, from := &bidders[best.agent], choice[best.agent]
		if best.to <= b.within(b.options[from].size+(budget-spent)/b.price) {
			spent += b.cost(best.to) - b.cost(from)
			choice[best.agent] = best.to
		}
		offer(best.agent)
	}
}

// bid is an agent's wish to move to a better option.
type bid struct {
	slope     float64
	agent, to int
}

// bids is a heap with the steepest bid on top; ties go to the first agent.
type bids []bid

func (q bids) Len() int      { return len(q) }
func (q bids) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *bids) Push(x any)   { *q = append(*q, x.(bid)) }

func (q bids) Less(i, j int) bool {
	return q[i].slope > q[j].slope || q[i].slope == q[j].slope && q[i].agent < q[j].agent
}

func (q *bids) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
