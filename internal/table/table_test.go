package table

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"actc/internal/table/format"
)

func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// travel sends a value through JSON, as between hosts.
func travel[T any](t testing.TB, value T) (arrived T) {
	t.Helper()
	data, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(data, &arrived)
	}
	if err != nil {
		t.Fatal(err)
	}
	return arrived
}

// load takes contents through the three steps, and returns the rows of the last.
func load(t testing.TB, o Options, contents ...string) (*Layout, *Rows, error) {
	t.Helper()
	var last *Table
	var surveys []Survey
	for _, content := range contents {
		var err error
		if last, err = Read(save(t, content), o); err != nil {
			return nil, nil, err
		}
		last.name = "t.csv"
		surveys = append(surveys, travel(t, last.Survey()))
	}
	layout, err := Choose(surveys, o)
	if err != nil {
		return nil, nil, err
	}
	rows, err := last.Rows(travel(t, layout))
	return layout, rows, err
}

var savings = map[string]string{
	"commas":             "site,wind,load\nnorth,1.5,1200\nsouth,-2,30\nnorth,4,5\n",
	"no last line end":   "site,wind,load\nnorth,1.5,1200\nsouth,-2,30\nnorth,4,5",
	"semicolons":         "site;wind;load\nnorth;1,5;1.200\nsouth;−2;30\nnorth;4;5\n",
	"tabs":               "SITE\tWind\tLoad \nnorth\t1.5\t1,200\nsouth\t-2\t30\nNorth.\t4\t5\n",
	"bars":               "site|wind|load\nnorth|1.5|1200\nsouth|-2|30\nnorth|4|5\n",
	"spaces":             "Readings of the 3 sites in May\n  site  wind load\n north   1,5 1200\n south\t-2   30\n north     4    5\n",
	"R":                  "\"site\" \"wind\" \"load\"\n\"1\" \"north\" 1.5 1200\n\"2\" \"south\" -2 30\n\"3\" \"north\" 4 5\n",
	"pandas":             ",site,wind,load\n7,north,1.5,1200\n2,south,-2,30\n4,north,4,5\n",
	"commented header":   "# made by a logger\n# site wind load\nnorth 1.5 1200\n# a pause\nsouth -2 30\nnorth 4 5\n",
	"quotes":             "site, \"wind\",load,\"a\nnote\"\n\"north\",1.5,\"1,200\",\"say \"\"hi\"\",\nthen go\"\nsouth,-2,30,5\" nail\nnorth,4,5,\n",
	"declared separator": "sep=;\nsite;wind;load\nnorth;1.5;1200\nsouth;-2;30\nnorth;4;5\n",
	"spreadsheet":        "Load,,,,\nExported,2024,,,\n,,,,\nsite,wind,load,,\n,m/s,kW,,\nnorth,1.5,1200,,\n\nsouth,-2,30,,\nnorth,4,5,,\nTotal,3.5,1235,,\nSource: us,,,,\n,,,,\n",
	"joined":             "site,wind,load\nnorth,1.5,1200\n\ufeffLOAD;site;wind\n30;south;-2\nsite,wind,load\nnorth,4,5\n",
	"grown":              "site,wind,load\nnorth,1.5,1200\nsite,wind,load,note\nsouth,-2,30,a\nnorth,4,5,b\n",
	"JSON Lines":         `{"ts":1700000000,"site":"north","wind":1.5,"load":1200}` + "\r\n\n" + `{"load":"30","Wind":-2e0,"site":"south","ts":1700000060}` + "\nonline\n" + `{"site":"north","wind":4,"load":5,"note":null}`,
	"JSON array":         "[\n" + `{"site":"north","wind":1.5,"load":1200},` + "\n" + `{"site":"south","wind":-2,"load":30},` + "\n" + `{"site":"north","wind":4,"load":5}` + "\n]\n",
	"topics":             `a/b {"site":"north","wind":1.5,"load":1200}` + "\n" + `a/c d {"site":"south","wind":-2,"load":30}` + "\n" + `a/b {"site":"north","wind":4,"load":5}` + "\n",
	"line protocol":      "# DML\nenv,id=7,site=north wind=1.5,load=1200i 1\nenv,site=south,id=9 load=30u,wind=-2 5\ncpu idle=3\nenv,site=north,id=8 wind=4,load=5,note=\"a, \\\"b\"\n",
	"JSON preamble":      `{"device":"x","load":"kW"}` + "\nsite,wind,load\nnorth,1.5,1200\nsouth,-2,30\nnorth,4,5\n",
	"serial numbers":     "Site #20481234,\"Wind, m/s (LGR S/N: 1111, SEN S/N: 1111)\",load_SN204\nnorth,1.5,1200\nsouth,-2,30\nnorth,4,5\n",
	"dates":              "day,site,wind,load\n31.01.2024,north,1.5,1200\n01.02.2024,south,-2,30\n02.02.2024,north,4,5\n",
}

func TestEverySavingReadsAlike(t *testing.T) {
	want := &Rows{X: []float64{1.5, -2, 4}, Y: []float64{1200, 30, 5}, Site: []int32{0, 1, 0}, Sites: []string{"north", "south"}}
	for name, content := range savings {
		_, rows, err := load(t, Options{Target: "load", Site: "site"}, content)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if rows.Tally, rows.File, rows.Lines = (Tally{}), "", nil; !reflect.DeepEqual(rows, want) {
			t.Errorf("%s: got %+v", name, rows)
		}
	}
}

func TestHeaders(t *testing.T) {
	for _, c := range []struct{ content, target, want string }{
		{"1,2,3\n4,6,8\n", "column3", "[column1 column2] [1 2 4 6]"},
		{"y,400,410\n1,2,3\n4,6,8\n", "y", "[400 410] [2 3 6 8]"},
		{"0,1,2\n1,0,2\n2,2,1\n0,1,1\n", "2", "[0 1] [1 0 2 2 0 1]"},
		{"a,a,,y\n1,2,3,4\n5,6,7,8\n", "y", "[a a_2 column3] [1 2 3 5 6 7]"},
		{"t,T\n1,2\n5,7\n", "T", "[t] [1 5]"},
		{"Wind Speed,y\n1,2\n5,7\n", "wind_speed", "[y] [2 7]"},
		{"a, b;y\n1,5;2,5\n3,5;4,5\n", "y", "[a, b] [1.5 3.5]"},
		{"#,x,y\n1,4,2\n2,9,7\n", "y", "[x] [4 9]"},
		{"kind,x,y\ny,1,2\nx,3,4\n", "y", "[x] [1 3]"},
		{"x,y\n1,2\n2,4\n3,6\n", "y", "[x] [1 2 3]"},
	} {
		layout, rows, err := load(t, Options{Target: c.target}, c.content)
		if err != nil {
			t.Errorf("%q: %v", c.content, err)
		} else if got := fmt.Sprint(layout.Features, rows.X); got != c.want {
			t.Errorf("%q: got %s, want %s", c.content, got, c.want)
		}
	}
}

func TestDroppedRowsAreTallied(t *testing.T) {
	_, rows, err := load(t, Options{Target: "y", Missing: []string{"-999", "err"}},
		"x,y\n1,2\n,2\nNA,2\n-999.0,2\nERR,2\n3,1e999\n3\n3,4,5\n5,6\nSource: us\n")
	if err != nil {
		t.Fatal(err)
	}
	want := "4 with a missing value in x, 1 with an infinite value in y (t.csv line 7), 1 with a missing value in y, " +
		"1 with more cells than the header (t.csv line 9) and 1 with units or a note (t.csv line 11)"
	tally := travel(t, rows.Tally)
	if got := tally.Why(); got != want || !slices.Equal(rows.Y, []float64{2, 6}) {
		t.Errorf("kept %v; dropped %s", rows.Y, got)
	}
	if tally.Merge(rows.Tally); tally.Read != 20 || tally.Used() != 4 {
		t.Errorf("merged: %+v", tally)
	}
}

func TestColumnsLeftOut(t *testing.T) {
	var first, second strings.Builder
	first.WriteString("step,name,year,height,blank,own,y\n")
	second.WriteString("Y,BLANK,Height,year,name,step\n")
	for i := range minCounted {
		fmt.Fprintf(&first, "%d,n%d,2013,10,,%d,%d\n", i, i, i*i, i%7)
		fmt.Fprintf(&second, "%d,,20,2013,n%d,%d\n", i%5, i, i+1)
	}
	layout, rows, err := load(t, Options{Target: "y"}, first.String(), second.String())
	if err != nil {
		t.Fatal(err)
	}
	want := "[height] [step (a row index) name (text) year (constant) blank (empty) own (not in t.csv)]"
	if got := fmt.Sprint(layout.Features, layout.LeftOut); got != want || rows.X[0] != 20 {
		t.Errorf("got %s and x = %g", got, rows.X[0])
	}
}

func TestIndicatorsSpanFiles(t *testing.T) {
	layout, rows, err := load(t, Options{Target: "y", Features: []string{"roof", "x"}},
		"roof,x,y\ntile,1,1\nflat,2,2\nglass,2,\n", "y,x,Roof\n1,5,None\n2,6,TILE\n3,7,flat\n4,8,NA\n")
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(layout.Features, rows.X); got != "[roof=None roof=tile x] [1 0 5 0 1 6 0 0 7]" {
		t.Errorf("got %s", got)
	}
}

func TestSitesKeepTheirText(t *testing.T) {
	layout, rows, err := load(t, Options{Target: "y", Site: "s"}, "s,x,y\n01,1,2\n1.10,2,3\n1.1,3,4\n\xcc\xee\xf1\xea\xe2\xe0,,4\n")
	if err != nil || !slices.Equal(rows.Sites, []string{"01", "1.10", "1.1"}) || !strings.Contains(fmt.Sprint(layout.Warnings), "UTF-8") {
		t.Errorf("got %+v, %+v, %v", layout, rows, err)
	}
}

func TestRefusals(t *testing.T) {
	y := Options{Target: "y"}
	for _, c := range []struct {
		o             Options
		content, want string
	}{
		{y, "x,y\n1,2\n\noops,3\n4,5\n", `t.csv line 4: "oops" in column "x" is not a number; correct it, or drop such rows with --missing "oops"`},
		{Options{Target: "laod"}, "wind,load\n1,2\n", `no column "laod"; the nearest is "load"`},
		{y, "x\ty\n1,234\t2\n5\t3\n", `line 2: the comma of "1,234"`},
		{y, "x,y\n1,2\n\"3,4\n5,6\n", "line 3 opens a quote"},
		{y, "x,y\n1,2\n\"3,4\n\"5\",6\n", "line 3 opens a quote"},
		{y, "x,y\n1,2\n1,5,2,5\n3,5,4,5\n7,2,1\n3,3\n", "line 3 has more cells"},
		{y, "a;b;y\n1;;;2;3\n4;;;5;6\n", "rows have 5 cells and the header 3, in 2 of 2 rows"},
		{y, "a,b,c,y\n1,2,3\n4,5,6\n", "rows have 3 cells and the header 4"},
		{y, "x,1,2,3\ny,4,5,6\n", "transpose it"},
		{y, `[{"x":1,"y":2},{"x":3,"y":4}]`, "write it as JSON Lines"},
		{y, "[\n {\n  \"x\": 1,\n  \"y\": 2\n }\n]\n", "write it as JSON Lines"},
		{y, `{"rows":[{"x":1,"y":2},{"x":3,"y":4}]}`, "write it as JSON Lines"},
		{y, `{"x":1,"y":2}` + "\n" + `{"x":2,"y":3}` + strings.Repeat("\n{\"x\":", 3), "3 of 5 rows with text that is no JSON object, first at line 3"},
		{y, `{"env":{"x":1,"y":2}}`, `the nearest is "env.y"`},
		{y, "x,y\n1,2\n" + strings.Repeat("1", 2*format.MaxLineBytes), "line 3 is longer"},
		{y, "\n\n", "is empty"},
		{y, "x,y\n", "no rows below the header"},
		{y, "x,y\n1,a\n2,b\n", `holds text, such as "a" in t.csv line 2`},
		{y, "x,y\na,1\nb,2\n", "left out x (text)"},
		{Options{}, "x,y\n1,2\n", "--target"},
		{Options{Target: "y", Features: []string{"Y"}}, "x,y\n1,2\n", "cannot be a feature"},
		{Options{Target: "y", Site: "s"}, "s,x,y\n,1,2\n", "has no values"},
	} {
		if _, _, err := load(t, c.o, c.content); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %s", c.content, err, c.want)
		}
	}
}

// checkAccounts reads content every way. It may be refused, but must not be misreported.
func checkAccounts(t *testing.T, content string) {
	for _, o := range []Options{{Target: "load"}, {Target: "load", Site: "site", Features: []string{"site", "wind"}}} {
		layout, rows, err := load(t, o, content)
		if err != nil {
			continue
		}
		if len(rows.X) != len(rows.Y)*len(layout.Features) || rows.Tally.Used() != len(rows.Y) {
			t.Fatalf("%q: %d values and %d targets under %+v", content, len(rows.X), len(rows.Y), rows.Tally)
		}
		if slices.ContainsFunc(slices.Concat(rows.X, rows.Y), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
			t.Fatalf("%q: not finite: %+v", content, rows)
		}
		sheet, err := ReadBatch(save(t, content), layout, Options{})
		if err != nil {
			continue
		}
		usable := 0
		tally, _ := sheet.Each(func(e Entry) error {
			usable += len(e.X) / len(layout.Features)
			return nil
		})
		if tally.Used() != usable {
			t.Fatalf("%q: %d rows to predict under %+v", content, usable, tally)
		}
	}
}

func TestDamagedTablesAreAccountedFor(t *testing.T) {
	names := slices.Sorted(maps.Keys(savings))
	scraps := rapid.SampledFrom([]string{"", ",", ";", " ", "\t", "\n", `"`, "#", "NA", "1,234", "1e999", "wind", "Total", "\nMax,", " m/s", zeros, "\nload,site\n", "{", "}", "=", "on", "[NaN]"})
	rapid.Check(t, func(r *rapid.T) {
		content := savings[rapid.SampledFrom(names).Draw(r, "saving")]
		for range 3 {
			from := rapid.IntRange(0, len(content)).Draw(r, "from")
			to := min(from+rapid.IntRange(0, 6).Draw(r, "length"), len(content))
			content = content[:from] + scraps.Draw(r, "scrap") + content[to:]
		}
		checkAccounts(t, content)
	})
}

func FuzzRead(f *testing.F) {
	for _, content := range savings {
		f.Add(content)
	}
	f.Fuzz(checkAccounts)
}

func BenchmarkRead(b *testing.B) {
	for _, size := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			var content strings.Builder
			content.WriteString("site,a,b,c,d,e,f,g,h,i,j,k,l,m,y\n")
			for row := range size {
				fmt.Fprintf(&content, "s%d", row%50)
				for column := range 14 {
					fmt.Fprintf(&content, ",%.2f", 100*math.Sin(float64(row*(column+1))))
				}
				content.WriteByte('\n')
			}
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := load(b, Options{Target: "y", Site: "site"}, content.String()); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
