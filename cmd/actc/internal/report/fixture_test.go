package report

import (
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"actc/network"
	"actc/network/topology"
)

// synthetic makes up the result of 1,000 iterations on a graph. Each agent broadcasts 100
// payload bits an iteration, and each link carries 250 message bits.
func synthetic(t testing.TB, spec topology.Spec) *network.Result {
	t.Helper()
	g, err := spec.Build(1)
	if err != nil {
		t.Fatal(err)
	}
	n, links := float64(len(g.Names)), float64(g.Links())
	traffic := func(iterations float64) network.Bits {
		return network.Bits{Formula: 80 * n * iterations, Payload: 100 * n * iterations, Message: 250 * links * iterations, Control: iterations}
	}
	r := &network.Result{
		Name: "made up", Seed: 7, Runs: 20, Iterations: 1000, Strategy: "actc", Dimension: 30, Links: new(g.Links()), Graph: g,
		MSEDB: new(-20.0), PredictedDB: new(-19.9), LowerBoundDB: new(-21.0), UpperBoundDB: new(-17.5), Digest: "0123abcd",
		Bits: new(traffic(1000)), Curve: &network.Curve{}, Scenario: "seed: 7\n",
		Ledger: &network.Ledger{
			ATC:   network.Bits{Formula: 1000e3 * n, Payload: 1000e3 * n, Message: 1000e3 * links},
			Kinds: []network.KindBits{{Kind: "difference", Messages: 1000 * links, Bits: traffic(1000)}},
		},
		Allocation: &network.AllocationResult{Method: "optimal", At: []int{400}, BeforeDB: new(-18.0), GainDB: new(2.0),
			Before: network.RateCost{BroadcastBits: 1000, LinkBits: 2000}, After: network.RateCost{BroadcastBits: 1000, LinkBits: 2500}},
		Faults: &network.FaultResult{Lost: 12.5, RepairBits: 1000,
			Events: []network.Event{{Kind: "crash", Label: "crash of agent 4", From: 600, Until: 700, RecoveryIterations: new(35)}}},
	}
	for i := 10; i <= 1000; i += 10 {
		mse := 0.01 + math.Exp(-float64(i)/60)
		r.Curve.Iteration, r.Curve.Bits = append(r.Curve.Iteration, i), append(r.Curve.Bits, traffic(10))
		r.Curve.MSE, r.Curve.Predicted = append(r.Curve.MSE, mse*(1+0.05*math.Sin(float64(i*i)))), append(r.Curve.Predicted, mse)
	}
	for k, out := range g.Out() {
		r.Agents = append(r.Agents, network.AgentResult{
			Name: g.Names[k], MSEDB: new(-20 + math.Sin(float64(k))), Perron: float64(len(out)+1) / (links + n), Distortion: 1,
			Codec: "quantizer", InitialRate: 2, Rate: min(len(out), 11), Bits: network.Bits{Payload: 100e3, Message: 250e3 * float64(len(out))},
		})
		for _, l := range out {
			r.Ledger.Links = append(r.Ledger.Links, network.LinkBits{From: g.Names[k], To: g.Names[l], Messages: 1000, Bits: network.Bits{Message: 250e3}})
		}
	}
	return r
}

func star(t testing.TB) *network.Result { return synthetic(t, topology.Spec{Kind: "star", Agents: 5}) }

// fitted is a result on tables.
func fitted(t testing.TB) *network.Result {
	r := star(t)
	r.MSEDB, r.PredictedDB, r.LowerBoundDB, r.UpperBoundDB, r.Allocation, r.Faults = nil, nil, nil, nil, nil, nil
	r.Curve.Prequential, r.Curve.Predicted = true, nil
	r.Fit = &network.Fit{
		Target: "price", Rows: 1234, Intercept: 0.5, Features: []string{"size", "age"}, Coefficients: map[string]float64{"size": 1234.5678, "age": -0.25},
		Scores: network.Scores{RMSE: 0.1001, R2: 0.9, PooledRMSE: new(0.1), AloneRMSE: new(0.3)}, Converged: new(true),
		Dropped: map[string]int{"an empty cell": 3}, LeftOut: map[string]string{"id": "a row index"},
	}
	for k := range r.Agents {
		r.Agents[k].MSEDB, r.Agents[k].RMSE, r.Agents[k].AloneRMSE = nil, new(0.1002), new(0.2+0.1*float64(k))
	}
	return r
}

// comparison has variants with the given names, of which the last diverged.
func comparison(t testing.TB, names ...string) *network.Result {
	r := &network.Result{Name: "comparison", Seed: 7, Runs: 20, Iterations: 1000}
	for _, name := range names {
		v := star(t)
		v.Name = name
		r.Variants = append(r.Variants, v)
	}
	last := r.Variants[len(names)-1]
	last.MSEDB, last.Diverged = nil, &network.Divergence{Run: 1, Iteration: 900, Agent: "2", Remedy: "lower zeta"}
	for i := range last.Curve.MSE {
		last.Curve.MSE[i] = math.Pow(1e4, float64(i))
	}
	return r
}

func written(t testing.TB, r *network.Result) (dir string) {
	t.Helper()
	dir = t.TempDir()
	if err := Write(dir, r); err != nil {
		t.Fatal(err)
	}
	return dir
}

func read(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// records reads a CSV file by column name. It fails if the rows differ in length.
func records(t testing.TB, path ...string) (rows []map[string]string) {
	t.Helper()
	all, err := csv.NewReader(strings.NewReader(read(t, path...))).ReadAll()
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	for _, record := range all[1:] {
		row := map[string]string{}
		for i, name := range all[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// svgTexts returns the text in a figure. It fails if the figure is not well-formed XML.
func svgTexts(t testing.TB, path ...string) (texts []string) {
	t.Helper()
	decoder := xml.NewDecoder(strings.NewReader(read(t, path...)))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		if text, ok := token.(xml.CharData); ok && strings.TrimSpace(string(text)) != "" {
			texts = append(texts, string(text))
		}
	}
}
