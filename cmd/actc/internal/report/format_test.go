package report

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestWording(t *testing.T) {
	for _, c := range [][2]string{
		{count(1220), "1,220"}, {count(1234567.8), "1,234,568"}, {count(12.345), "12.3"}, {count(math.NaN()), dash},
		{number(-0.000012346, 4), "−1.235e−05"}, {number(0.43259, 3), "0.433"},
		{volume(0), "0 bit"}, {volume(999), "999 bit"}, {volume(4_880_000), "4.88 Mbit"}, {volume(999_999), "1 Mbit"},
		{change(288, 369), "+28.1%"}, {change(4, 3), "−25%"}, {change(4, 4), "0%"}, {change(0, 4), dash},
		{cell("-1.5"), "-1.5"}, {cell("@sum"), "'@sum"}, {cell(math.Inf(1)), ""}, {cell((*float64)(nil)), ""},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestCellsKeepNumbersExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v := rapid.Float64().Draw(t, "v")
		if back, err := strconv.ParseFloat(cell(v), 64); err != nil || back != v {
			t.Fatalf("%v was written as %q", v, cell(v))
		}
	})
}

func TestGreatestAgreesWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values, n := rapid.SliceOf(rapid.Float64Range(0, 9)).Draw(t, "values"), rapid.IntRange(1, 8).Draw(t, "n")
		itself := func(v *float64) float64 { return *v }
		want := slices.Sorted(slices.Values(values))
		slices.Reverse(want)
		if got := each(greatest(values, n, itself), itself); !slices.Equal(got, want[:min(n, len(want))]) {
			t.Fatalf("got %v of %v", got, want)
		}
	})
}
