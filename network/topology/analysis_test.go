package topology

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

func TestHubPerronVector(t *testing.T) {
	// Under the relative-degree rule, pi_k is in proportion to n_k times the sum of n_l over k's neighbourhood.
	want := []float64{154, 36, 18, 18, 60, 18, 18, 10, 12, 12}
	floats.Scale(1./356, want)
	if got := build(t, Spec{Edges: edges(hubEdges)}).Perron(); !floats.EqualApprox(got, want, 1e-14) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPerronAgreesWithEigensolver(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		checkInvariants(t, g)
		var eigen mat.Eigen
		if !eigen.Factorize(g.Dense(), mat.EigenRight) {
			t.Skip("the eigensolver did not converge")
		}
		var vectors mat.CDense
		eigen.VectorsTo(&vectors)
		column := slices.IndexFunc(eigen.Values(nil), func(v complex128) bool { return real(v) > 1-1e-9 })
		want := make([]float64, len(g.In))
		for k := range want {
			want[k] = real(vectors.At(k, column))
		}
		floats.Scale(1/floats.Sum(want), want)
		if got := g.Perron(); !floats.EqualApprox(got, want, 1e-10) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestPerronIsAFixedPoint(t *testing.T) {
	// Each agent of the ladder hears the next and the first, so Perron weights fall by half a step.
	ladder := Spec{Directed: true}
	for k := 1; k < 300; k++ {
		ladder.Edges = append(ladder.Edges, edges(fmt.Sprintf("%d-%d 1-%d", k+1, k, k+1))...)
	}
	for name, s := range map[string]Spec{
		"tiny entries":          ladder,
		"large and directed":    {Kind: "erdos-renyi", Agents: 3000, Directed: true},
		"large and slow to mix": {Kind: "path", Agents: 50_000},
		"two-way, irreversible": {Weights: [][]float64{{0.2, 0.1, 0.5}, {0.7, 0.3, 0.1}, {0.1, 0.6, 0.4}}},
	} {
		g := build(t, s)
		pi := g.Perron()
		next := floats.MulTo(make([]float64, len(pi)), g.Self, pi)
		for k, in := range g.In {
			for _, link := range in {
				next[link.From] += link.Weight * pi[k]
			}
		}
		agree := func(a, b float64) bool { return a > 0 && math.Abs(a-b) < 1e-11*a }
		if !slices.EqualFunc(pi, next, agree) || !agree(floats.Sum(pi), 1) {
			t.Errorf("%s: A pi is not pi, or its sum %v is not 1", name, floats.Sum(pi))
		}
	}
}

func TestComponentsAgreeWithGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, reference := drawGraph(t), simple.NewDirectedGraph()
		for k := range g.In {
			reference.AddNode(simple.Node(k))
		}
		for k, in := range g.In {
			for _, link := range in {
				if rapid.IntRange(0, 2).Draw(t, "keep") > 0 {
					reference.SetEdge(simple.Edge{F: simple.Node(link.From), T: simple.Node(k)})
				}
			}
		}
		got := g.Components(func(from, to int) bool { return reference.HasEdgeFromTo(int64(from), int64(to)) })
		want := topo.TarjanSCC(reference)
		if len(got) != len(want) || !slices.IsSortedFunc(got, func(a, b []int) int { return len(b) - len(a) }) {
			t.Fatalf("got %v, want %v, largest first", got, want)
		}
		for _, nodes := range want {
			var members []int
			for _, node := range nodes {
				members = append(members, int(node.ID()))
			}
			slices.Sort(members)
			if !slices.ContainsFunc(got, func(c []int) bool { return slices.Equal(c, members) }) {
				t.Fatalf("%v is not among %v", members, got)
			}
		}
	})
}

func TestPartitionIsBalanced(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		sizes := make([]int, rapid.IntRange(1, 15).Draw(t, "parts"))
		for _, part := range g.Partition(len(sizes)) {
			sizes[part]++
		}
		if slices.Max(sizes)-slices.Min(sizes) > 1 {
			t.Fatalf("sizes are %v", sizes)
		}
	})
}

func TestPartitionCutsFewLinks(t *testing.T) {
	for _, c := range []struct {
		spec        Spec
		parts, most int
	}{
		{Spec{Kind: "ring", Agents: 1000}, 3, 3},
		{Spec{Kind: "grid", Agents: 900}, 2, 45},      // the best is 30
		{Spec{Kind: "grid", Agents: 900}, 4, 90},      // the best is 60
		{Spec{Kind: "regular", Agents: 1000}, 2, 500}, // chance cuts 1,000
		{Spec{Kind: "bollobas-riordan", Agents: 1000}, 2, 30},
	} {
		g := build(t, c.spec)
		part, cut := g.Partition(c.parts), 0
		for k, in := range g.In {
			for _, link := range in {
				if part[k] < part[link.From] {
					cut++
				}
			}
		}
		if t.Logf("%q in %d parts: %d links cut", c.spec.Kind, c.parts, cut); cut > c.most {
			t.Errorf("want at most %d", c.most)
		}
	}
}

func TestMatch(t *testing.T) {
	g := build(t, Spec{Edges: [][]string{{"New York", "7"}, {"7", "a"}, {"a", "A"}}})
	if got, err := g.Match([]string{"A", "07.0", "a", " new  york"}); err != nil || !slices.Equal(got, []int{3, 1, 2, 0}) {
		t.Errorf("got %v, %v", got, err)
	}
	_, err := g.Match([]string{"A", "7", "a", "Boston"})
	wantError(t, err, `not in the data: "New York"`, `not in the graph: "Boston"`)
	_, err = g.Match([]string{"A", "7", "a", "new york", "NEW YORK"})
	wantError(t, err, `not in the graph: "new york" and "NEW YORK"`)
	_, err = build(t, Spec{Kind: "ring", Agents: 100}).Match(nil)
	wantError(t, err, `"12" and 88 more`)
}

func TestLayoutPutsNeighboursNearest(t *testing.T) {
	for _, s := range []Spec{{Edges: edges(hubEdges)}, {Kind: "ring", Agents: 60}, {Kind: "grid", Agents: 63}, {Kind: "path", Agents: 2}} {
		g := build(t, s)
		g.Positions = nil
		points := g.Layout()
		if !slices.Equal(points, g.Layout()) {
			t.Errorf("%+v: two layouts differ", s)
		}
		shortest, longest, closest := math.Inf(1), 0.0, math.Inf(1)
		for k, p := range points {
			if !(min(p[0], p[1]) >= 0 && max(p[0], p[1]) <= 1) {
				t.Errorf("%+v: %v is outside the square", s, p)
			}
			for l := range k {
				apart := distance(p, points[l])
				if closest = min(closest, apart); slices.ContainsFunc(g.In[k], func(link Link) bool { return link.From == l }) {
					shortest, longest = min(shortest, apart), max(longest, apart)
				}
			}
		}
		if longest > 1.5*shortest || closest < 0.7*shortest {
			t.Errorf("%+v: links are %.3f to %.3f long, and two agents are %.3f apart", s, shortest, longest, closest)
		}
	}
}

func TestLayoutKeepsTheShapeOfPositions(t *testing.T) {
	want := [][2]float64{{0, 0.75}, {0.5, 0.75}, {1, 0.75}, {0, 0.25}, {0.5, 0.25}, {1, 0.25}}
	if got := build(t, Spec{Kind: "grid", Agents: 6}).Layout(); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	if got := build(t, Spec{Kind: "ring", Agents: 1}).Layout(); !slices.Equal(got, [][2]float64{{0.5, 0.5}}) {
		t.Errorf("one agent is at %v", got)
	}
	if build(t, Spec{Kind: "star", Agents: maxLaidOutAgents + 1}).Layout() != nil {
		t.Error("a graph over the limit was laid out")
	}
}

func BenchmarkLayout(b *testing.B) {
	g := build(b, Spec{Kind: "bollobas-riordan", Agents: 1000})
	for b.Loop() {
		g.Layout()
	}
}

func BenchmarkPartition(b *testing.B) {
	g := build(b, Spec{Kind: "regular", Agents: 100_000})
	for b.Loop() {
		g.Partition(10)
	}
}
