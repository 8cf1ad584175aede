package topology

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

func TestEveryKindBuildsAndRepeats(t *testing.T) {
	for kind := range kinds {
		for _, n := range []int{1, 2, 3, 4, 5, 6, 7, 30, 101} {
			s := Spec{Kind: kind, Agents: n}
			g := build(t, s)
			checkInvariants(t, g)
			if len(g.Names) != n || g.Names[0] != "1" || g.Directed || !reflect.DeepEqual(g, build(t, s)) {
				t.Errorf("%+v gives %+v, or something else the second time", s, g)
			}
		}
	}
}

func TestSeedChangesRandomKinds(t *testing.T) {
	for _, kind := range []string{"regular", "Erdős–Rényi", "geometric", "bollobas_riordan"} {
		s := Spec{Kind: kind, Agents: 40}
		if other, err := s.Build(2); err != nil || reflect.DeepEqual(other.In, build(t, s).In) {
			t.Errorf("%s: seeds 1 and 2 give the same graph, or %v", kind, err)
		}
	}
}

func TestLinkCounts(t *testing.T) {
	for _, c := range []struct {
		spec        Spec
		want, slack float64
	}{
		{Spec{Kind: "ring", Agents: 10}, 20, 0},
		{Spec{Kind: "ring", Agents: 10, Directed: true}, 10, 0},
		{Spec{Kind: "star", Agents: 10}, 18, 0},
		{Spec{Kind: "complete", Agents: 10}, 90, 0},
		{Spec{Kind: "grid", Agents: 12}, 34, 0},
		{Spec{Kind: "grid", Agents: 12, Rows: 2}, 32, 0},
		{Spec{Kind: "bollobas-riordan", Agents: 100}, 198, 0},
		{Spec{Kind: "bollobas-riordan", Agents: 2000, Degree: 3}, 11_900, 100},
		{Spec{Kind: "erdos-renyi", Agents: 10, Probability: 1}, 90, 0},
		// The slack is four standard deviations.
		{Spec{Kind: "erdos-renyi", Agents: 400, Probability: 0.3}, 47_880, 1036},
		{Spec{Kind: "erdos-renyi", Agents: 400, Probability: 0.3, Directed: true}, 47_880, 732},
	} {
		if got := build(t, c.spec).Links(); math.Abs(float64(got)-c.want) > c.slack {
			t.Errorf("%+v has %d links, want %v", c.spec, got, c.want)
		}
	}
}

func TestRegularHasItsDegree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(3, 40).Draw(t, "agents")
		degree := rapid.IntRange(2, n-1).Draw(t, "degree")
		degree -= n * degree % 2
		g, err := Spec{Kind: "regular", Agents: n, Degree: degree}.Build(rapid.Uint64().Draw(t, "seed"))
		if err != nil {
			t.Fatal(err)
		}
		if slices.ContainsFunc(g.In, func(in []Link) bool { return len(in) != degree }) {
			t.Fatalf("got %v", g.In)
		}
	})
}

func TestGeometricLinksExactlyTheNearPairs(t *testing.T) {
	const radius = 0.15
	g := build(t, Spec{Kind: "geometric", Agents: 200, Radius: radius})
	for k, p := range g.Positions {
		for l, q := range g.Positions[:k] {
			if _, linked := g.weight(l, k); linked != (distance(p, q) <= radius) {
				t.Errorf("%v and %v: linked is %v", p, q, linked)
			}
		}
	}
}

func TestBollobasRiordanDegreeLaw(t *testing.T) {
	// In the limit, the share of agents of degree d is 4 / (d (d+1) (d+2)).
	const n = 30_000
	share := map[int]float64{}
	for _, in := range build(t, Spec{Kind: "bollobas-riordan", Agents: n}).In {
		share[len(in)] += 1.0 / n
	}
	for d := 1; d <= 5; d++ {
		if want := 4 / float64(d*(d+1)*(d+2)); math.Abs(share[d]-want) > 0.008 {
			t.Errorf("degree %d has a share of %.4f, want %.4f", d, share[d], want)
		}
	}
}

func TestMixing(t *testing.T) {
	for _, n := range []int{1, 2, 3, 5, 6, 7, 200} {
		names := numbered(n).Names
		slices.Reverse(names)
		g := Mixing(names, 1)
		checkInvariants(t, g)
		if !slices.Equal(g.Names, names) || g.Links() != n*min(4, n-1) {
			t.Errorf("%d agents: names %v and %d links", n, g.Names, g.Links())
		}
		var eigen mat.EigenSym
		if n > 1 && eigen.Factorize(mat.NewSymDense(n, g.Dense().RawMatrix().Data), false) {
			// The best that large graphs of degree 4 can do is (1 + 2 sqrt 3) / 5 = 0.893.
			if second := eigen.Values(nil)[n-2]; second > 0.91 {
				t.Errorf("%d agents, seed 1: the second eigenvalue is %v", n, second)
			}
		}
	}
}

func BenchmarkBuild(b *testing.B) {
	for _, kind := range slices.Sorted(maps.Keys(kinds)) {
		if kind == "complete" {
			continue // over the limit of links
		}
		b.Run(kind, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				build(b, Spec{Kind: kind, Agents: 100_000})
			}
		})
	}
}
