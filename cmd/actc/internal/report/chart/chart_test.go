package chart

import (
	"encoding/xml"
	"math"
	"regexp"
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
		{Axis{LogFrom: 8}, 400, 9600, "500 1,000 2,000 5,000 10,000"},
		{Axis{LogFrom: 8}, 1e3, 1e7, "1k 10k 100k 1M 10M"},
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
	return Axis{Zero: flag("zero"), Whole: flag("whole"), Tight: flag("tight"), LogFrom: rapid.SampledFrom([]float64{0, 4}).Draw(t, "log")}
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
		style := Style{Colour: Blue, Line: Solid, Marker: Marker(rapid.IntRange(0, int(Bar)).Draw(t, "marker"))}
		graph := &Network{}
		for k := range n {
			graph.Nodes = append(graph.Nodes, Node{Name: name, At: [2]float64{float64(k / 2), 0}, Weight: x[k]})
			graph.Edges = append(graph.Edges, Edge{From: k, To: k / 2, Weight: y[k], OneWay: true})
		}
		for _, d := range []Drawing{graph, &Plot{Magnify: true, X: anyAxis(t), Y: anyAxis(t), Marks: []Mark{{Label: name, From: 1, Until: 5}},
			Series: []Series{{Label: name, X: x, Y: y, Style: style, Runaway: rapid.Bool().Draw(t, "runaway")}}}} {
			svg := SVG(d, name)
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
		axes, _, _, _ := p.layout()
		if got := p.inset(axes) != nil; got != c.want {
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

func TestMarkLabelsNeverOverlap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var marks []Mark
		for _, from := range rapid.SliceOfN(rapid.Float64Range(0, 100), 1, 30).Draw(t, "from") {
			marks = append(marks, Mark{Label: "crash of agent 4", From: from})
		}
		labels, _ := placeLabels(marks, plot.Axis{Min: 0, Max: 100, Scale: plot.LinearScale{}}, 400)
		if len(labels) < min(len(marks), maxLanes) {
			t.Fatalf("only %d of %d marks have labels", len(labels), len(marks))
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
