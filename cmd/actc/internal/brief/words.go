package brief

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"actc/network"
)

// Count words a whole number.
func Count(n int) string { return humanize.Comma(int64(n)) }

// Mean words a count that was averaged over runs.
func Mean(x float64) string {
	if x < 100 {
		return figure(x, 3)
	}
	return humanize.Commaf(math.Round(x))
}

func figure(x float64, digits int) string { return strconv.FormatFloat(x, 'g', digits, 64) }

// significant keeps three figures, zeros included, so that a column looks even.
func significant(x float64) string { return strings.TrimSuffix(fmt.Sprintf("%#.3g", x), ".") }

// optional words a value that may not apply.
func optional(value *float64, format string) string {
	if value == nil || math.IsNaN(*value) || math.IsInf(*value, 0) {
		return ""
	}
	return fmt.Sprintf(format, *value)
}

// Decibels words a level, and nil as an empty cell.
func Decibels(x *float64) string { return optional(x, "%.2f dB") }

// Estimate words a figure with its confidence interval, if it has one.
func Estimate(db *float64, ci *network.Interval) string {
	if db == nil || ci == nil {
		return Decibels(db)
	}
	return fmt.Sprintf("%.2f ± %.2f dB", *db, (ci[1]-ci[0])/2)
}

// RMSE words an error to five figures, and nil as an empty cell.
func RMSE(x *float64) string { return strings.TrimSuffix(optional(x, "%#.5g"), ".") }

// Bits words an amount to three figures, and none as an empty cell.
func Bits(x float64) string {
	if x == 0 {
		return ""
	}
	rounded, _ := strconv.ParseFloat(figure(x, 3), 64)
	return humanize.SI(rounded, "bit")
}

// Share words part as a percentage of whole, if both are known.
func Share(part, whole float64) string {
	if part == 0 || whole == 0 {
		return ""
	}
	return fmt.Sprintf("%.1f%%", 100*part/whole)
}

// when returns cell if it applies, and otherwise an empty one.
func when(applies bool, cell string) string {
	if applies {
		return cell
	}
	return ""
}
