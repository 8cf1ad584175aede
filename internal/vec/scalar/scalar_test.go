package scalar

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestAgreesWithPackageMath(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(-1000, 1000).Draw(t, "x")
		y := math.Exp2(x)
		if got := Exp2(x); !(math.Abs(got-y) <= 1e-15*y) {
			t.Errorf("Exp2(%v) = %v, want %v", x, got, y)
		}
		if got, want := Log2(y), math.Log(y)*math.Log2E; !(math.Abs(got-want) <= 1e-15*math.Abs(want)) {
			t.Errorf("Log2(%v) = %v, want %v", y, got, want)
		}
	})
}
