package allocate

// Past either limit the exact search gives way to the greedy one, whose excess
// is at most one agent's step along its hull, and so fades as agents grow many.
const (
	maxExactAgents = 256
	maxExactSteps  = 10_000_000
)

// partial is a choice of options for the first few agents.
type partial struct {
	extra, loss    float64 // extra is the cost above everyone's first option
	option, parent int32   // the latest agent's option, and the partial that it extends
}

// exact solves the knapsack problem by dynamic programming: agent by agent, it
// keeps the partial choices that no other beats in both cost and loss. Costs
// need not be whole. It reports false if the problem is too large.
func exact(bidders []bidder, budget float64) (choice []int, ok bool) {
	if len(bidders) > maxExactAgents {
		return nil, false
	}
	var least float64
	for k := range bidders {
		least += bidders[k].cost(bidders[k].first)
	}
	spare, steps := budget-least, 0
	fronts := [][]partial{{{}}}
	for k := range bidders {
		b := &bidders[k]
		var front, scratch []partial
		for i := b.first; i <= b.last(); i++ {
			step := partial{extra: b.cost(i) - b.cost(b.first), loss: b.loss(i), option: int32(i)}
			if step.extra > spare {
				break
			}
			if steps += len(front) + len(fronts[k]); steps > maxExactSteps {
				return nil, false
			}
			front, scratch = merge(scratch[:0], front, fronts[k], step, spare), front
		}
		fronts = append(fronts, front)
	}
	choice = make([]int, len(bidders))
	at := len(fronts[len(bidders)]) - 1
	for k := len(bidders); k > 0; k-- {
		choice[k-1], at = int(fronts[k][at].option), int(fronts[k][at].parent)
	}
	return choice, true
}

// merge appends to dst the unbeaten members of front and of parents extended by
// step. In all three, cost rises and loss falls.
func merge(dst, front, parents []partial, step partial, spare float64) []partial {
	keep := func(c partial) {
		switch n := len(dst); {
		case n > 0 && c.loss >= dst[n-1].loss:
		case n > 0 && c.extra == dst[n-1].extra:
			dst[n-1] = c
		default:
			dst = append(dst, c)
		}
	}
	for i, parent := range parents {
		child := partial{parent.extra + step.extra, parent.loss + step.loss, step.option, int32(i)}
		if child.extra > spare {
			break
		}
		for ; len(front) > 0 && front[0].extra <= child.extra; front = front[1:] {
			keep(front[0])
		}
		keep(child)
	}
	for _, c := range front {
		keep(c)
	}
	return dst
}
