package chart

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"
)

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		axis      Axis
		low, high float64
		want      string
	}{
		{Axis{Zero: true, Tight: true}, 4, 4000, "0 1,000 2,000 3,000 4,000"},
		{Axis{}, -20.2, -0.1, "−20 −15 −10 −5 0"},
		{Axis{}, 0.11, 0.39, "0.10 0.15 0.20 0.25 0.30 0.35 0.40"},
		{Axis{Zero: true, Tight: true}, 1, 2.4e6, "0 500k 1M 1.5M 2M"},
		{Axis{Zero: true, Whole: true}, 1, 2, "0 1 2"},
		{Axis{Log: true}, 400, 9600, "500 1,000 2,000 5,000 10,000"},
		{Axis{Log: true}, 17.2, 21.3, "18 19 20 21"},
		{Axis{Log: true}, 1e3, 1e7, "1k 10k 100k 1M 10M"},
	} {
		p := plot.New()
		c.axis.apply(&p.X, span{c.low, c.high, true}, 5)
		var labels []string
		for _, tick := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
			if !tick.IsMinor() {
				labels = append(labels, tick.Label)
			}
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%v to %v has the ticks %q, want %q", c.low, c.high, got, c.want)
		}
	}
}

var anyNumber = rapid.OneOf(rapid.Float64(), rapid.Float64Range(-30, 30), rapid.SampledFrom([]float64{0, math.NaN(), math.Inf(1), math.Inf(-1)}))

func anyAxis(t *rapid.T) Axis {
	flag := func(name string) bool { return rapid.Bool().Draw(t, name) }
	return Axis{Zero: flag("zero"), Whole: flag("whole"), Tight: flag("tight"), Log: flag("log")}
}

func TestAxisCoversItsData(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var data span
		data.take(anyNumber.Draw(t, "a"))
		data.take(anyNumber.Draw(t, "b"))
		p := plot.New()
		anyAxis(t).apply(&p.X, data, 5)
		ticks := p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max)
		if covers := p.X.Min <= data.low && data.high <= p.X.Max && p.X.Min < p.X.Max; !covers || len(ticks) == 0 || len(ticks) > 70 {
			t.Fatalf("%v lies on an axis from %v to %v with %d ticks", data, p.X.Min, p.X.Max, len(ticks))
		}
	})
}

var badCoordinate = regexp.MustCompile(`(d|x|y|width)="[^"]*(NaN|Inf)`)

func TestAnyInputGivesSoundSVG(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := string(rapid.SliceOf(rapid.Byte()).Draw(t, "name"))
		n := rapid.IntRange(0, 5).Draw(t, "points")
		x, y := rapid.SliceOfN(anyNumber, n, n).Draw(t, "x"), rapid.SliceOfN(anyNumber, n, n).Draw(t, "y")
		style := Style{Colour: Ink, Line: Solid, Marker: Marker(rapid.IntRange(0, int(Bar)).Draw(t, "marker"))}
		graph := &Network{}
		for k := range n {
			graph.Nodes = append(graph.Nodes, Node{Name: name, At: [2]float64{float64(k / 2), 0}, Weight: x[k]})
			graph.Edges = append(graph.Edges, Edge{From: k, To: k / 2, Weight: y[k], OneWay: true})
		}
		for _, d := range []Drawing{graph, &Plot{Magnify: true, X: anyAxis(t), Y: anyAxis(t), Marks: []Mark{{Label: name, From: 1, Until: 5}},
			Series: []Series{{Label: name, X: x, Y: y, Low: x, High: y, Style: style, Dense: rapid.Bool().Draw(t, "dense"), Runaway: rapid.Bool().Draw(t, "runaway")}}}} {
			svg := SVG(d, name, d.Width())
			if err := xml.Unmarshal(svg, new(struct{})); err != nil || badCoordinate.Match(svg) {
				t.Fatalf("%v in %s", err, svg)
			}
		}
	})
}

func TestSimplifyKeepsWhatShows(t *testing.T) {
	var line []vg.Point
	for i := range 101 {
		line = append(line, vg.Point{X: vg.Length(i), Y: vg.Length(i%2) * 0.01})
	}
	line[50].Y = 9
	got := simplify(line)
	if len(got) != 5 || got[0] != line[0] || got[2] != line[50] || got[4] != line[100] {
		t.Errorf("a flat line with one spike became %v", got)
	}
}

func TestInsetCoversNothing(t *testing.T) {
	x := []float64{0, 1, 2, 3, 4}
	for _, c := range []struct {
		y     []float64
		marks []Mark
		want  bool
	}{
		{[]float64{0, -18, -20, -20, -20}, []Mark{{From: 1}}, true},
		{[]float64{0, -18, -20, -20, -20}, []Mark{{From: 1, Until: 3}}, false},
		{[]float64{0, -18, -20, -5, -20}, nil, false},
	} {
		p := &Plot{Series: []Series{{X: x, Y: c.y}}, Marks: c.marks, Magnify: true}
		axes, _, above := p.layout(Page)
		if got := p.inset(axes, above.lines) != nil; got != c.want {
			t.Errorf("%v with marks %v has an inset: %v", c.y, c.marks, got)
		}
	}
}

func TestLongNamesStayApart(t *testing.T) {
	for names, want := range map[string]string{
		"air_data_north_2013-2017,air_data_south_2013-2017": "north,south",
		"site 1,site 2": "site 1,site 2",
		"a rather long name,a rather long name too": "name,name too",
		"abcdefghijklmnopqrstuvwxyz,b":              "abcdef…vwxyz,b",
	} {
		if got := strings.Join(shortenAll(strings.Split(names, ","), 12), ","); got != want {
			t.Errorf("%q became %q, want %q", names, got, want)
		}
	}
}

func TestMarksStayFewAndAllShow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var marks []Mark
		for _, from := range rapid.SliceOfN(rapid.Float64Range(0, 100), 1, 30).Draw(t, "from") {
			marks = append(marks, Mark{Kind: rapid.SampledFrom([]string{"crash", "loss", "jump"}).Draw(t, "kind"), Label: "crash of agent 4", From: from})
		}
		s := newStrip(marks, plot.Axis{Min: 0, Max: 100, Scale: plot.LinearScale{}}, 400)
		labels := s.labels
		if len(s.lines) > maxLines || len(labels)+len(slices.Concat(s.rugs...)) != len(marks) || len(marks) <= maxLanes && s.rugs != nil {
			t.Fatalf("%d marks became %+v", len(marks), s)
		}
		for i, a := range labels {
			for _, b := range labels[:i] {
				if a.lane == b.lane && max(a.left, b.left) < min(a.right, b.right) {
					t.Fatalf("%+v covers %+v", a, b)
				}
			}
		}
	})
}

func TestLooksDifferInGrey(t *testing.T) {
	seen := map[Style]int{}
	for i := range 32 {
		look := Look(i)
		look.Colour = Ink
		if j, found := seen[look]; found {
			t.Errorf("series %d and %d differ only in colour", j, i)
		}
		seen[look] = i
	}
}

func TestPDF(t *testing.T) {
	p := &Plot{Wide: true, Y: Axis{Label: "μ (Ω) 温 😀"}, Series: []Series{{Label: "a) \\ Жук", X: []float64{1, 2}, Y: []float64{-20, -10}, Style: Look(0)}}}
	first, err := PDF(p, "title")
	if second, _ := PDF(p, "title"); err != nil || !bytes.Equal(first, second) {
		t.Fatalf("one plot gave two files, or failed: %v", err)
	}
	for _, want := range []string{"/FontFile2", fmt.Sprintf("/MediaBox [0 0 %.2f ", 8.5/2.54*72), "D:1970"} {
		if !bytes.Contains(first, []byte(want)) {
			t.Errorf("the file lacks %q", want)
		}
	}
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("reading the text back needs pdftotext")
	}
	reader := exec.CommandContext(t.Context(), "pdftotext", "-", "-")
	reader.Stdin = bytes.NewReader(first)
	text, err := reader.CombinedOutput()
	for _, want := range []string{"−20", "μ (Ω) ? ?", `a) \ Жук`} {
		if err != nil || !bytes.Contains(text, []byte(want)) || bytes.Contains(text, []byte("Error")) {
			t.Errorf("want %q in %q (%v)", want, text, err)
		}
	}
}
