//go:build browser

package browser

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
)

const (
	markup  = "<script>f()"
	formula = "=1+1"

	// hostile lacks only the number of runs.
	hostile = `
name: "</title><img src=x>"
description: "<img src=x> and_one_word_that_is_much_longer_than_a_phone_is_wide_when_held_upright"
iterations: 2000
graph: {edges: [["` + markup + `", "` + formula + `"], ["` + formula + `", c], [c, d], [c, e]]}
data: {dimension: 10, regressor_variance: 1, noise_variance: 0.1}
compression: {codec: quantizer}
allocation: {budget: 15, at: 800}
faults: [{kind: crash, agent: "` + markup + `", from: 1000, until: 1200}]
`
)

// report runs actc and opens the report that it saves, with every variant unfolded.
func report(t *testing.T, args ...string) *tab {
	t.Helper()
	dir := t.TempDir()
	if output, err := exec.CommandContext(t.Context(), program, append(args, "--out", dir)...).CombinedOutput(); err != nil {
		t.Fatalf("actc %q: %v\n%s", args, err, output)
	}
	page := map[string]string{"run": "report.html", "fit": "report.html", "plan": "plan.html"}[args[0]]
	b := open(t, "file://"+filepath.Join(dir, page))
	evaluate[int](b, `[...document.querySelectorAll("details")].map((d) => (d.open = true)).length`)
	b.want(`document.scripts.length === 0`)
	b.wantSound()
	return b
}

func (b *tab) wantFigures(titles ...string) {
	b.t.Helper()
	for _, title := range titles {
		b.want(fmt.Sprintf(`[...document.querySelectorAll("svg")].some((s) => s.ariaLabel === %q && s.getBoundingClientRect().height > 200)`, title))
	}
}

func (b *tab) wantText(selector, text string) {
	b.t.Helper()
	b.want(fmt.Sprintf(`[...document.querySelectorAll(%q)].some((e) => e.textContent.includes(%s))`, selector, strconv.Quote(text)))
}

func (b *tab) wantNamesAsText() {
	b.t.Helper()
	for _, selector := range []string{"td", "svg text", "pre"} {
		b.wantText(selector, markup)
		b.wantText(selector, formula)
	}
	b.want(`document.title === "</title><img src=x>" && !document.querySelector("main script, img")`)
}

func TestDefaultReport(t *testing.T) {
	b := report(t, "run", "--runs", "20") // enough for the learning curve to have its inset
	b.wantFigures("Learning curve", "The network", "Rates before and after", "Each agent's error")
	b.wantText("svg text", "reallocation")
	b.wantText("h3", "beside uncompressed ATC")
	b.wantText(".description", "hub experiment")
}

func TestHostileNamesInTheReport(t *testing.T) {
	report(t, "run", file(t, "hostile.yaml", hostile), "--runs", "2").wantNamesAsText()
}

func TestVariantsReport(t *testing.T) {
	b := report(t, "run", "--runs", "2", file(t, "variants.yaml", hostile+`
variants:
  - {name: "`+markup+`"}
  - {name: "`+formula+`", compression: {codec: sparsifier}}
`))
	b.wantFigures("Steady state against payload bits", "Error against message bits spent", "The network")
	b.wantText("summary", markup)
	b.wantNamesAsText()
}

func TestSweepReportAndPlan(t *testing.T) {
	sweep := file(t, "sweep.yaml", hostile+"sweep: {step: [0.01, 0.02], compression.codec: [quantizer, sparsifier]}")
	for _, args := range [][]string{{"run", sweep, "--runs", "2"}, {"plan", sweep, "--target-db", "-20"}} {
		b := report(t, args...)
		b.wantFigures("Error against step", "Error against compression.codec")
		b.wantText(".description", "<img src=x>")
	}
}

func TestFitReport(t *testing.T) {
	table := markup + "," + formula + ",y\n"
	for i := range 200 {
		table += fmt.Sprintf("%d,%d,%d\n", i%7, i%11, 2*(i%7)-i%11+i%3)
	}
	b := report(t, "fit", file(t, "rows.csv", table), "--target", "y", "--agents", "4", "--iterations", "5000")
	b.wantFigures("Learning curve", "Each agent's error")
	b.wantText("td", markup)
}

func TestLargeNetworkReport(t *testing.T) {
	b := report(t, "run", file(t, "large.yaml", `
runs: 1
iterations: 200
graph: {kind: regular, agents: 1000, degree: 4}
data: {dimension: 5, regressor_variance: 1, noise_variance: 0.1}
`))
	b.wantFigures("The network", "Each agent's error")
	b.want(`document.querySelectorAll("*").length < 2000`)
}

func TestLivePage(t *testing.T) {
	// The run would last for many minutes; the test ends it.
	b, interrupt := live(t, "run", file(t, "hostile.yaml", hostile), "--runs", "100000")

	b.await(`document.querySelector(".status")?.textContent === "running" && /\d runs of/.test(document.querySelector(".setting").textContent)`)
	for range 2 {
		evaluate[bool](b, `scrollTo(0, 300), window.kept = document.querySelector("h1"), window.before = document.querySelector(".setting").textContent, true`)
		b.await(`document.querySelector(".setting").textContent !== before`)
		b.want(`kept.isConnected && Math.abs(scrollY - 300) < 100`)
	}
	b.want(`document.querySelector("progress").value > 0`)
	b.wantNamesAsText()

	interrupt()
	b.await(`document.querySelector(".status")?.textContent === "partial result"`)
	b.want(`events.readyState === EventSource.CLOSED && document.querySelector("progress").hidden`)
	b.wantFigures("Learning curve")
	b.wantSound()
}

func TestLiveStream(t *testing.T) {
	rows := "site,x,y\n"
	for i := range 600 {
		rows += fmt.Sprintf("%s,%d,%d\n", []string{markup, formula}[i%2], i%7, 2*(i%7)+i%3)
	}
	b, interrupt := live(t, "fit", file(t, "rows.csv", rows+formula+",?,1\n"), "--target", "y", "--site", "site", "--follow")
	b.await(`[...document.querySelectorAll("tr")].some((row) => /^=1\+1\|300\|0\|1\|\d+\|20/.test([...row.cells].map((c) => c.textContent).join("|")))`)
	b.wantText("th", "last heard")
	b.wantText(".verdict", "than sending the rows")
	interrupt()
	b.await(`document.querySelector(".status")?.textContent !== "running"`)
	b.wantSound()
}

// live runs actc and opens the page that it serves. interrupt returns once the program has gone.
func live(t *testing.T, args ...string) (b *tab, interrupt func()) {
	t.Helper()
	run := exec.CommandContext(t.Context(), program, append(args, "--serve", "127.0.0.1:0")...)
	stderr, err := run.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := run.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = run.Wait() })
	return open(t, servedAt(t, stderr)), func() {
		if err := run.Process.Signal(os.Interrupt); err != nil {
			t.Fatal(err)
		}
		_, _ = io.Copy(io.Discard, stderr)
	}
}

// servedAt reads the page's address from what the program says.
func servedAt(t *testing.T, stderr io.Reader) string {
	t.Helper()
	address := regexp.MustCompile(`http://127\.0\.0\.1:\d+`)
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		if url := address.FindString(lines.Text()); url != "" {
			return url
		}
		t.Log(lines.Text())
	}
	t.Fatal("actc ended without giving the page's address")
	return ""
}
