package topology

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"actc/network/topology/internal/draft"
)

func regular(s Spec) (recipe, error) {
	n := s.Agents
	degree := cmp.Or(s.Degree, min(4, n-1))
	if least := min(2, n-1); degree < least || degree >= n {
		return recipe{}, fmt.Errorf("graph.degree is %d; a connected regular graph of %d agents has a degree from %d to %d",
			degree, n, least, n-1)
	}
	if n%2 == 1 && degree%2 == 1 {
		return recipe{}, fmt.Errorf("graph.degree is %d and graph.agents is %d, but a link has two ends; make one of them even", degree, n)
	}
	return recipe{
		links:  float64(n) * float64(degree),
		remedy: "raise graph.degree",
		draw: func(d *draft.Graph, random *rand.Rand) error {
			linkRegularly(d, degree, random)
			return nil
		},
	}, nil
}

// linkRegularly gives every agent the same number of neighbours. It starts from a circulant graph
// and swaps the ends of random pairs of links, which unlike pairing by trial works at any density.
func linkRegularly(d *draft.Graph, degree int, random *rand.Rand) {
	n := len(d.Names)
	between := func(a, b int32) draft.Arc { return draft.Arc{From: min(a, b), To: max(a, b)} }
	seat := random.Perm(n)
	edges := make([]draft.Arc, 0, n*degree/2)
	linked := make(map[draft.Arc]bool, cap(edges))
	add := func(i, j int) {
		edge := between(int32(seat[i]), int32(seat[j%n]))
		edges, linked[edge] = append(edges, edge), true
	}
	for i := range n {
		for step := 1; step <= degree/2; step++ {
			add(i, i+step)
		}
		if degree%2 == 1 && i < n/2 {
			add(i, i+n/2)
		}
	}

	sweeps := 3
	if degree <= 2 {
		sweeps = 0 // swaps could only break the one ring into several
	}
	for range sweeps {
		for i := range edges {
			j := random.IntN(len(edges))
			a, b := edges[i], edges[j]
			if random.IntN(2) == 0 {
				b.From, b.To = b.To, b.From
			}
			first, second := between(a.From, b.To), between(b.From, a.To)
			if a.From == b.To || b.From == a.To || linked[first] || linked[second] {
				continue
			}
			delete(linked, edges[i])
			delete(linked, edges[j])
			edges[i], edges[j], linked[first], linked[second] = first, second, true, true
		}
	}
	for _, edge := range edges {
		d.Link(int(edge.From), int(edge.To), false)
	}
}

// connectingDegree is a mean degree at which most random graphs of n agents are connected.
func connectingDegree(n float64) float64 { return math.Log(n) + 4 }

func erdosRenyi(s Spec) (recipe, error) {
	if !(s.Probability >= 0 && s.Probability <= 1) {
		return recipe{}, fmt.Errorf("graph.probability is %v; give a number above 0 and at most 1", s.Probability)
	}
	n := float64(s.Agents)
	enough := min(1, connectingDegree(n)/n)
	p := cmp.Or(s.Probability, enough)
	return recipe{
		links:  p * n * (n - 1),
		remedy: fmt.Sprintf("raise graph.probability to about %.2g", enough),
		draw: func(d *draft.Graph, random *rand.Rand) error {
			// The gaps between links are geometric, so the pairs with no link cost nothing.
			gap := func() float64 { return math.Floor(random.ExpFloat64() / -math.Log1p(-p)) }
			for at := gap(); at < n*n; at += 1 + gap() {
				from, to := int(int64(at)/int64(n)), int(int64(at)%int64(n))
				if s.Directed || from < to {
					d.Link(from, to, s.Directed)
				}
			}
			return nil
		},
	}, nil
}

// geometric scatters the agents over the unit square.
func geometric(s Spec) (recipe, error) {
	n := float64(s.Agents)
	enough := math.Sqrt(connectingDegree(n) / (math.Pi * n))
	radius := cmp.Or(s.Radius, enough)
	r := min(radius, 1)
	near := r * r * (math.Pi - 8*r/3 + r*r/2) // the chance that two points of the square are within r
	return recipe{
		links:  near * n * (n - 1),
		remedy: fmt.Sprintf("raise graph.radius to about %.2g", enough),
		draw: func(d *draft.Graph, random *rand.Rand) error {
			d.Positions = make([][2]float64, s.Agents)
			for k := range d.Positions {
				d.Positions[k] = [2]float64{random.Float64(), random.Float64()}
			}
			return d.LinkWithin(radius)
		},
	}, nil
}

// bollobasRiordan is preferential attachment. Agents arrive in turn and make m links, one at a time.
// Each goes to an agent chosen in proportion to its degree, the end being placed included, so
// links may repeat or loop. A newcomer whose links all loop draws again, which keeps the graph
// connected; for m = 1 that is exactly the model given that it is connected, a tree.
func bollobasRiordan(s Spec) (recipe, error) {
	m := cmp.Or(s.Degree, 1)
	if most := max(s.Agents-1, 1); m < 1 || m > most {
		return recipe{}, fmt.Errorf("graph.degree is %d; give the links that each newcomer makes, from 1 to %d", m, most)
	}
	return recipe{
		links: 2 * float64(m) * float64(s.Agents),
		draw: func(d *draft.Graph, random *rand.Rand) error {
			ends := make([]int32, 2*m, 2*m*s.Agents) // each agent, once for each degree; the first starts with m loops
			for k := 1; k < s.Agents; k++ {
				for before := len(d.Arcs); len(d.Arcs) == before; {
					ends = ends[:2*m*k]
					for range m {
						ends = append(ends, int32(k))
						other := ends[random.IntN(len(ends))]
						ends = append(ends, other)
						d.Link(k, int(other), false)
					}
				}
			}
			return nil
		},
	}, nil
}
