package topology

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

const hubEdges = "1-2 1-3 1-4 1-5 1-6 1-7 2-8 5-9 5-10"

// edges turns "a-b b-c" into pairs.
func edges(list string) [][]string {
	var pairs [][]string
	for pair := range strings.FieldsSeq(list) {
		pairs = append(pairs, strings.Split(pair, "-"))
	}
	return pairs
}

func build(t testing.TB, s Spec) *Graph {
	t.Helper()
	g, err := s.Build(1)
	if err != nil {
		t.Fatalf("seed 1: %v", err)
	}
	return g
}

// checkInvariants tests all that the fields of a Graph promise.
func checkInvariants(t rapid.TB, g *Graph) {
	t.Helper()
	n := len(g.Names)
	if len(g.In) != n || len(g.Self) != n || g.Positions != nil && len(g.Positions) != n {
		t.Fatalf("%d names, %d lists, %d own weights and %d positions", n, len(g.In), len(g.Self), len(g.Positions))
	}
	if len(slices.Compact(slices.Sorted(slices.Values(g.Names)))) != n || slices.Contains(g.Names, "") {
		t.Fatalf("names are empty or repeat: %q", g.Names)
	}
	out, directed := g.Out(), false
	for k, in := range g.In {
		sum := g.Self[k]
		for i, link := range in {
			if link.From == k || !(link.Weight > 0) || i > 0 && link.From <= in[i-1].From || !slices.Contains(out[link.From], k) {
				t.Fatalf("agent %d hears %v", k, in)
			}
			sum += link.Weight
			directed = directed || !slices.Contains(out[k], link.From)
		}
		if !(g.Self[k] > 0) || math.Abs(sum-1) > 1e-12 {
			t.Fatalf("agent %d has own weight %v, and its column sums to %v", k, g.Self[k], sum)
		}
	}
	if directed != g.Directed || len(g.Components(nil)) != 1 {
		t.Fatalf("Directed is %v, want %v; components %v", g.Directed, directed, g.Components(nil))
	}
}

func wantError(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("error is %v, want one with %q", err, phrase)
		}
	}
}

// drawGraph draws the largest component of random links.
func drawGraph(t *rapid.T) *Graph {
	name := rapid.Map(rapid.IntRange(1, 12), strconv.Itoa)
	s := Spec{
		Edges:       rapid.SliceOfN(rapid.SliceOfN(name, 2, 2), 15, 60).Draw(t, "edges"),
		Directed:    rapid.Bool().Draw(t, "directed"),
		KeepLargest: true,
	}
	choices := []string{"", "uniform", "relative-degree"}
	if !s.Directed {
		choices = append(choices, "metropolis")
	}
	s.Rule = rapid.SampledFrom(choices).Draw(t, "rule")
	g, err := s.Build(0)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestRules(t *testing.T) {
	for rule, want := range map[string][]float64{
		"uniform":         {1. / 2, 1. / 3, 0, 1. / 2, 1. / 3, 1. / 2, 0, 1. / 3, 1. / 2},
		"relative-degree": {2. / 5, 2. / 7, 0, 3. / 5, 3. / 7, 3. / 5, 0, 2. / 7, 2. / 5},
		"Metropolis":      {2. / 3, 1. / 3, 0, 1. / 3, 1. / 3, 1. / 3, 0, 1. / 3, 2. / 3},
	} {
		if got := build(t, Spec{Kind: "path", Agents: 3, Rule: rule}).Dense(); !mat.EqualApprox(got, mat.NewDense(3, 3, want), 1e-15) {
			t.Errorf("%s gives\n%v", rule, mat.Formatted(got))
		}
	}
}

func TestDirectedEdgesSendFromFirstToSecond(t *testing.T) {
	g := build(t, Spec{Edges: edges("10-2 2-3 3-10 2-10 2-2 2-3"), Directed: true})
	want := [][]Link{{{2, 1. / 2}}, {{0, 1. / 2}}, {{0, 1. / 3}, {1, 1. / 3}}}
	if !slices.Equal(g.Names, []string{"2", "3", "10"}) || !slices.EqualFunc(g.In, want, slices.Equal) || !g.Directed || g.Links() != 4 {
		t.Errorf("got %+v", g)
	}
}

func TestMatrixIsKeptAsGiven(t *testing.T) {
	g := build(t, Spec{Weights: [][]float64{{0.25, 0, 1}, {0.75, 0, 0}, {0, 1, 0}}})
	if !mat.Equal(g.Dense(), mat.NewDense(3, 3, []float64{0.25, 0, 1, 0.75, 0, 0, 0, 1, 0})) || !g.Directed {
		t.Errorf("got %+v", g)
	}
	if pi := g.Perron(); !floats.EqualApprox(pi, []float64{0.4, 0.3, 0.3}, 1e-15) {
		t.Errorf("Perron vector is %v", pi)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		spec Spec
		want string
	}{
		{Spec{}, "set one of graph.edges"},
		{Spec{Kind: "ring", File: "a"}, "graph.file and graph.kind are both set"},
		{Spec{Kind: "rign", Agents: 3}, `graph.kind "rign" is not known (the nearest is ring)`},
		{Spec{Kind: "ring"}, "graph.agents is missing"},
		{Spec{Kind: "ring", Agents: -1}, "graph.agents is -1"},
		{Spec{Kind: "ring", Agents: 3, Degree: 2}, "graph.degree does not apply to graph.kind ring"},
		{Spec{Kind: "ring", Agents: 3, Rule: "metro"}, `graph.rule "metro"`},
		{Spec{Kind: "ring", Agents: 3, Directed: true, Rule: "metropolis"}, `"3" sends to "1" and does not hear it; use uniform`},
		{Spec{Kind: "ring", Agents: math.MaxInt}, "over the limit of 1,000,000"},
		{Spec{Kind: "complete", Agents: 1_000_000}, "999,999,000,000 directed links are over the limit of 20,000,000"},
		{Spec{Kind: "geometric", Agents: 100_000, Radius: 0.5}, "over the limit of 20,000,000"},
		{Spec{Kind: "geometric", Agents: 9, Radius: math.NaN()}, "graph.radius is NaN"},
		{Spec{Kind: "geometric", Agents: 9, Radius: 1e-300}, "raise graph.radius"},
		{Spec{Kind: "erdos-renyi", Agents: 9, Probability: 2}, "graph.probability is 2"},
		{Spec{Kind: "erdos-renyi", Agents: 50, Probability: 1e-320}, "raise graph.probability to about 0.16"},
		{Spec{Kind: "regular", Agents: 5, Degree: 3}, "make one of them even"},
		{Spec{Kind: "regular", Agents: 5, Degree: 6}, "from 2 to 4"},
		{Spec{Kind: "bollobas-riordan", Agents: 5, Degree: -1}, "from 1 to 4"},
		{Spec{Kind: "grid", Agents: 10, Rows: 3}, "divides the 10 agents"},
		{Spec{Edges: edges("1-2 2-3-4")}, `entry 2 is ["2" "3" "4"]`},
		{Spec{Edges: edges("1-2"), Agents: 2}, "graph.agents does not apply to graph.edges"},
		{Spec{Edges: edges("a-b b-c x-y")}, `agents "x" and "y" cannot be reached from agent "a"; it has 2 components, of size 3 with "a" and 2 with "x"`},
		{Spec{Edges: edges("a-b b-a b-c"), Directed: true}, `agent "c" cannot reach agent "a"`},
		{Spec{Edges: edges("a-b b-a c-b"), Directed: true}, `agent "c" cannot be reached from agent "a"`},
		{Spec{Weights: [][]float64{}}, "graph.weights is empty"},
		{Spec{Weights: [][]float64{{1}}, Rule: "uniform"}, "graph.rule does not apply"},
		{Spec{Weights: [][]float64{{1, 0}, {0}}}, "row 2 has length 1"},
		{Spec{Weights: [][]float64{{math.NaN()}}}, "row 1, column 1 is NaN"},
		{Spec{Weights: [][]float64{{0.5, 0.5}, {0.25, 0.75}}}, "column 1 sums to 0.75, not 1; the rows sum to 1, so transpose"},
		{Spec{Weights: [][]float64{{1, 0}, {0, 1}}}, `agent "2" cannot be reached`},
		{Spec{Weights: [][]float64{{0, 1}, {1, 0}}}, "the diagonal is all zero"},
		{Spec{File: "absent.gml"}, "absent.gml"},
	} {
		_, err := c.spec.Build(1)
		wantError(t, err, "graph", c.want)
	}
}

func distance(a, b [2]float64) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }
