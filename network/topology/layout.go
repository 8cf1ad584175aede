package topology

import (
	"cmp"
	"math"
)

const maxLaidOutAgents = 2000

// Layout returns where to draw each agent in the unit square, with y upwards. It uses Positions,
// scaled alike in both directions, if they tell agents apart. Otherwise it computes a drawing that
// depends only on the graph, or returns nil for more than 2,000 agents.
func (g *Graph) Layout() [][2]float64 {
	if points, spread := fitSquare(g.Positions); spread {
		return points
	}
	if len(g.In) > maxLaidOutAgents {
		return nil
	}
	points, _ := fitSquare(g.relax())
	return points
}

// relax places the agents so that distances approach hop counts: it minimises stress by stochastic
// gradient descent, after Zheng, Pawar and Goodman, moving one pair at a time with a falling step.
func (g *Graph) relax() [][2]float64 {
	type pair struct{ a, b, hops int16 }
	n, neighbours, random := len(g.In), g.neighbours(), newRandom(0)
	points := make([][2]float64, n)
	pairs := make([]pair, 0, n*(n-1)/2)
	diameter := 1
	for a := range n {
		points[a] = [2]float64{random.Float64(), random.Float64()}
		_, hops := breadthFirst(neighbours, a)
		for b := range a {
			pairs = append(pairs, pair{int16(a), int16(b), int16(hops[b])})
			diameter = max(diameter, hops[b])
		}
	}
	random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })

	passes := min(max(15_000_000/(len(pairs)+1), 20), 300)
	firstStep, lastStep := float64(diameter*diameter), 0.01
	for pass := range passes {
		step := firstStep * math.Pow(lastStep/firstStep, float64(pass)/float64(passes-1))
		for _, p := range pairs {
			a, b, hops := &points[p.a], &points[p.b], float64(p.hops)
			dx, dy := a[0]-b[0], a[1]-b[1]
			apart := math.Sqrt(dx*dx+dy*dy) + 1e-12
			pull := min(step/(hops*hops), 1) * (apart - hops) / (2 * apart)
			a[0], a[1], b[0], b[1] = a[0]-pull*dx, a[1]-pull*dy, b[0]+pull*dx, b[1]+pull*dy
		}
	}
	return points
}

// fitSquare centres a copy of the points in the unit square, and reports whether any two differ.
func fitSquare(points [][2]float64) (fitted [][2]float64, spread bool) {
	if len(points) == 0 {
		return nil, false
	}
	low, high := points[0], points[0]
	for _, p := range points {
		for axis := range p {
			low[axis], high[axis] = min(low[axis], p[axis]), max(high[axis], p[axis])
		}
	}
	// Halves are taken first, so that no difference overflows.
	halfSide := max(high[0]/2-low[0]/2, high[1]/2-low[1]/2)
	fitted = make([][2]float64, len(points))
	for k, p := range points {
		for axis := range p {
			offset := p[axis] - (low[axis]/2 + high[axis]/2)
			fitted[k][axis] = min(max(0.5+offset/cmp.Or(halfSide, 1)/2, 0), 1)
		}
	}
	return fitted, halfSide > 0
}
