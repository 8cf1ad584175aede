package release

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"actc/network"
)

// The samples hold 600 rows of load = 2 + 3 heat - wind, with noise of 0.5. A result, a model,
// a trace and synthetic runs have their samples beside the code that reads them.
const storedRows = 600

func TestStoredFitsResume(t *testing.T) {
	binary := filepath.Join(t.TempDir(), "actc.exe")
	if output, err := exec.Command("go", "build", "-o", binary, "actc/cmd/actc").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, name := range []string{"table", "table-on-nodes"} {
		t.Run(name, func(t *testing.T) {
			result := finish(t, resume(t, binary, name))
			// The release's own end, which a fit that began again would not reach.
			const digest = "a86a9d81218871957cdb35e8f87e88aaceb1ea2759ae993f84578d150c0a6cf4"
			if result.Iterations != 5000 || runtime.GOARCH == "amd64" && result.Digest != digest {
				t.Errorf("it ended at iteration %d on digest %s, want 5000 and %s", result.Iterations, result.Digest, digest)
			}
			checkModel(t, result, storedRows)
		})
	}
	for _, name := range []string{"stream", "stream-on-nodes"} {
		t.Run(name, func(t *testing.T) {
			if runtime.GOOS == "windows" {
				t.Skip("Windows has no SIGINT to send")
			}
			const more = 400
			fit := resume(t, binary, name, "--follow")
			appendRows(t, filepath.Join(fit.Dir, "north", "north.csv"), "n", more)
			appendRows(t, filepath.Join(fit.Dir, "south", "south.csv"), "s", more)
			if err := fit.Start(); err != nil {
				t.Fatal(err)
			}
			awaitRows(t, filepath.Join(fit.Dir, name, "model.json"), storedRows+2*more)
			_ = fit.Process.Signal(os.Interrupt) // if it has ended, finish says how
			checkModel(t, finish(t, fit), storedRows+2*more)
		})
	}
}

// resume lays out a copy of a sample, with its nodes if it had any, and returns the command that goes on with it.
func resume(t *testing.T, binary, sample string, flags ...string) *exec.Cmd {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/stored")); err != nil {
		t.Fatal(err)
	}
	var hosts []string
	for i, folder := range []string{"north", "south"} {
		data := filepath.Join(dir, folder)
		if err := os.Link(filepath.Join(data, folder+".csv"), filepath.Join(dir, folder+".csv")); err != nil {
			t.Fatal(err)
		}
		if strings.HasSuffix(sample, "-on-nodes") {
			node := must(network.StartNode(network.NodeOptions{
				Endpoint: network.Endpoint{Listen: "127.0.0.1:0"}, DataDir: data, StateDir: filepath.Join(dir, sample, fmt.Sprint("node", i+1)),
			}))
			t.Cleanup(node.Stop)
			hosts = append(hosts, node.Address())
		}
	}
	if hosts != nil {
		flags = append(flags, "--hosts", strings.Join(hosts, ","))
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute) // only turns a hang into a failure
	t.Cleanup(cancel)
	arguments := []string{"fit", "north.csv", "south.csv", "--target", "load", "--site", "site", "--out", sample, "--resume", "--json"}
	fit := exec.CommandContext(ctx, binary, append(arguments, flags...)...)
	fit.Dir, fit.Stdout, fit.Stderr = dir, new(bytes.Buffer), new(bytes.Buffer)
	return fit
}

func finish(t *testing.T, fit *exec.Cmd) *network.Result {
	wait := fit.Wait
	if fit.Process == nil {
		wait = fit.Run
	}
	if err := wait(); err != nil || strings.Contains(fmt.Sprint(fit.Stderr), "checkpoint") {
		t.Fatalf("it did not resume cleanly: %v\n%s", err, fit.Stderr)
	}
	result := new(network.Result)
	if err := json.Unmarshal(fit.Stdout.(*bytes.Buffer).Bytes(), result); err != nil {
		t.Fatal(err)
	}
	return result
}

func checkModel(t *testing.T, r *network.Result, rows int) {
	if heat, wind := r.Coefficients["heat"], r.Coefficients["wind"]; r.Rows != rows || math.Abs(heat-3) > 0.05 || math.Abs(wind+1) > 0.1 {
		t.Errorf("%d rows gave heat %v and wind %v, want %d rows, 3 and -1", r.Rows, heat, wind, rows)
	}
}

func appendRows(t *testing.T, path, sitePrefix string, rows int) {
	seed := uint64(sitePrefix[0])
	t.Logf("seed %d", seed)
	draws, file := rand.New(rand.NewPCG(seed, 0)), must(os.OpenFile(path, os.O_APPEND|os.O_WRONLY, 0))
	defer file.Close()
	for i := range rows {
		heat, wind := 20+5*draws.NormFloat64(), 2*draws.NormFloat64()
		must(fmt.Fprintf(file, "%s%d,%.2f,%.2f,%.2f\n", sitePrefix, 1+i%2, heat, wind, 2+3*heat-wind+draws.NormFloat64()/2))
	}
}

// awaitRows watches the saved model, which is all that another process shows of its progress.
func awaitRows(t *testing.T, path string, rows int) {
	var model struct{ Rows int }
	giveUp := time.After(time.Minute)
	for poll := time.Tick(20 * time.Millisecond); model.Rows < rows; {
		select {
		case <-poll:
			saved, _ := os.ReadFile(path) // it may not be there yet
			_ = json.Unmarshal(saved, &model)
		case <-giveUp:
			t.Errorf("the saved model has %d rows, want %d", model.Rows, rows)
			return
		}
	}
}
