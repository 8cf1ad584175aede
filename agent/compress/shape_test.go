package compress

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestErrorShapeGivesTheCovarianceOfTheError(t *testing.T) {
	const seeds = 60_000
	x := []float64{3, -2, 0.5, 0, 0.1, 1}
	m, power := len(x), floats.Dot(x, x)
	for _, c := range []struct {
		codec Codec
		rate  int
	}{{Sparsifier{}, 2}, {Dithered{}, 6}, {Dithered{}, 20}} {
		omega := c.codec.Cost(m, c.rate).Error
		along, even := ErrorShape(c.codec, m, c.rate)
		got, e := make([]float64, m*m), make([]float64, m)
		for seed := range uint64(seeds) {
			if err := c.codec.Decode(e, c.codec.Encode(nil, x, c.rate, seed), c.rate, seed); err != nil {
				t.Fatal(err)
			}
			floats.Sub(e, x)
			for i := range m {
				floats.AddScaled(got[i*m:][:m], e[i]/seeds, e)
			}
		}
		for at := range got {
			i, j := at/m, at%m
			want := along * x[i] * x[j]
			if i == j {
				want += even*power/float64(m) + (omega-along-even)*x[i]*x[i]
			}
			if math.Abs(got[at]-want) > 0.015*omega*power {
				t.Errorf("%s at rate %d: entry (%d, %d) is %g, want %g", c.codec.Name(), c.rate, i, j, got[at], want)
			}
		}
	}
}
