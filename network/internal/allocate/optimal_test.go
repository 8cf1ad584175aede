package allocate

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"actc/agent/compress"
	"actc/network/topology"
)

func TestOptimalOnTheHubNetworkFromNoisyEstimates(t *testing.T) {
	rng, n := seeded(t, 2), hub(t)
	for _, c := range []struct {
		codec            compress.Codec
		budget, decibels float64
	}{
		{compress.Sparsifier{}, 60, -18.95},
		{compress.Quantizer{}, 20, -19.75},
		{compress.Dithered{}, 440, -19.7},
		{compress.Dithered{}, 300, -19.55},
	} {
		worst := math.Inf(-1)
		for range 20 {
			p := pose(n, c.codec, c.budget)
			for k := range p.Agents {
				p.Agents[k].Distortion *= 1 + 0.15*rng.NormFloat64()
			}
			rates := solve(t, p, "optimal")
			if p.Spent(rates) != c.budget {
				t.Errorf("%s: rates %v do not spend %g", c.codec.Name(), rates, c.budget)
			}
			worst = max(worst, steadyDecibels(t, n, p, rates))
		}
		t.Logf("%s, budget %g: at worst %.2f dB", c.codec.Name(), c.budget, worst)
		if worst > c.decibels {
			t.Errorf("want %g dB or better", c.decibels)
		}
	}
}

// objective is the optimal method's, from the formula in the manual.
func objective(p Problem, rates []int) float64 {
	var sum, most float64
	for _, a := range p.Agents {
		most = max(most, 1-a.SelfWeight)
	}
	for k, a := range p.Agents {
		omega, b := a.Codec.Cost(p.Dimension, rates[k]).Error, 1-a.SelfWeight
		load := p.Zeta * b * omega / (1 - p.Zeta*b)
		if !p.Directed {
			load = min(load, p.Zeta*b*omega/(2-2*p.Zeta*most))
		}
		if load > 0.8 {
			return math.Inf(1)
		}
		sum += a.Perron * a.Perron * a.Distortion * omega / (1 - load)
	}
	return sum
}

// exhaustive returns the least objective of all rates that begin with those given.
func exhaustive(p Problem, rates []int) float64 {
	best := math.Inf(1)
	if len(rates) < len(p.Agents) {
		for rate, highest := p.box(p.Agents[len(rates)]); rate <= highest; rate++ {
			best = min(best, exhaustive(p, append(rates, rate)))
		}
	} else if p.Spent(rates) <= p.Budget {
		best = objective(p, rates)
	}
	return best
}

// mixed has every kind of codec, and a budget between its least and its most.
func mixed(rng *rand.Rand, agents int) Problem {
	p := Problem{Dimension: 12, Zeta: 0.05 + 0.2*rng.Float64(), InBits: true, ByLink: rng.IntN(2) == 0, Directed: rng.IntN(2) == 0}
	var lowest, highest []int
	for range agents {
		var own lumpy
		for rate := range 6 {
			own.costs = append(own.costs, compress.Cost{PayloadBits: float64(40*rate) + 60*rng.Float64(), Error: 20 * rng.Float64() / float64(1+rate*rate)})
		}
		a := []Agent{
			{Codec: compress.Quantizer{}, Max: 6}, {Codec: compress.Sparsifier{}, Max: 7}, {Codec: compress.None{}},
			{Codec: compress.Dithered{}, Min: 20, Max: 26}, {Codec: own}, {Codec: own},
		}[rng.IntN(6)]
		a.Perron, a.Distortion, a.SelfWeight, a.Listeners = 0.01+rng.Float64(), math.Exp(rng.NormFloat64()), rng.Float64(), 1+rng.IntN(3)
		from, to := p.box(a)
		p.Agents, lowest, highest = append(p.Agents, a), append(lowest, from), append(highest, to)
	}
	p.Budget = p.Spent(lowest) + rng.Float64()*(p.Spent(highest)-p.Spent(lowest))
	return p
}

func TestOptimalMatchesExhaustiveSearch(t *testing.T) {
	rng := seeded(t, 3)
	for trial := range 300 {
		p := mixed(rng, 1+rng.IntN(4))
		rates, err := p.Solve("optimal")
		want := exhaustive(p, nil)
		if unstable := math.IsInf(want, 1); unstable != errors.Is(err, ErrUnstable) || !unstable && err != nil {
			t.Fatalf("trial %d: error %v, but the least objective is %g", trial, err, want)
		}
		if p.Spent(rates) > p.Budget || objective(p, rates) > want*(1+1e-12) {
			t.Errorf("trial %d: rates %v spend %g of %g for %g, want %g", trial, rates, p.Spent(rates), p.Budget, objective(p, rates), want)
		}
	}
}

func TestGreedyIsWithinOneStepOfExact(t *testing.T) {
	rng := seeded(t, 4)
	for trial := range 20 {
		p := mixed(rng, 40)
		p.Zeta = 0.01
		bidders := p.bidders()
		best, ok := exact(bidders, p.Budget)
		if !ok {
			t.Fatalf("trial %d is too large to solve exactly", trial)
		}
		greedy := lagrangian(bidders, p.Budget)
		before := slices.Clone(greedy)
		fill(bidders, greedy, p.Budget)
		var got, want, spent, nextStep float64
		for k, b := range bidders {
			if ahead := b.hullAfter(before[k]); len(ahead) > 0 {
				nextStep = max(nextStep, b.loss(before[k])-b.loss(ahead[0]))
			}
			got, want, spent = got+b.loss(greedy[k]), want+b.loss(best[k]), spent+b.cost(greedy[k])
		}
		if spent > p.Budget || got < want*(1-1e-12) || got > want+nextStep {
			t.Errorf("trial %d: greedy spends %g of %g for a loss of %g; exact has %g", trial, spent, p.Budget, got, want)
		}
	}
}

// The tightest budget that is accepted leaves every agent at its highest load.
func TestWhatOptimalAcceptsIsStable(t *testing.T) {
	rng := seeded(t, 5)
	for trial := range 240 {
		spec := []topology.Spec{
			{Kind: "ring"}, {Kind: "ring", Directed: true}, {Kind: "star"}, {Kind: "path", Rule: "metropolis"},
			{Kind: "bollobas-riordan", Degree: 1}, {Kind: "erdos-renyi", Probability: 0.6, Directed: true},
		}[trial%6]
		spec.Agents = 4 + rng.IntN(12)
		n := network(t, spec, uint64(trial))
		if n.Zeta = 0.05 + 0.9*rng.Float64()*rng.Float64(); trial >= 120 {
			n.Period, n.Zeta = 2<<rng.IntN(9), min(0.2+1.6*rng.Float64(), 1)
		}
		for k := range n.Noise {
			n.Steps[k], n.Noise[k], n.Variances[k] = 0.003*(0.2+0.8*rng.Float64()), rng.Float64(), []float64{1 + 3*rng.Float64()}
		}
		p := pose(n, []compress.Codec{compress.Sparsifier{}, compress.Dithered{}}[rng.IntN(2)], 0)
		p.Budget = leastSpend(p.bidders(), safeLoad)
		if rates := solve(t, p, "optimal"); math.IsInf(steadyDecibels(t, n, p, rates), 1) {
			t.Errorf("trial %d, %+v, period %d, zeta %g: rates %v are not stable", trial, spec, n.Period, n.Zeta, rates)
		}
	}
}

func TestABudgetInBitsPaysForAWholePeriod(t *testing.T) {
	p := pose(hub(t), compress.Dithered{}, 26.7)
	p.InBits, p.Period, p.Zeta = true, 30, 1
	var round int
	for _, rate := range solve(t, p, "optimal") {
		round += rate
	}
	if round != 801 {
		t.Errorf("a round costs %d bits, want 801", round)
	}
}

func TestADirectedRingBearsLessThanAnUndirectedOne(t *testing.T) {
	n := network(t, topology.Spec{Kind: "ring", Agents: 12, Directed: true}, 1)
	p := pose(n, compress.Sparsifier{}, 12)
	p.Zeta, n.Zeta = 0.09, 0.09 // so that zeta (1 - a_kk)(1 + omega) / 2 is only 0.675
	rates, err := p.Solve("optimal")
	if !errors.Is(err, ErrUnstable) || !math.IsInf(steadyDecibels(t, n, p, rates), 1) {
		t.Errorf("rates %v with error %v, want them refused, and rightly", rates, err)
	}
}

func TestUnstableBudgets(t *testing.T) {
	p := pose(hub(t), compress.Sparsifier{}, 15)
	rates, err := p.Solve("optimal")
	if !errors.Is(err, ErrUnstable) || !strings.Contains(err.Error(), "allocation.budget is 15; raise it to at least 20") {
		t.Errorf("error = %v", err)
	}
	// The four leaves of the hub hear most from others, so they are served first.
	if p.Spent(rates) != 15 || min(rates[2], rates[3], rates[5], rates[6]) != 2 {
		t.Errorf("least bad rates = %v", rates)
	}
	p.Budget = 20
	solve(t, p, "optimal")

	p.Agents[3].Max = 1
	if rates, err = p.Solve("optimal"); !errors.Is(err, ErrUnstable) || !strings.Contains(err.Error(), "allocation.max") || p.Spent(rates) != 20 {
		t.Errorf("rates %v with error %v", rates, err)
	}
	if _, _, ok := p.LeastBudget(func([]int) bool { return true }); ok {
		t.Error("LeastBudget found a stable budget")
	}
}

func TestLeastBudget(t *testing.T) {
	n := hub(t)
	p := pose(n, compress.Sparsifier{}, 0)
	reaches := func(decibels float64) func([]int) bool {
		return func(rates []int) bool { return steadyDecibels(t, n, p, rates) <= decibels }
	}
	budget, rates, ok := p.LeastBudget(reaches(-19))
	for p.Budget = 20; !reaches(-19)(solve(t, p, "optimal")); {
		p.Budget++
	}
	if !ok || budget != p.Budget || !slices.Equal(rates, solve(t, p, "optimal")) {
		t.Errorf("budget %g, rates %v, %v; a scan finds %g", budget, rates, ok, p.Budget)
	}
	if _, _, ok := p.LeastBudget(reaches(-20)); ok {
		t.Error("found a budget that beats no compression")
	}
}

func crowd(rng *rand.Rand, agents int, codec compress.Codec, share float64) Problem {
	p := Problem{Dimension: 30, Zeta: 0.1, Budget: share * float64(agents)}
	for range agents {
		p.Agents = append(p.Agents, Agent{Codec: codec, Perron: 0.1 + rng.Float64(), Distortion: math.Exp(rng.NormFloat64()), SelfWeight: 0.2})
	}
	return p
}

// With steps of one size and a convex error, greedy choice is optimal.
func TestGreedyIsExactForTheSparsifier(t *testing.T) {
	p := crowd(seeded(t, 8), 100, compress.Sparsifier{}, 6)
	bidders := p.bidders()
	for k := range bidders {
		bidders[k].first = bidders[k].firstWithin(safeLoad)
	}
	want, _ := exact(bidders, p.Budget)
	got := lagrangian(bidders, p.Budget)
	if fill(bidders, got, p.Budget); !slices.Equal(got, want) {
		t.Errorf("greedy chose %v, want %v", got, want)
	}
}

func TestACrowdSpendsItsBudget(t *testing.T) {
	p := crowd(seeded(t, 6), 5000, compress.Dithered{}, 44)
	rates := solve(t, p, "optimal")
	if got, equal := objective(p, rates), objective(p, p.Equal()); p.Spent(rates) != p.Budget || got > 0.6*equal {
		t.Errorf("spent %g of %g for an objective of %g; equal rates give %g", p.Spent(rates), p.Budget, got, equal)
	}
}

func BenchmarkSolve100000(b *testing.B) {
	for _, c := range []struct {
		method string
		codec  compress.Codec
		share  float64
	}{
		{"optimal", compress.Quantizer{}, 3}, {"optimal", compress.Sparsifier{}, 6}, {"optimal", compress.Dithered{}, 300},
		{"kkt", compress.Quantizer{}, 3}, {"closed-form", compress.Quantizer{}, 2},
	} {
		b.Run(fmt.Sprint(c.method, "/", c.codec.Name()), func(b *testing.B) {
			p := crowd(rand.New(rand.NewPCG(7, 0)), 100_000, c.codec, c.share)
			for b.Loop() {
				solve(b, p, c.method)
			}
		})
	}
}
