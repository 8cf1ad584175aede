package network

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"actc/internal/lists"
	"actc/internal/model"
	"actc/internal/predict"
)

const fitSeed = 11

// A fitRow draws the features, the target and the site of row i.
type fitRow func(r *rand.Rand, i int) (x []float64, y float64, site int)

func fitNormals(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

func fitPlainRow(r *rand.Rand, i int) ([]float64, float64, int) {
	x := fitNormals(r, 2)
	return x, 5 + 2*x[0] - 3*x[1] + 0.1*r.NormFloat64(), i % 4
}

// fitText returns rows from first up to end as CSV, under a header if first is 0.
func fitText(first, end int, row fitRow) (csv string, xs [][]float64, ys []float64) {
	r := rand.New(rand.NewPCG(fitSeed, uint64(first)))
	var text strings.Builder
	for i := first; i < end; i++ {
		x, y, site := row(r, i)
		if i == 0 {
			for j := range x {
				fmt.Fprintf(&text, "x%d,", j)
			}
			text.WriteString("y,site\n")
		}
		for _, value := range x {
			fmt.Fprint(&text, value, ",")
		}
		fmt.Fprintf(&text, "%v,s%d\n", y, site)
		xs, ys = append(xs, x), append(ys, y)
	}
	return text.String(), xs, ys
}

func fitSave(t *testing.T, name, content string) string {
	t.Helper()
	t.Logf("seed %d", fitSeed)
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func fitScenario(t *testing.T, rows int, row fitRow) *Scenario {
	csv, _, _ := fitText(0, rows, row)
	return &Scenario{Seed: fitSeed, Data: Data{Files: []string{fitSave(t, "rows.csv", csv)}, Target: "y", Site: "site"}}
}

func fitRun(t *testing.T, s *Scenario, o Options) *Result {
	t.Helper()
	result, err := Run(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// fitLeastRMSE solves from the rows themselves, by QR or LQ, where the product uses sums.
func fitLeastRMSE(t *testing.T, xs [][]float64, ys []float64) float64 {
	design := mat.NewDense(len(xs), len(xs[0])+1, slices.Repeat([]float64{1}, len(xs)*(len(xs[0])+1)))
	for j := range xs[0] {
		column := lists.Map(xs, func(x []float64) float64 { return x[j] })
		mean, deviation := stat.MeanStdDev(column, nil)
		design.SetCol(j, lists.Map(column, func(value float64) float64 { return (value - mean) / deviation }))
	}
	var w, fitted mat.VecDense
	if err := w.SolveVec(design, mat.NewVecDense(len(ys), ys)); err != nil {
		t.Fatal(err)
	}
	fitted.MulVec(design, &w)
	return floats.Distance(fitted.RawVector().Data, ys, 2) / math.Sqrt(float64(len(ys)))
}

// fitPredict returns the RMSE of the saved model on a file.
func fitPredict(t *testing.T, result *Result, path string) float64 {
	t.Helper()
	saved := filepath.Join(t.TempDir(), "model.json")
	if err := result.SaveModel(saved); err != nil {
		t.Fatal(err)
	}
	m, err := model.Load(saved)
	if err != nil {
		t.Fatal(err)
	}
	summary, err := predict.Table(m, path, predict.Options{}, io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	return summary.RMSE()
}

func fitWarned(result *Result, words string) bool {
	return strings.Contains(strings.Join(result.Warnings, "\n"), words)
}

// fitNode starts a node for the length of a test, and returns its address.
func fitNode(t *testing.T, o NodeOptions) string {
	t.Helper()
	o.Endpoint.Listen = "127.0.0.1:0"
	node, err := StartNode(o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { node.Stop() })
	return node.Address()
}
