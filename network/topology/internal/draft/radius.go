package draft

import (
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize"
)

// LinkWithin links the agents that are at most radius apart.
func (d *Graph) LinkWithin(radius float64) error {
	reach := radius * (1 + 1e-9) // so that 0.2 and 0.3 are within 0.1
	cells := map[[2]float64][]int{}
	for k, p := range d.Positions {
		x, y := math.Floor(p[0]/reach), math.Floor(p[1]/reach)
		for i := range 9 {
			for _, l := range cells[[2]float64{x + float64(i/3-1), y + float64(i%3-1)}] {
				if distance(p, d.Positions[l]) <= reach {
					d.Link(l, k, false)
				}
			}
		}
		if len(d.Arcs) > MaxLinks {
			return fmt.Errorf("graph.radius %v makes more than the limit of %s directed links; lower it", radius, humanize.Comma(MaxLinks))
		}
		cells[[2]float64{x, y}] = append(cells[[2]float64{x, y}], k)
	}
	return nil
}

func distance(a, b [2]float64) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }

// RadiusAdvice says what radius would connect the positions, where there are few enough to find out quickly.
func (d *Graph) RadiusAdvice() string {
	const mostPositions = 20_000
	if len(d.Positions) <= mostPositions {
		if least := leastRadius(d.Positions); least > 0 && !math.IsInf(least, 0) {
			unit := math.Pow(10, math.Floor(math.Log10(least))-2)
			roundedUp := math.Ceil(least/unit*(1-1e-10)) * unit
			return fmt.Sprintf("set graph.radius (--radius for fit) to at least %.12g", roundedUp)
		}
	}
	return "set graph.radius (--radius for fit) to a distance that connects them"
}

// leastRadius returns the longest link of a minimum spanning tree, by Prim's algorithm.
func leastRadius(positions [][2]float64) float64 {
	newest, outside := positions[0], slices.Clone(positions[1:])
	squares := slices.Repeat([]float64{math.Inf(1)}, len(outside)) // of the distances to the tree
	longest := 0.0
	for len(outside) > 0 {
		nearest, last := 0, len(outside)-1
		for i, p := range outside {
			dx, dy := p[0]-newest[0], p[1]-newest[1]
			if squares[i] = min(squares[i], dx*dx+dy*dy); squares[i] < squares[nearest] {
				nearest = i
			}
		}
		newest, longest = outside[nearest], max(longest, squares[nearest])
		outside[nearest], squares[nearest] = outside[last], squares[last]
		outside = outside[:last]
	}
	return math.Sqrt(longest)
}
