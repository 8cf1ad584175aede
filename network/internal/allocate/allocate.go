// Package allocate shares a communication budget among agents. It is pure, and
// sees only what agents estimate online or know of their own links.
package allocate

import (
	"errors"
	"fmt"
	"math"

	"actc/agent/compress"
)

// The allocation methods, by their names in a scenario.
const (
	MethodOptimal    = "optimal"
	MethodKKT        = "kkt"
	MethodClosedForm = "closed-form"
)

// ErrUnstable is wrapped by the error of the optimal method when every
// allocation within the budget leaves some agent at risk of diverging.
var ErrUnstable = errors.New("no allocation is sure to be stable")

// Agent is what the coordinator knows of one agent.
type Agent struct {
	Codec      compress.Codec
	Perron     float64 // pi_k, as estimated
	Distortion float64 // d_k, as estimated, on any scale that all agents share
	SelfWeight float64 // a_kk
	Listeners  int     // how many other agents receive its messages
	Min, Max   int     // the box for its rate; zero means the codec's own end
}

// Problem is a budget and the agents that share it. Every method but Check
// needs a problem that passes Check.
type Problem struct {
	Agents    []Agent
	Dimension int
	Period    int // iterations between two messages; 0 means 1
	Zeta      float64
	Budget    float64
	InBits    bool // the budget is payload bits an iteration, else the sum of the rates
	ByLink    bool // with InBits: an agent pays once for each listener

	// Directed must be set unless the weights are in detailed balance,
	// pi_k a_lk = pi_l a_kl, as those of every rule on an undirected graph are.
	// A directed network bears about half as much compression error.
	Directed bool
}

// Solve returns each agent's rate by the named method: "optimal", "kkt" or
// "closed-form". The rates never cost more than the budget. Beside an error
// that wraps ErrUnstable it returns the rates that come nearest to stability.
func (p Problem) Solve(method string) ([]int, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	codecs := make([]compress.Codec, len(p.Agents))
	for k, a := range p.Agents {
		codecs[k] = a.Codec
	}
	if err := CheckMethod(method, codecs); err != nil {
		return nil, err
	}
	switch method {
	case MethodKKT:
		return p.kkt(), nil
	case MethodClosedForm:
		return p.closedForm(), nil
	default:
		return p.optimal(p.bidders())
	}
}

// Spent returns what the rates cost, in the unit of the budget.
func (p Problem) Spent(rates []int) float64 { return p.cost(rates) / p.iterations() }

// iterations is how many times the budget pays for one round of messages. Costs
// inside this package are those of a round.
func (p Problem) iterations() float64 {
	if p.InBits {
		return float64(max(p.Period, 1))
	}
	return 1
}

// allowance is what a round may cost. A budget of 0.7 at period 30 must buy 21
// bits, though the product may round to less.
func (p Problem) allowance() float64 {
	if p.iterations() == 1 {
		return p.Budget
	}
	return p.Budget * p.iterations() * (1 + 1e-12)
}

// budgetFor returns a budget that pays for a round of that cost, and is short to write.
func (p Problem) budgetFor(cost float64) float64 {
	scale := math.Pow(10, math.Ceil(math.Log10(p.iterations())))
	return math.Ceil(math.Ceil(cost)*scale/p.iterations()) / scale
}

func (p Problem) cost(rates []int) float64 {
	var sum float64
	for k, a := range p.Agents {
		sum += p.price(a) * p.size(a, rates[k])
	}
	return sum
}

// Equal gives every agent messages of the same size, the largest that the
// budget allows, as nearly as its codec and its box permit. It needs no
// estimates. What cannot be shared equally is left unspent. With a period, which
// goes with a high zeta, agents first get what they need to be stable.
func (p Problem) Equal() []int {
	bidders, limit := p.bidders(), math.Inf(1)
	if p.Period > 1 {
		limit = leastLimit(bidders, p.allowance())
	}
	rates := make([]int, len(p.Agents))
	fits := func(size float64) bool {
		var spent float64
		for k := range bidders {
			b := &bidders[k]
			i := max(b.within(size), b.lowestWithin(limit))
			rates[k] = b.options[i].rate
			spent += b.cost(i)
		}
		return spent <= p.allowance()
	}
	var largest float64
	for _, b := range bidders {
		largest = max(largest, b.options[b.last()].size)
	}
	fits(boundary(0, largest+1, fits))
	return rates
}

// LeastBudget returns the least budget, in whole units a round, whose optimal rates are stable
// and satisfy good, and those rates. It ignores p.Budget. It bisects, so good
// should hold for every budget above one for which it holds.
func (p Problem) LeastBudget(good func(rates []int) bool) (budget float64, rates []int, ok bool) {
	p.Budget = math.MaxFloat64
	if p.Check() != nil {
		return 0, nil, false
	}
	bidders := p.bidders()
	try := func(cost float64) bool {
		p.Budget = p.budgetFor(cost)
		candidate, err := p.optimal(bidders)
		if err != nil || !good(candidate) {
			return false
		}
		rates = candidate
		return true
	}
	var most float64
	for _, b := range bidders {
		most += b.cost(b.last())
	}
	tooLittle, enough := math.Ceil(leastSpend(bidders, safeLoad))-1, math.Ceil(most)
	if !try(enough) {
		return 0, nil, false
	}
	for enough-tooLittle > 1 {
		if middle := math.Floor((tooLittle + enough) / 2); try(middle) {
			enough = middle
		} else {
			tooLittle = middle
		}
	}
	return p.budgetFor(enough), rates, true
}

// box returns the range of an agent's rate.
func (p Problem) box(a Agent) (lowest, highest int) {
	lowest, highest = a.Codec.Rates(p.Dimension)
	if a.Min != 0 {
		lowest = a.Min
	}
	if a.Max != 0 {
		highest = a.Max
	}
	return lowest, highest
}

// size measures one message in the unit of the budget.
func (p Problem) size(a Agent, rate int) float64 {
	if p.InBits {
		return a.Codec.Cost(p.Dimension, rate).PayloadBits
	}
	return float64(rate)
}

// price is how many times an agent pays for each message.
func (p Problem) price(a Agent) float64 {
	if p.InBits && p.ByLink {
		return float64(a.Listeners)
	}
	return 1
}

// budgetKey names the budget as a scenario does.
func (p Problem) budgetKey() string {
	if p.InBits {
		return "allocation.budget_bits"
	}
	return "allocation.budget"
}

// stated quotes the budget for a message.
func (p Problem) stated() string {
	return fmt.Sprintf("%s is %.12g", p.budgetKey(), p.Budget)
}

// boundary returns the point nearest to outside at which holds is true, given
// that it is true at inside and changes at most once between the two.
func boundary(inside, outside float64, holds func(float64) bool) float64 {
	for range 56 {
		if middle := (inside + outside) / 2; holds(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return inside
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
