package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
)

// dash stands for a number that is missing. In calculations that is NaN.
const dash = "–"

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func orMissing(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

func decibels(power float64) float64 { return 10 * math.Log10(power) }

// number gives v to the given significant digits, or to all of its whole ones.
func number(v float64, digits int) string {
	var s string
	switch size := math.Abs(v); {
	case !finite(v):
		return dash
	case v == 0:
		return "0"
	case size >= 1e15 || size < 1e-4:
		s = strconv.FormatFloat(v, 'g', digits, 64)
	default:
		places := math.Pow10(max(digits-1-int(math.Floor(math.Log10(size))), 0))
		s = humanize.Commaf(math.Round(v*places) / places)
	}
	return strings.ReplaceAll(s, "-", "−")
}

// count words a count, which as a mean over runs need not be whole.
func count(v float64) string { return number(v, 3) }

func whole(n int) string { return humanize.Comma(int64(n)) }

func level(db *float64) string {
	if !finite(orMissing(db)) {
		return dash
	}
	return strings.ReplaceAll(fmt.Sprintf("%.2f dB", *db), "-", "−")
}

func rmse(v *float64) string { return number(orMissing(v), 6) }

// volume words a number of bits, such as "4.88 Mbit".
func volume(bits float64) string {
	if !finite(bits) {
		return dash
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(bits, 'g', 3, 64), 64)
	if rounded < 1000 {
		return count(rounded) + " bit"
	}
	value, prefix := humanize.ComputeSI(rounded)
	return count(value) + " " + prefix + "bit"
}

func percent(part, total float64) string {
	if !finite(part / total) {
		return dash
	}
	return number(100*part/total, 3) + "%"
}

// change words the step from before to after, such as "+28.1%".
func change(before, after float64) string {
	if after > before && before > 0 {
		return "+" + percent(after-before, before)
	}
	return percent(after-before, before)
}
