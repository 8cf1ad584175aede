package allocate

import (
	"fmt"
	"math"
	"sort"
)

// safeLoad is the highest load that an agent is given. Loads below 1 are stable
// as the step goes to zero; the margin is for the steps that are really taken.
const safeLoad = 0.8

// bidder is one agent's side of the optimal method's knapsack problem.
type bidder struct {
	*menu
	price  float64 // times that it pays for a message
	weight float64 // what a unit of its omega adds to the network's error
	strain float64 // its load for a unit of omega
	first  int     // the smallest option that it may take
}

func (b *bidder) cost(i int) float64 { return b.price * b.options[i].size }

// load is the share of an agent's compression error that comes back to be
// compressed again. At 1 the error feeds itself.
func (b *bidder) load(i int) float64 { return b.strain * b.options[i].omega }

// loss is the agent's term of the objective. It is convex and rising in omega,
// so the hull of a menu is convex in loss too.
func (b *bidder) loss(i int) float64 { return b.weight * b.options[i].omega / (1 - b.load(i)) }

// lowestWithin returns the smallest option with at most that load, or else the best.
func (b *bidder) lowestWithin(load float64) int {
	return sort.Search(b.last(), func(i int) bool { return b.load(i) <= load })
}

// firstWithin is the same, but an agent that pays nothing takes the best.
func (b *bidder) firstWithin(load float64) int {
	if b.price == 0 {
		return b.last()
	}
	return b.lowestWithin(load)
}

func (p Problem) mostHeard() float64 {
	var most float64
	for _, a := range p.Agents {
		most = max(most, 1-a.SelfWeight)
	}
	return most
}

func (p Problem) bidders() []bidder {
	perron, distortion := p.estimates()
	mostHeard := p.mostHeard()
	bidders := make([]bidder, len(p.Agents))
	for k, m := range p.menus() {
		a := p.Agents[k]
		bidders[k] = bidder{
			menu:   m,
			price:  p.price(a),
			weight: perron[k] * perron[k] * distortion[k],
			strain: p.strain(1-a.SelfWeight, mostHeard),
		}
	}
	return bidders
}

// strain bounds how much of an agent's compression error returns in its later
// differences, given the weight b_k = 1 - a_kk of what it hears from others and
// the largest such weight. On any graph the bound is zeta b_k / (1 - zeta b_k),
// and a directed ring attains it. With balanced weights the spectrum of I - A
// is real and at most 2 max b, which nearly halves it.
//
// For small steps, loads below 1 make the network stable, because the sum of
// pi_k |q_k - mean|² then falls at every iteration. The simpler test
// zeta b_k (1 + omega_k) / 2 < 1 is close to the balanced bound, but allows a
// directed ring twice the error that it can bear.
//
// Over a period an agent's own samples undo its error too, and so pull it from
// its q like one more neighbour. How hard depends on data that the coordinator
// does not know, so the bounds are then those of the worst case.
func (p Problem) strain(heard, mostHeard float64) float64 {
	anyGraph, balanced := 1-p.Zeta*heard, 2*(1-p.Zeta*mostHeard)
	if p.Period > 1 {
		anyGraph, balanced, heard = 2-heard-p.Zeta, min(balanced, 2-p.Zeta), 1
	}
	damping := max(anyGraph, 1e-9)
	if !p.Directed {
		damping = max(damping, balanced)
	}
	return p.Zeta * max(heard, 0) / damping
}

// optimal minimises the sum of the losses within the budget, with no load above
// safeLoad. If that cannot be had, it makes the highest load as low as it can.
func (p Problem) optimal(agents []bidder) ([]int, error) {
	limit := leastLimit(agents, p.allowance())
	bidders := make([]bidder, len(agents))
	for k, b := range agents {
		b.first = b.firstWithin(limit)
		// An overloaded agent counts as barely safe, which keeps its loss finite.
		b.strain *= safeLoad / max(limit, b.load(b.first))
		bidders[k] = b
	}
	choice, ok := exact(bidders, p.allowance())
	if !ok {
		choice = lagrangian(bidders, p.allowance())
	}
	fill(bidders, choice, p.allowance())
	rates := make([]int, len(bidders))
	for k, i := range choice {
		rates[k] = bidders[k].options[i].rate
	}
	return rates, p.checkStable(agents)
}

// leastLimit returns the lowest limit on loads, from safeLoad up, that the budget can meet.
func leastLimit(bidders []bidder, budget float64) float64 {
	if leastSpend(bidders, safeLoad) <= budget {
		return safeLoad
	}
	var highest float64
	for k := range bidders {
		highest = max(highest, bidders[k].load(0))
	}
	return math.Exp(boundary(math.Log(2*highest), math.Log(safeLoad), func(logLimit float64) bool {
		return leastSpend(bidders, math.Exp(logLimit)) <= budget
	}))
}

func (p Problem) checkStable(bidders []bidder) error {
	for k := range bidders {
		if b := &bidders[k]; b.load(b.last()) > safeLoad {
			return fmt.Errorf("%w at any budget: at its best allowed rate, %d, codec %s is too coarse for a zeta of %g: "+
				"raise allocation.max or lower zeta",
				ErrUnstable, b.options[b.last()].rate, p.Agents[k].Codec.Name(), p.Zeta)
		}
	}
	if least := leastSpend(bidders, safeLoad); least > p.allowance() {
		return fmt.Errorf("%w: %s; raise it to at least %.12g, or lower zeta from %g",
			ErrUnstable, p.stated(), p.budgetFor(least), p.Zeta)
	}
	return nil
}

// leastSpend returns the cost of bringing every agent within a load, or as near as it can go.
func leastSpend(bidders []bidder, load float64) float64 {
	var sum float64
	for k := range bidders {
		sum += bidders[k].cost(bidders[k].firstWithin(load))
	}
	return sum
}
