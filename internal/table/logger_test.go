package table

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

var zeros = strings.Repeat("\x00", 200)

// lines joins what line gives for 0 to n-1.
func lines(n int, line func(i int) string) string {
	var all strings.Builder
	for i := range n {
		all.WriteString(line(i) + "\n")
	}
	return all.String()
}

func expectRows(t *testing.T, content, want string) {
	t.Helper()
	layout, rows, err := load(t, Options{Target: "y", Missing: []string{"-99"}}, content)
	got := fmt.Sprint(err)
	if err == nil {
		got = fmt.Sprint(layout.Features, rows.X, rows.Y, " ", rows.Tally.Why())
	}
	if !strings.HasSuffix(strings.TrimSpace(got), want) {
		t.Errorf("%q:\n got %s\nwant %s", content, got, want)
	}
}

func TestSummaryRowsAtTheEndAreDropped(t *testing.T) {
	const body = "day,x,y\na,1,2\nb,3,5\n"
	for content, want := range map[string]string{
		body + "Total,4,7\nAverage,2,3.5\nStdDev,1,1.5\n":          "[2 5] 3 with totals or statistics (first at t.csv line 4)",
		body + "\nMin,1,2\nMAX:,3,5\n":                             "[2 5] 2 with totals or statistics (first at t.csv line 5)",
		body + "Std. Dev.,1,1\nchecked\nSum of all (kW),4,7\n":     "[2 5] 2 with totals or statistics (first at t.csv line 4) and 1 with units or a note (t.csv line 5)",
		body + "Count,2,2\n" + body + "Count,2,2\n":                "[2 5 2 5] 2 with totals or statistics (first at t.csv line 4)",
		"x,y\n1,2\n3,5\nMax,5\n":                                   "[2 5] 1 with totals or statistics (t.csv line 4)",
		body + "Total,4,7\nMean,2,3\nTotal,6,10\n":                 "[2 5] 3 with totals or statistics (first at t.csv line 4)",
		"x,y,day\n1,2,a\n3,5,b\n4,7,Total\n":                       "[2 5] 1 with totals or statistics (t.csv line 4)",
		"x,y,sex\n1,2,Total\n3,5,f\n4,7,Total\n":                   "[2 5 7]",
		body + "Max,4,7\n":                                         "[2 5 7]",
		body + "Average,4,7\nAverage,5,8\nAverage,6,9\n":           "[2 5 7 8 9]",
		body + "Median,4,7\nc,5,8\nMedian,6,9\n":                   "[2 5 7 8 9]",
		body + "min,4,7\nmax,5,8\nmin,6,9\nmax,7,1\nTotal,26,32\n": "[2 5 7 8 9 1] 1 with totals or statistics (t.csv line 8)",
	} {
		expectRows(t, content, want)
	}
}

func TestLinesWithABlockOfZerosAreDropped(t *testing.T) {
	for content, want := range map[string]string{
		"x,y\n1,2\n3," + zeros + "7\n4,5\n": "[1 4] [2 5] 1 with a block of zero bytes (t.csv line 3)",
		"x,y\n1,2\n" + zeros + "3,7\n4,5\n": "[1 4] [2 5] 1 with a block of zero bytes (t.csv line 3)",
		"x,y\n1,2\n4,5\n6,1" + zeros:        "[1 4] [2 5] 1 with a block of zero bytes (t.csv line 4)",
		"x,y\n1,2\n" + zeros + "y,x\n5,4\n": "[1 4] [2 5]",
		zeros + "x,y\n1,2\n4,5\n" + zeros:   "[1 4] [2 5]",
	} {
		expectRows(t, content, want)
	}
}

func TestNumbersMayCarryOneUnit(t *testing.T) {
	for content, want := range map[string]string{
		"x,y\n21.50 C,1\n-3 C,2\nNA,3\n-99 C,4\n": "[x] [21.5 -3] [1 2] 2 with a missing value in x",
		"x;y\n1,5°C;1.200 kWh\n2°C;3,5 kWh\n":     "[x] [1.5 2] [1200 3.5]",
		"x,y\n1e3m3/h,$12\n2m3/h,$5\n0,$1\n":      "[x] [1000 2 0] [12 5 1]",
		"x,z,y\n45%,4 %RH,1\n5%,6 %RH,2\n":        "[x z] [45 4 5 6] [1 2]",
		"x,z,y\n1,5 kg,1\n2,300 g,2\n4,6 kg,3\n":  "[x] [1 2 4] [1 2 3]",
		"x,z,y\n1,5 May 2024,1\n2,6 May 2024,2\n": "[x] [1 2] [1 2]",
		"x,y\n1 C,1\nERR,2\n3 C,3\n":              `line 3: "ERR" in column "x" is not a number; correct it, or drop such rows with --missing "ERR"`,
		"x,y\n1,1\n12x,2\n3,3\n":                  `--missing "12x"`,
	} {
		expectRows(t, content, want)
	}
	_, _, err := load(t, Options{Target: "y"}, "x,y\n20 C,1\n21 C,2\n", "x,y\n70 F,1\n")
	if err == nil || !strings.Contains(err.Error(), `column "x" in "F", but the model takes it in "C"`) {
		t.Errorf("two units gave %v", err)
	}
}

func TestStreamReadsUnitsAndPassesZeros(t *testing.T) {
	s := followed(t, save(t, "x,y\n1.5 C,2 W\n70 F,3 W\n2"+zeros+"1 C,4 W\n3 C,5 W\n"), Mark{})
	warmUp, err := s.Peek()
	must(t, err)
	if rows := warmUp.Survey().Rows; rows != 4 {
		t.Fatalf("the warm-up has %d rows", rows)
	}
	layout := &Layout{Target: "y", TargetUnit: "W", Inputs: []Input{{Name: "x", Unit: "C"}}, Features: []string{"x"}}
	var got []float64
	for x := []float64{0}; s.Buffered() > 0; {
		y, _, _ := next(s, layout, x)
		got = append(got, x[0], y)
	}
	if tally := s.Mark().Tally; !slices.Equal(got, []float64{1.5, 2, 3, 5}) || len(tally.Dropped) != 2 {
		t.Errorf("got %v, and dropped %s", got, tally.Why())
	}
}

func TestACounterIsAnIndexByItsName(t *testing.T) {
	layout, _, err := load(t, Options{Target: "y"}, "RECORD,Sample No.,year,reading,y\n"+lines(20, func(i int) string {
		return fmt.Sprintf("%d,%d,%d,%d,%d", 5000+i, 7+i%8, 1990+i, i*i, i%3)
	}))
	must(t, err)
	if got := fmt.Sprint(layout.Features, layout.LeftOut); got != "[year reading] [RECORD (a row index) Sample No. (a row index)]" {
		t.Errorf("got %s", got)
	}
}

func TestSentinelsBringAWarning(t *testing.T) {
	file := func(ordinary int, scale float64, marks ...float64) string {
		return "x,y\n" + lines(ordinary, func(i int) string { return fmt.Sprint(scale*float64(i+3), ",", i%4) }) +
			lines(len(marks), func(i int) string { return fmt.Sprint(marks[i], ",1") })
	}
	for name, c := range map[string]struct {
		files []string
		want  []string
	}{
		"repeated":            {[]string{file(40, 1, -9999, -9999, -9999)}, []string{`-9999 occurs 3 times in column "x"`}},
		"customary, once":     {[]string{file(40, 1, 65535)}, []string{"65535 occurs once"}},
		"within a wide range": {[]string{file(40, 50, -200, -200)}, []string{"--missing -200"}},
		"among few values":    {[]string{file(2, 1, -999, -999)}, []string{"--missing -999"}},
		"at both ends":        {[]string{file(40, 1, -777, -777, -888, -888, 1e30, 1e30)}, []string{"--missing -777", "--missing -888", "--missing 1e+30"}},
		"once in each file":   {[]string{file(40, 1, 4321), file(9, 1, 4321)}, []string{"4321 occurs 2 times"}},
		"a dead sensor":       {[]string{file(40, 1), file(0, 1, 850, 850)}, []string{"850 occurs 2 times"}},
		"a plausible code":    {[]string{file(40, 0.5, 99, 99, 99)}, []string{`t.csv line 42: 99 occurs 3 times in column "x", far from the other values; if it marks a missing value, drop those rows with --missing x=99`}},
		"a reset sensor":      {[]string{file(40, 0.5), file(5, 0.5, 85, 85)}, []string{"t.csv line 7: 85 occurs 2 times"}},
		"the one negative":    {[]string{file(400, 0.1, -1, -1, -1)}, []string{"--missing x=-1"}},
		"a true 99":           {[]string{file(94, 1, 99, 99, 99)}, nil},
		"a true -1":           {[]string{file(40, 1, 0, -1, -1, -1)}, nil},
		"one outlier":         {[]string{file(40, 1, 4321)}, nil},
		"a ceiling":           {[]string{file(40, 20, 999, 999)}, nil},
		"a few levels":        {[]string{file(3, 1, 3000, 3000)}, nil},
	} {
		layout, rows, err := load(t, Options{Target: "y"}, c.files...)
		must(t, err)
		if !slices.EqualFunc(layout.Warnings, c.want, strings.Contains) || len(rows.Tally.Dropped) > 0 {
			t.Errorf("%s: warned %q, want %q; dropped %s", name, layout.Warnings, c.want, rows.Tally.Why())
		}
	}
}

func TestExtremesMergeExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var merged, want extremes
		counts := map[int]int{}
		for _, values := range rapid.SliceOf(rapid.SliceOf(rapid.IntRange(0, 30))).Draw(t, "tables") {
			var own extremes
			for _, value := range values {
				own = own.add(Extreme{Value: float64(value), Count: 1})
				counts[value]++
			}
			for _, x := range own {
				merged = merged.add(x)
			}
		}
		for value := range 31 {
			if counts[value] > 0 {
				want = append(want, Extreme{Value: float64(value), Count: counts[value]})
			}
		}
		if len(want) > 2*endValues {
			want = slices.Delete(want, endValues, len(want)-endValues)
		}
		if !slices.Equal(merged, want) {
			t.Fatalf("got %v, want %v", merged, want)
		}
	})
}
