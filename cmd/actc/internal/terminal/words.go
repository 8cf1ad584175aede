package terminal

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"actc/network"
)

func count(n int) string { return humanize.Comma(int64(n)) }

// mean words a count that was averaged over runs.
func mean(x float64) string {
	if x < 100 {
		return figure(x, 3)
	}
	return humanize.Commaf(math.Round(x))
}

func figure(x float64, digits int) string { return strconv.FormatFloat(x, 'g', digits, 64) }

// significant keeps three figures, zeros included, so that a column looks even.
func significant(x float64) string { return strings.TrimSuffix(fmt.Sprintf("%#.3g", x), ".") }

// optional words a value that may not apply.
func optional[T any](value *T, format string) string {
	if value == nil {
		return ""
	}
	return fmt.Sprintf(format, *value)
}

func decibels(x *float64) string { return optional(x, "%.2f dB") }

// estimate words a figure with its confidence interval, if it has one.
func estimate(db *float64, ci *network.Interval) string {
	if db == nil || ci == nil {
		return decibels(db)
	}
	return fmt.Sprintf("%.2f ± %.2f dB", *db, (ci[1]-ci[0])/2)
}

func rmse(x *float64) string { return strings.TrimSuffix(optional(x, "%#.5g"), ".") }

// bits words an amount to three figures, and none as an empty cell.
func bits(x float64) string {
	if x == 0 {
		return ""
	}
	rounded, _ := strconv.ParseFloat(figure(x, 3), 64)
	return humanize.SI(rounded, "bit")
}

// share words part as a percentage of whole, if both are known.
func share(part, whole float64) string {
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

// short keeps a long name from pushing its table off the screen.
func short(name string) string {
	if letters := []rune(name); len(letters) > maxName {
		return string(letters[:maxName/2]) + "…" + string(letters[len(letters)-maxName/2+1:])
	}
	return name
}
