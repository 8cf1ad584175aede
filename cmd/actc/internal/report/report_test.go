package report

import (
	"bytes"
	"fmt"
	"image/png"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"actc/cmd/actc/internal/report/chart"
	"actc/network"
	"actc/network/topology"
)

func filesIn(t *testing.T, dir string) (names []string) {
	t.Helper()
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}

func pageOf(t testing.TB, r *network.Result) string {
	t.Helper()
	page, err := Page(r, false)
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

var tags = regexp.MustCompile(`(\s*<[^>]*>\s*)+`)

// wantWords checks the text of a page, in which a bar stands for the tags between two texts.
func wantWords(t *testing.T, page string, phrases ...string) {
	t.Helper()
	words := tags.ReplaceAllString(page, "|")
	for _, phrase := range phrases {
		if !strings.Contains(words, phrase) {
			t.Errorf("the page lacks %q", phrase)
		}
	}
}

func wantTexts(t *testing.T, texts []string, wanted ...string) {
	t.Helper()
	for _, text := range wanted {
		if !slices.Contains(texts, text) {
			t.Errorf("the figure lacks %q; it has %q", text, texts)
		}
	}
}

func TestWriteSavesEveryFigureAndTheLedger(t *testing.T) {
	r := star(t)
	r.Ledger.Hosts = []network.LinkBits{{From: "a:1", To: "b:1", Bits: network.Bits{Socket: 4096}}}
	r.HostEvents = []network.HostEvent{{Run: 1, Iteration: 800, Host: "b:1", Event: "lost"}}
	dir := written(t, r)

	want := strings.Fields(`agent-errors.csv agent-errors.svg agent-traffic.csv agent-traffic.svg error-bits.csv error-bits.svg estimates.csv events.csv graph.csv graph.svg
		learning-curve.csv learning-curve.png learning-curve.svg ledger-agents.csv ledger-hosts.csv ledger-kinds.csv
		ledger-links.csv ledger-time.csv rates.csv rates.svg report.html runs.csv traffic.csv traffic.svg`)
	for _, name := range want {
		if figure, found := strings.CutSuffix(name, ".svg"); found {
			want = append(want, figure+".pdf")
		}
	}
	slices.Sort(want)
	if got := filesIn(t, dir); !slices.Equal(got, want) {
		t.Errorf("wrote %v, want %v", got, want)
	}
	if size, err := png.DecodeConfig(strings.NewReader(read(t, dir, "learning-curve.png"))); err != nil || size.Width < 2000 {
		t.Errorf("the picture is %d pixels wide: %v", size.Width, err)
	}
	wantTexts(t, svgTexts(t, dir, "learning-curve.svg"), "measured", "predicted", "lower bound",
		"first-order estimate", "reallocation", "crash of agent 4", "host b:1 lost")

	// Five agents and eight links send 500 payload and 2,000 message bits an iteration.
	for file, want := range map[string]map[string]string{
		"learning-curve.csv": {"iteration": "1000", "lower_bound_db": "-21", "upper_bound_db": "-17.5"},
		"error-bits.csv":     {"payload_bits": "500000", "message_bits": "2000000"},
		"traffic.csv":        {"formula_bits_per_iteration": "400", "message_bits_per_iteration": "2000"},
		"agent-traffic.csv":  {"payload_bits_per_iteration": "100", "message_bits_per_iteration": "250"},
		"ledger-time.csv":    {"first_iteration": "991", "last_iteration": "1000", "message_bits": "20000"},
		"ledger-hosts.csv":   {"from": "a:1", "socket_bits": "4096"},
		"graph.csv":          {"element": "link", "message_bits": "500000", "one_way": "false"},
	} {
		rows := records(t, dir, file)
		for column, value := range want {
			if got := rows[len(rows)-1][column]; got != value {
				t.Errorf("%s ends with %s = %q, want %q", file, column, got, value)
			}
		}
	}
	for i, row := range records(t, dir, "learning-curve.csv") {
		db, err := strconv.ParseFloat(row["mse_db"], 64)
		if mse := r.Curve.MSE[i]; err != nil || math.Abs(math.Pow(10, db/10)/mse-1) > 1e-12 {
			t.Fatalf("row %d gives an MSE of %v as %q dB", i, mse, row["mse_db"])
		}
	}
	for _, file := range []string{"ledger-agents.csv", "ledger-links.csv", "ledger-kinds.csv", "ledger-time.csv"} {
		sum := 0
		for _, row := range records(t, dir, file) {
			bits, _ := strconv.Atoi(row["message_bits"])
			sum += bits
		}
		if sum != 2_000_000 {
			t.Errorf("%s sums to %d message bits, want 2,000,000", file, sum)
		}
	}
}

func TestPageExplainsTheLedger(t *testing.T) {
	page := pageOf(t, star(t))
	wantWords(t, page,
		"|payload|500 kbit|500|5 Mbit|10.0%|", "|message|2 Mbit|2,000|8 Mbit|25.0%|", "a message has 31.2 bytes",
		"|error|−18.00 dB|−20.00 dB|", "once a link|2,000|2,500|", "|1|2|1,000|250 kbit|",
		"|crash of agent 4 at iteration 600, until 700: settled 35", "|messages: 12.5 lost|", "|Seed|7|", "|seed: 7|")
	if reference := regexp.MustCompile(`<script|src=|href="[^d]|url\(|style=`).FindString(page); reference != "" {
		t.Errorf("the saved page holds %q", reference)
	}
	if page != pageOf(t, star(t)) {
		t.Error("one result gave two different pages")
	}
}

func TestFit(t *testing.T) {
	dir := written(t, fitted(t))
	wantWords(t, read(t, dir, "report.html"), "|training|1,234|0.9000|0.10010|0.10000|0.30000|", "|size|1234.57|age|−0.25|",
		"|3 with an empty cell|", "|id: a row index|")
	texts := svgTexts(t, dir, "learning-curve.svg")
	wantTexts(t, texts, "RMSE of price", "pooled least squares")
	if slices.Contains(texts, "lower bound") {
		t.Error("a fit has no bounds")
	}
	wantTexts(t, svgTexts(t, dir, "agent-errors.svg"), "learning alone", "in the network")
}

func TestHeldOutErrorIsTheHeadline(t *testing.T) {
	r := fitted(t)
	r.HeldOut = &network.HeldOut{Rows: 300, Scores: network.Scores{RMSE: 0.25, R2: 0.7, PooledRMSE: new(0.24)}}
	wantWords(t, pageOf(t, r), "|Held-out RMSE of price|0.25000|pooled least squares 0.24000|R²|0.7000|from 300 rows held out|")
	if got := outcome(r); got != "RMSE 0.25000 held out" {
		t.Errorf("as a variant its outcome is %q", got)
	}
}

func TestPageSaysHowSureAndHowDear(t *testing.T) {
	r := star(t)
	r.Description, r.Period, r.Settled, r.MSECIDB = "Why it was run", 10, new(false), &network.Interval{-20.3, -19.7}
	wantWords(t, pageOf(t, r), "|Why it was run|", "period 10|", "|Error, not settled|−20.00 ± 0.30 dB|", "|2.00 dB|with no interval")

	r = fitted(t)
	r.Bits.Rows, r.Agents[0].OwnRMSE, r.Agents[0].OwnAloneRMSE = 1e6, new(0.11), new(0.22)
	r.Sites = []network.SiteModel{{Site: "north", Agent: "north", Intercept: 7, Coefficients: map[string]float64{"size": 8, "age": -9}}}
	wantWords(t, pageOf(t, r), "more than sending the rows: 2 times", "|0.11000|0.22000|", "|north|7|8|−9|")
}

func TestCurvesHaveBands(t *testing.T) {
	r := star(t)
	for _, mse := range r.Curve.MSE {
		r.Curve.Low, r.Curve.High = append(r.Curve.Low, mse/10), append(r.Curve.High, mse*10)
	}
	band := learningCurve(variantsOf(r)).drawing.(*chart.Plot).Series[0]
	if math.Abs(band.Y[50]-band.Low[50]-10)+math.Abs(band.High[50]-band.Y[50]-10) > 1e-9 {
		t.Errorf("a factor of ten about %v dB is drawn from %v to %v", band.Y[50], band.Low[50], band.High[50])
	}
}

func TestTrafficIsSteadyUnderAPeriod(t *testing.T) {
	for _, period := range []int{1, 3, 10} {
		c := &network.Curve{}
		for i := 1; i <= 100; i++ {
			if i%4 == 1 {
				c.Iteration, c.Bits = append(c.Iteration, i+3), append(c.Bits, network.Bits{})
			}
			if i%period == 0 {
				c.Bits[len(c.Bits)-1].Message += 60
			}
		}
		if flow := message.flow(c, period, period%2)[2:]; slices.Min(flow) != 60/float64(period) || slices.Max(flow) != 60/float64(period) {
			t.Errorf("60 bits once in %d iterations flow as %v", period, flow)
		}
	}
}

func TestManyFaultsBecomeARug(t *testing.T) {
	r := star(t)
	for i := range 299 {
		r.Faults.Events = append(r.Faults.Events, network.Event{Kind: "crash", Label: "crash of agent 1", From: 3 * i, Until: 3*i + 1})
	}
	dir := written(t, r)
	wantTexts(t, svgTexts(t, dir, "learning-curve.svg"), "crash × 300", "reallocation")
	if paths := strings.Count(read(t, dir, "learning-curve.svg"), "<path"); paths > 100 {
		t.Errorf("the figure has %d paths", paths)
	}
}

func TestAVariantKeepsItsColour(t *testing.T) {
	dir := written(t, comparison(t, "a", "b", "c"))
	for _, file := range filesIn(t, dir) {
		if strings.HasPrefix(file, "variants/2-b/") && filepath.Ext(file) == ".svg" {
			for i := range 3 {
				c := chart.Look(i).Colour
				if has := strings.Contains(read(t, dir, file), fmt.Sprintf("#%02X%02X%02X", c.R, c.G, c.B)); has != (i == 1) {
					t.Errorf("%s has the colour of variant %d: %v", file, i+1, has)
				}
			}
		}
	}
}

func TestSmoothingKeepsAJumpSharp(t *testing.T) {
	c := &network.Curve{Prequential: true}
	for i := range 400 {
		c.Iteration, c.MSE = append(c.Iteration, i+1), append(c.MSE, 0.5+float64(i%2))
	}
	c.MSE[200] = 100
	trend := scaleOf(variant{Result: &network.Result{Curve: c}}).trend(c)
	if math.Abs(trend[100]-1) > 0.05 || math.Abs(trend[199]-1) > 0.05 || trend[200] != 10 {
		t.Errorf("an RMSE of 1 that jumps to 10 is drawn as %v, %v, %v", trend[100], trend[199], trend[200])
	}
}

func TestVariants(t *testing.T) {
	dir := written(t, comparison(t, "Rate 2", "../rate/2", "starved"))
	wantWords(t, read(t, dir, "report.html"), "|Rate 2|−20.00 dB|", "|starved|diverged|", "starved: run 1 diverged at iteration 900, at agent 2; lower zeta")
	// The axis stays with the curves that settle.
	wantTexts(t, svgTexts(t, dir, "learning-curve.svg"), "starved (diverged)", "−15", "−10")
	for _, layer := range []string{"payload", "message"} {
		wantTexts(t, svgTexts(t, dir, "error-bits-"+layer+".svg"), "Rate 2", "Bits spent ("+layer+")")
		wantTexts(t, svgTexts(t, dir, "steady-state-"+layer+".svg"), "Rate 2")
	}
	rows := records(t, dir, "steady-state-message.csv")
	if rows[0]["message_bits_per_iteration"] != "2000" || rows[0]["mse_db"] != "-20" || rows[2]["mse_db"] != "" || rows[2]["diverged"] != "true" {
		t.Errorf("steady states are %v", rows)
	}
	for _, folder := range []string{"1-rate-2", "2-rate-2", "3-starved"} {
		if len(records(t, dir, "variants", folder, "ledger-links.csv")) != 8 {
			t.Errorf("variant %s lacks its eight links", folder)
		}
	}
}

func TestOnlyBudgetsOfOneCodecAreJoined(t *testing.T) {
	made := func(codec string, bits float64, faults *network.FaultResult) variant {
		return variant{Result: &network.Result{Iterations: 1, MSEDB: new(-20.0), Bits: &network.Bits{Payload: bits}, Faults: faults, Agents: []network.AgentResult{{Codec: codec}}}}
	}
	lines := tradeOffs([]variant{
		made("dithered", 800, nil), made("quantizer", 1280, nil), made("dithered", 300, nil),
		made("quantizer", 1250, nil), made("dithered", 440, &network.FaultResult{}),
	}, payload, scaleOf())
	if len(lines) != 1 || !slices.Equal(lines[0].X, []float64{300, 800}) {
		t.Errorf("joined %v", lines)
	}
}

func TestMarks(t *testing.T) {
	variants := variantsOf(comparison(t, "a", "b"))
	variants[1].Allocation.At = []int{400, 800}
	variants[0].Faults.Events = append(variants[0].Faults.Events, network.Event{Label: "10% loss"})
	want := []chart.Mark{
		{Kind: "crash", Label: "crash of agent 4", From: 600, Until: 700, Colour: chart.Ink},
		{Label: "10% loss from the start", Colour: chart.Look(0).Colour},
		{Kind: reallocation, Label: "first reallocation", From: 400, Colour: chart.Grey},
		{Kind: "divergence", Label: "diverged", From: 900, Colour: chart.Look(1).Colour},
		{Kind: reallocation, From: 800, Colour: chart.Grey},
	}
	if got := marks(variants); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNamesStayText(t *testing.T) {
	const markup = `<script>"'&`
	const name = "=1+1" + markup + "\x00\xff\nb"
	v := synthetic(t, topology.Spec{Kind: "ring", Agents: 3})
	v.Values, v.Variant = map[string]any{name: name}, name
	v.Name, v.Scenario, v.Warnings, v.Notes, v.Fit = name, name, []string{name}, []string{name}, fitted(t).Fit
	v.Agents[0].Name, v.Agents[0].Host, v.Ledger.Links[0].From, v.Faults.Events[0].Label = name, name, name, name
	v.Target, v.Features, v.Agents[1].Name, v.Agents[2].Name = name, []string{name}, markup, "=1+1"
	dir := written(t, &network.Result{Name: name, Description: name, Swept: []string{name}, Scenario: name, Variants: []*network.Result{v, {Name: "other"}}})

	for _, file := range filesIn(t, dir) {
		if ext := filepath.Ext(file); ext == ".png" || ext == ".pdf" {
			continue
		}
		content := read(t, dir, file)
		if !utf8.ValidString(content) {
			t.Errorf("%q makes %s invalid UTF-8", name, file)
		}
		switch filepath.Ext(file) {
		case ".csv":
			for _, row := range records(t, dir, file) {
				for column, value := range row {
					if strings.HasPrefix(value, "=") || strings.HasPrefix(column, "=") {
						t.Errorf("%s holds the formula %q under %s", file, value, column)
					}
				}
			}
			continue
		case ".svg":
			svgTexts(t, dir, file)
		}
		if strings.Contains(content, "<script") {
			t.Errorf("%s holds a script", file)
		}
	}
	wantTexts(t, svgTexts(t, dir, variantFolder(0, v), "graph.svg"), markup, "=1+1")
}

func TestScantResults(t *testing.T) {
	changed := func(change func(*network.Result)) *network.Result {
		r := star(t)
		change(r)
		return r
	}
	lone := &topology.Graph{Names: []string{"1"}, In: [][]topology.Link{nil}, Self: []float64{1}}
	for name, r := range map[string]*network.Result{
		"empty":          {},
		"empty variants": {Variants: []*network.Result{{}, {}}},
		"one variant":    {Variants: []*network.Result{star(t)}},
		"not begun":      {Partial: true, Graph: lone, Agents: make([]network.AgentResult, 1), Bits: &network.Bits{}, Curve: &network.Curve{}, Fit: &network.Fit{}},
		"one agent":      changed(func(r *network.Result) { r.Graph, r.Agents, r.Ledger.Links = lone, r.Agents[:1], nil }),
		"one point":      changed(func(r *network.Result) { r.Curve = &network.Curve{Iteration: []int{1}, MSE: []float64{1}} }),
		"no samples":     changed(func(r *network.Result) { clear(r.Curve.MSE); r.Curve.Prequential = true }),
		"infinite":       changed(func(r *network.Result) { r.MSEDB, r.Curve.MSE[5] = new(math.Inf(-1)), math.Inf(1) }),
	} {
		t.Run(name, func(t *testing.T) {
			page := pageOf(t, r)
			if bad := regexp.MustCompile(`NaN|Inf\b|%!`).FindString(page); bad != "" {
				t.Errorf("the page holds %q", bad)
			}
			wantWords(t, page, "To reproduce")
		})
	}
	if rows := records(t, written(t, &network.Result{}), "learning-curve.csv"); len(rows) != 0 {
		t.Errorf("an empty result has the curve %v", rows)
	}
}

func TestPageStaysSmall(t *testing.T) {
	for _, c := range []struct {
		spec     topology.Spec
		maxBytes int
		phrase   string
	}{
		{topology.Spec{Kind: "complete", Agents: 160}, 500 << 10, "Only the busiest 12,000 of 12,720 are drawn"},
		{topology.Spec{Kind: "ring", Agents: 100_000}, 80 << 10, "The JSON file has 99,960 more"},
	} {
		page := pageOf(t, synthetic(t, c.spec))
		wantWords(t, page, c.phrase)
		if len(page) > c.maxBytes {
			t.Errorf("%d agents take %d bytes, want at most %d", c.spec.Agents, len(page), c.maxBytes)
		}
	}
}

func TestWriteForecast(t *testing.T) {
	dir := t.TempDir()
	curve := &network.ForecastCurve{Iteration: []int{10, 20}, MSE: []float64{1, 0.01}}
	err := WriteForecast(dir, &network.Forecast{Variants: []*network.Forecast{
		{Name: "good", Curve: curve, Cheapest: &network.Setting{MessageBits: 153, YAML: "period: 22"}}, {Name: "bad", Stable: new(false), Curve: curve}, {Name: "beyond theory"},
	}})
	if err != nil {
		t.Fatal(err)
	}
	wantWords(t, read(t, dir, "plan.html"), "|153 message bits an iteration", "|period: 22|")
	wantTexts(t, svgTexts(t, dir, "predicted-curve.svg"), "good", "bad (unstable)")
	if rows := records(t, dir, "predicted-curve.csv"); len(rows) != 4 || rows[1]["variant"] != "good" || rows[1]["mse_db"] != "-20" {
		t.Errorf("the curve is %v", rows)
	}
}

func TestWriteNamesAPathThatItCannotWrite(t *testing.T) {
	dir := t.TempDir()
	blocked := filepath.Join(dir, "rates.csv")
	if err := os.Mkdir(blocked, 0o755); err != nil {
		t.Fatal(err)
	}
	if err := Write(dir, star(t)); err == nil || !strings.Contains(err.Error(), blocked) {
		t.Errorf("got %v, want an error that names %s", err, blocked)
	}
}

func TestRendererLaysAGraphOutOnce(t *testing.T) {
	var w Renderer
	for range 2 {
		if page, err := w.Page(comparison(t, "a", "b"), true); err != nil || !bytes.Contains(page, []byte("The network")) {
			t.Fatalf("no graph was drawn: %v", err)
		}
	}
	if len(w.layouts) != 1 {
		t.Errorf("one graph has %d layouts", len(w.layouts))
	}
}

func BenchmarkPage(b *testing.B) {
	for _, agents := range []int{10, 1000, 100_000} {
		b.Run(fmt.Sprint(agents, " agents"), func(b *testing.B) {
			r := synthetic(b, topology.Spec{Kind: "regular", Agents: agents, Degree: 4})
			size := 0
			for b.Loop() {
				size = len(pageOf(b, r))
			}
			b.ReportMetric(float64(size), "page-bytes")
		})
	}
}
