package allocate

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"actc/agent/compress"
)

var methods = []string{"optimal", "kkt", "closed-form"}

func TestEqual(t *testing.T) {
	quantizer, sparsifier := Agent{Codec: compress.Quantizer{}, Listeners: 1}, Agent{Codec: compress.Sparsifier{}, Listeners: 3}
	capped, raised := quantizer, quantizer
	capped.Max, raised.Min = 2, 6
	for name, c := range map[string]struct {
		p    Problem
		want []int
	}{
		"a remainder is left":  {Problem{Agents: []Agent{quantizer, quantizer, quantizer}, Budget: 8}, []int{2, 2, 2}},
		"a cap frees budget":   {Problem{Agents: []Agent{capped, quantizer, quantizer}, Budget: 12}, []int{2, 5, 5}},
		"a floor takes budget": {Problem{Agents: []Agent{raised, quantizer, quantizer}, Budget: 12}, []int{6, 3, 3}},
		"more than can be had": {Problem{Agents: []Agent{capped, quantizer}, Budget: 1e300}, []int{2, 24}},
		"mixed, 128 bits each": {Problem{Agents: []Agent{quantizer, sparsifier}, Budget: 260, InBits: true}, []int{2, 4}},
		"priced by link":       {Problem{Agents: []Agent{quantizer, sparsifier}, Budget: 520, InBits: true, ByLink: true}, []int{2, 4}},
	} {
		c.p.Dimension = 30
		if got := c.p.Equal(); !slices.Equal(got, c.want) {
			t.Errorf("%s: rates %v, want %v", name, got, c.want)
		}
	}
}

func TestBadProblemsNameTheirKey(t *testing.T) {
	for want, change := range map[string]func(*Problem){
		"allocation.budget is 9, but the 10 agents need 10":        func(p *Problem) { p.Budget = 9 },
		"at least 21, or lower allocation.min":                     func(p *Problem) { p.Agents[0].Min = 12 },
		"allocation.budget is NaN":                                 func(p *Problem) { p.Budget = math.NaN() },
		"allocation.budget_bits is 20, but the 10 agents need 960": func(p *Problem) { p.InBits = true },
		"need 1728":                                 func(p *Problem) { p.InBits, p.ByLink = true, true },
		"allocation.min is -1":                      func(p *Problem) { p.Agents[1].Min = -1 },
		"allocation.max is 25":                      func(p *Problem) { p.Agents[1].Max = 25 },
		"allocation.min is 3, above allocation.max": func(p *Problem) { p.Agents[1].Min, p.Agents[1].Max = 3, 2 },
		"quantizer and sparsifier cannot be added: give allocation.": func(p *Problem) { p.Agents[1].Codec = compress.Sparsifier{} },
		"at least one agent": func(p *Problem) { p.Agents = nil },
		"codec lumpy reports 8 payload bits and an error of NaN": func(p *Problem) {
			p.Agents[0].Codec = lumpy{costs: []compress.Cost{{PayloadBits: 8, Error: math.NaN()}}}
		},
	} {
		p := pose(hub(t), compress.Quantizer{}, 20)
		change(&p)
		if _, err := p.Solve("optimal"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want one with %q", err, want)
		}
	}
}

func TestCheckMethod(t *testing.T) {
	q, s, d := compress.Quantizer{}, compress.Sparsifier{}, compress.Dithered{}
	for _, c := range []struct {
		method string
		codecs []compress.Codec
		ok     bool
	}{
		{"optimal", []compress.Codec{q, s, d}, true},
		{"kkt", []compress.Codec{s, s}, true},
		{"kkt", []compress.Codec{q, s}, false},
		{"kkt", []compress.Codec{d}, false},
		{"closed-form", []compress.Codec{q, q}, true},
		{"closed-form", []compress.Codec{s}, false},
		{"best", []compress.Codec{q}, false},
	} {
		if err := CheckMethod(c.method, c.codecs); (err == nil) != c.ok {
			t.Errorf("%s with %T: error = %v", c.method, c.codecs[len(c.codecs)-1], err)
		}
	}
}

func TestRatesKeepToBoxAndBudgetWhateverTheEstimates(t *testing.T) {
	estimate := rapid.OneOf(rapid.Float64(), rapid.Float64Range(0, 1), rapid.SampledFrom([]float64{0, math.NaN(), math.Inf(1)}))
	rapid.Check(t, func(t *rapid.T) {
		p := Problem{
			Dimension: rapid.IntRange(1, 100).Draw(t, "dimension"), Zeta: rapid.Float64Range(0.001, 1).Draw(t, "zeta"),
			InBits: rapid.Bool().Draw(t, "bits"), ByLink: rapid.Bool().Draw(t, "link"), Directed: rapid.Bool().Draw(t, "directed"),
		}
		var lowest, highest []int
		for range rapid.SampledFrom([]int{1, 2, 3, 9, 20, maxExactAgents + 1}).Draw(t, "agents") {
			a := Agent{
				Codec: compress.Quantizer{}, Perron: estimate.Draw(t, "perron"), Distortion: estimate.Draw(t, "distortion"),
				SelfWeight: rapid.Float64Range(0, 1).Draw(t, "self"), Listeners: rapid.IntRange(0, 5).Draw(t, "listeners"),
				Min: rapid.IntRange(1, 4).Draw(t, "min"), Max: rapid.IntRange(4, 11).Draw(t, "max"),
			}
			p.Agents, lowest, highest = append(p.Agents, a), append(lowest, a.Min), append(highest, a.Max)
		}
		p.Budget = p.Spent(lowest) + rapid.Float64Range(0, 1.3).Draw(t, "share")*(p.Spent(highest)-p.Spent(lowest))
		results := map[string][]int{"equal": p.Equal()}
		for _, method := range methods {
			rates, err := p.Solve(method)
			if err != nil && !errors.Is(err, ErrUnstable) {
				t.Fatal(err)
			}
			results[method] = rates
		}
		for name, rates := range results {
			if p.Spent(rates) > p.Budget {
				t.Fatalf("%s: rates %v spend %g of %g", name, rates, p.Spent(rates), p.Budget)
			}
			for k, rate := range rates {
				if rate < lowest[k] || rate > highest[k] {
					t.Fatalf("%s: rate %d is outside [%d, %d]", name, rate, lowest[k], highest[k])
				}
			}
		}
		// In dimension 1 the quantizer is exact at any rate, so nothing is worth buying.
		if want := min(math.Floor(p.Budget), p.Spent(highest)); !p.InBits && p.Dimension > 1 && p.Spent(results["optimal"]) != want {
			t.Fatalf("optimal rates %v do not spend %g", results["optimal"], want)
		}
	})
}

func TestAnUnknownEstimateCountsAsTheMean(t *testing.T) {
	p := Problem{Dimension: 30, Zeta: 0.001}
	for _, d := range []float64{1, math.NaN(), 49, 25} {
		p.Agents = append(p.Agents, Agent{Codec: compress.Sparsifier{}, Distortion: d, SelfWeight: 0.5})
	}
	p.Budget = 2 * (1 + 5 + 7 + 5) // rates go as the root of d
	for _, method := range methods[:2] {
		if got, want := solve(t, p, method), []int{2, 10, 14, 10}; !slices.Equal(got, want) {
			t.Errorf("%s: rates %v, want %v", method, got, want)
		}
	}
}
