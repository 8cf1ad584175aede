package format

import (
	"slices"
	"strings"
	"unicode"

	"actc/internal/table/label"
)

// maxSummaryRows bounds a block whose totals repeat.
const maxSummaryRows = 30

// evidence is how surely a row's label says that it sums up the rows above.
type evidence uint8

const (
	noLabel   evidence = iota
	doubtful           // also a name or a code: Max, SD
	statistic          // also a category, if other rows have it: Average
	total
)

// labelOf returns the place of r's first cell that starts as no number or date does, its text in lower case, and what it says.
func labelOf(r Record) (place int, key string, e evidence) {
	place = slices.IndexFunc(r.Cells, func(s string) bool { return s != "" && !unicode.IsDigit(rune(s[0])) && s[0] != '-' })
	if r.Flaw != "" || place < 0 {
		return 0, "", noLabel
	}
	whole := strings.ToLower(r.Cells[place])
	word, _, _ := strings.Cut(whole, "(")  // Total (kWh)
	word, _, _ = strings.Cut(word, " of ") // Sum of load
	switch strings.Map(lettersAndDigits, word) {
	case "total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "somme", "suma", "totale", "totaal":
		e = total
	case "average", "averages", "avg", "mean", "median", "minimum", "maximum", "count", "variance",
		"std", "stdev", "stdevp", "stdevs", "stddev", "stddevp", "standarddeviation", "stddeviation", "stderr", "stderror", "standarderror",
		"skewness", "kurtosis", "mittelwert", "durchschnitt", "standardabweichung", "anzahl", "moyenne", "promedio":
		e = statistic
	case "min", "max", "sd", "sem", "var", "n", "cv", "mode", "range", "iqr":
		e = doubtful
	}
	if countFilled(r.Cells[:place]) > 0 {
		e = min(e, statistic) // further in, Total is often a category
	}
	return place, whole, e
}

func lettersAndDigits(r rune) rune {
	if unicode.IsLetter(r) || unicode.IsDigit(r) {
		return r
	}
	return -1
}

// A footer holds back rows that look like a spreadsheet's totals and statistics, and the
// notes among them, until it is known whether the table ends there.
type footer struct {
	numeric map[string]bool // by label.Key, the columns that hold numbers
	add     func(Record)

	held   []Record
	labels []string        // of the held rows
	sure   bool            // the held rows are no data if nothing follows them
	values map[string]bool // labels that have proved to be ordinary values
}

// push takes the table's next row.
func (f *footer) push(r Record) {
	if len(f.held) > 0 && r.Header != f.held[0].Header {
		f.end() // of one of several joined files
	}
	place, key, e := labelOf(r)
	if e == noLabel && len(f.held) > 0 && (r.Flaw != "" || countFilled(r.Cells) == 1) {
		f.held = append(f.held, r)
		return
	}
	// A label that comes twice is a value, but for a total that closes the block again.
	if e == noLabel || slices.Contains(f.labels, key) && (e != total || key == f.labels[len(f.labels)-1] || len(f.labels) > maxSummaryRows) {
		for _, value := range f.labels {
			f.values[value] = true
		}
		f.release()
	}
	if e == noLabel || e != total && len(f.held) == 0 && f.values[key] {
		f.add(r)
		return
	}
	f.held, f.labels = append(f.held, r), append(f.labels, key)
	// A doubtful label needs the support of another, or a place among numbers.
	f.sure = e > doubtful || len(f.labels) > 1 || f.numeric[label.Key(r.Header.Names[place])]
}

// end says that no row follows the held ones.
func (f *footer) end() {
	for i, r := range f.held {
		if _, _, e := labelOf(r); f.sure && e != noLabel {
			f.held[i].Flaw = Summary
		}
	}
	f.release()
}

func (f *footer) release() {
	for _, r := range f.held {
		f.add(r)
	}
	f.held, f.labels, f.sure = nil, nil, false
}
