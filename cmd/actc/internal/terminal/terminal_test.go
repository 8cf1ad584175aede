package terminal

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"actc/cmd/actc/internal/brief"
	"actc/network"
	"actc/network/result"
)

// hasLines checks that text holds each of the lines, whatever their spacing.
func hasLines(t *testing.T, text string, lines ...string) {
	t.Helper()
	squeezed := strings.Join(strings.Fields(text), " ")
	for _, line := range lines {
		if !strings.Contains(squeezed, line) {
			t.Errorf("%q is missing from:\n%s", line, text)
		}
	}
}

// sample is a result with every section, in which all of the user's text is name.
func sample(name string) *network.Result {
	return &network.Result{
		Name: name, Seed: 3, Runs: 2, Iterations: 1000, Links: new(2),
		MSEDB: new(-19.781), PredictedDB: new(-19.7), LowerBoundDB: new(-20.2),
		Bits:   &network.Bits{Formula: 1.22e6, Payload: 999_600},
		Ledger: &network.Ledger{ATC: network.Bits{Formula: 9.6e6}},
		Allocation: &network.AllocationResult{
			Method: "kkt", At: []int{400}, BeforeDB: new(-17.7), GainDB: new(2.081),
			Before: network.RateCost{LinkBits: 2304}, After: network.RateCost{LinkBits: 2952},
		},
		Faults: &network.FaultResult{
			Lost: 1800.4, Parts: [][]string{{name}, {"2"}},
			Events: []network.Event{{Label: "crash of agent " + name, From: 50, Until: 90, RecoveryIterations: new(1)}},
		},
		HostEvents: []network.HostEvent{{Run: 1, Iteration: 7, Host: name, Event: "lost", Cause: name}},
		Fit: &network.Fit{
			Target: name, Rows: 1200, Intercept: 4, Features: []string{name}, Coefficients: map[string]float64{name: -0.25},
			Scores:    network.Scores{RMSE: 2.5, R2: 0.9, PooledRMSE: new(2.0), AloneRMSE: new(3.0)},
			Converged: new(false), Dropped: map[string]int{"a missing value in " + name: 9}, LeftOut: map[string]string{name: "constant"},
		},
		Agents: []network.AgentResult{{Name: name, Codec: "quantizer", InitialRate: 2, Rate: 6, Down: true}},
		Notes:  []string{name},
	}
}

func TestSummarySaysEverything(t *testing.T) {
	hasLines(t, Summary(sample("x")),
		"x: 1 agent, 2 directed links, 1,200 rows; 2 runs of 1,000 iterations, seed 3",
		"measured -19.78 dB predicted -19.70 dB lower bound -20.20 dB",
		"at iteration 400: a gain of 2.08 dB", "once a link 2,304 2,952", "x quantizer 2 -> 6 down",
		"formula 1.22 Mbit 1,220 9.6 Mbit 12.7%", "payload 1 Mbit 1,000",
		"messages: 1,800 lost", "2 parts: {x} and {2}",
		"crash of agent x at iteration 50, until 90: settled 1 iteration later",
		"x lost at iteration 7 of run 1",
		"(intercept) 4 x -0.25", "training 1,200 0.9000 2.5000 2.0000 3.0000", "Not converged",
		"9 with a missing value in x", "x: constant",
	)
}

func TestSummaryOfAFitIsHonest(t *testing.T) {
	r := sample("x")
	r.HeldOut = &network.HeldOut{Rows: 300, Scores: network.Scores{RMSE: 2.75, R2: 0.8}}
	r.Sites = []network.SiteModel{{Agent: "north", Intercept: 5, Coefficients: map[string]float64{"x": 7}}}
	r.Own, r.Converged, r.Outliers = &network.Own{RMSE: 2.75, AloneRMSE: 1.5}, new(true), &network.Outliers{Rows: 2}
	summary := Summary(r)
	hasLines(t, summary, "seed 3 Held-out RMSE 2.7500 and R² 0.8000, on 300 rows", "north 5 7",
		"(held out), the RMSE is 2.7500 together and 1.5000 alone", "decided by 2 outliers")
	if strings.Contains(summary, "Converged") {
		t.Errorf("a model that outliers decide is called converged:\n%s", summary)
	}
}

func TestSummaryOfVariants(t *testing.T) {
	broken := &network.Result{Name: "b", Diverged: &network.Divergence{Run: 1, Iteration: 1700, Agent: "9"}}
	hasLines(t, Summary(&network.Result{Variants: []*network.Result{sample("a"), broken}}),
		"a 2.5000 -19.78 dB -19.70 dB 2.08 dB not converged", "a 1,220 1,000", "b diverged", "Notes a a b diverged at iteration 1,700, agent 9")
}

func TestSummaryShowsTheWorstOfManyAgents(t *testing.T) {
	var r network.Result
	for i := range 2000 {
		r.Agents = append(r.Agents, network.AgentResult{Name: fmt.Sprint("a", i), MSEDB: new(float64(i))})
	}
	hasLines(t, Summary(&r), "error a1999 1999.00 dB a1998", "a1988 1988.00 dB and 1,988 more")
	if r.Agents[0].Name != "a0" {
		t.Error("the summary reordered the result's agents")
	}
}

func TestSummaryShowsTheSitesSilentLongest(t *testing.T) {
	var r network.Result
	for i := range 20 {
		heard := time.Date(2026, 1, 2, 3, 4, 59-i, 0, time.UTC)
		r.Agents = append(r.Agents, network.AgentResult{Name: fmt.Sprint("a", i), Rows: 9, Stream: &result.Stream{Backlog: 1200, Dropped: 3, LastHeard: heard}})
	}
	r.Agents[4].LastHeard = time.Time{}
	hasLines(t, Summary(&r), "a4 9 1,200 3 0 never a19 9 1,200 3 0 2026-01-02 03:04:40 UTC a18", "and 8 more")
}

func TestForecast(t *testing.T) {
	f := &network.Forecast{
		Name: "f", Stable: new(true), SteadyDB: new(-19.6), TargetDB: new(-19.5), TargetMet: new(true), Budget: 440, InBits: true,
		Agents: []network.AgentForecast{{Name: "hub", Perron: 0.4326, Codec: "dithered", Rate: 96}},
	}
	least := "the least budget that reaches -19.50 dB: 440 payload bits an iteration"
	hasLines(t, Forecast(f), "f: 1 agent; stable", "steady state -19.60 dB", least, "hub 0.433 dithered 96")
	hasLines(t, Forecast(&network.Forecast{Variants: []*network.Forecast{f, {Name: "g", Stable: new(false)}}}),
		"f stable 96 g unstable", "f "+least)

	f.LeavesOut, f.Cheapest = "faults", &network.Setting{MessageBits: 153, SteadyDB: -19.5, Slowdown: 1.08, YAML: "period: 22\n"}
	twin := *f
	twin.Name = "twin"
	hasLines(t, Forecast(&network.Forecast{Variants: []*network.Forecast{f, {Name: "g"}, &twin}}),
		"f stable without faults 96 g theory cannot tell", "for f and twin 153 message bits", "8% slower", "keys: period: 22")
}

func TestWideLettersKeepColumnsStraight(t *testing.T) {
	var p page
	names := brief.NewGrid("<agent", "rate", "unused")
	names.Add("北京", "1")
	names.Add("e\u0301", "10")
	p.table(names.Table())
	if want := "  agent  rate\n  北京      1\n  e\u0301        10\n"; p.String() != want {
		t.Errorf("got\n%swant\n%s", p.String(), want)
	}
}

func TestNoControlCharacterGetsThrough(t *testing.T) {
	const controls = "\x00\a\b\t\r\x1b\x7f\u009b\u202e"
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.StringOf(rapid.RuneFrom([]rune("a%[ \n"+controls))).Draw(t, "name")
		var out bytes.Buffer
		NewConsole(&out).Warn(name)
		fmt.Fprint(Tamed(&out), name)
		out.WriteString(Summary(sample(name)) + Summary(&network.Result{Variants: []*network.Result{sample(name)}}))
		out.WriteString(Forecast(&network.Forecast{Name: name, Agents: []network.AgentForecast{{Name: name}}, Notes: []string{name}}))
		if strings.ContainsAny(out.String(), controls) || strings.Contains(out.String(), "%!") {
			t.Fatalf("got %q", out.String())
		}
	})
}

func TestConsoleOffATerminal(t *testing.T) {
	var out bytes.Buffer
	console := NewConsole(&out)
	console.Progress(1, 2)
	console.Warn("once")
	console.Warn("once")
	console.EndProgress()
	if want := "warning: once\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}
