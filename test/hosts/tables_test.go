package hosts

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"actc/network"
)

const header = "a,b,y\n"

// rows is a table of y = slope a - b + 1, and a little noise.
func rows(seed uint64, count int, slope float64) string {
	random, table := rand.New(rand.NewPCG(seed, 0)), new(strings.Builder)
	table.WriteString(header)
	for range count {
		a, b := random.NormFloat64(), random.NormFloat64()
		fmt.Fprintf(table, "%.4f,%.4f,%.4f\n", a, b, slope*a-b+1+0.05*random.NormFloat64())
	}
	return table.String()
}

// nodeWith starts a node whose --data holds one table, and returns the table's path too.
func nodeWith(t *testing.T, name, table string) (*node, string) {
	data := t.TempDir()
	path := write(t, filepath.Join(data, name), table)
	return startNode(t, "--data", data), path
}

func fit(arguments ...string) []string {
	return append([]string{"fit", "--target", "y", "--iterations", "1000"}, arguments...)
}

func TestFitReadsEachTableWhereItIs(t *testing.T) {
	t.Parallel()
	north, northPath := nodeWith(t, "north.csv", rows(1, 300, 2))
	south, southPath := nodeWith(t, "south.csv", rows(2, 500, 2))
	got := succeed(t, fit("north.csv", "south.csv", "--holdout", "0.2", on(south, north))...)
	want := succeed(t, fit(northPath, southPath, "--holdout", "0.2")...)
	wantSame(t, got, want)
	if got.RMSE != want.RMSE || got.Agents[0].Host != north.address || got.Agents[1].Host != south.address {
		t.Errorf("RMSE %v, want %v; agents on %s and %s", got.RMSE, want.RMSE, got.Agents[0].Host, got.Agents[1].Host)
	}
	start(t, fit("north.csv", "south.csv", "--agents", "3", on(south, north))...).exits(2, "rows are never sent")
}

func TestRowsAreNeverSent(t *testing.T) {
	t.Parallel()
	sent := func(count int) float64 {
		n, _ := nodeWith(t, "rows.csv", rows(1, count, 2))
		return succeed(t, fit("rows.csv", on(n), "--deadline", "10m")...).Bits.Socket // so a slow machine adds no pings
	}
	if few, many := sent(200), sent(20_000); many > 1.1*few {
		t.Errorf("%v socket bits for 200 rows, and %v for 20,000", few, many)
	}
}

func TestFilesOfOneNameOnTwoNodes(t *testing.T) {
	t.Parallel()
	first, _ := nodeWith(t, "log.csv", rows(1, 300, 2))
	second, _ := nodeWith(t, "log.csv", rows(2, 500, 2))
	start(t, fit("log.csv", on(first, second))...).exits(2, "log.csv@"+first.address, "log.csv@"+second.address)
	got := succeed(t, fit("log.csv@"+first.address, "log.csv@"+second.address, on(first, second))...)
	if got.Agents[0].Rows != 300 || got.Agents[1].Rows != 500 {
		t.Errorf("the agents have %d and %d rows, want 300 and 500", got.Agents[0].Rows, got.Agents[1].Rows)
	}
}

func TestNodeReadsOnlyUnderItsDataFolder(t *testing.T) {
	t.Parallel()
	n, inside := nodeWith(t, "inside.csv", rows(1, 50, 2))
	data, outside := filepath.Dir(inside), write(t, filepath.Join(t.TempDir(), "outside.csv"), rows(2, 50, 2))
	refused := []string{outside, must(filepath.Rel(data, outside))}
	allowed := []string{"inside.csv", inside}
	link := func(target, name string) bool { return os.Symlink(target, filepath.Join(data, name)) == nil }
	if link(outside, "link.csv") && link(filepath.Dir(outside), "door") && link("inside.csv", "alias.csv") { // Windows may forbid them
		refused, allowed = append(refused, "link.csv", "door/outside.csv"), append(allowed, "alias.csv")
	}
	for _, name := range refused {
		start(t, fit(name, on(n))...).exits(2, "no host has "+name+" under its --data folder")
	}
	start(t, fit("-", on(n))...).exits(2, "standard input cannot feed --hosts")
	for _, name := range allowed {
		succeed(t, fit(name, on(n))...)
	}
	start(t, fit(inside, on(startNode(t)))...).exits(2, "under its --data folder")
}

func TestResumeRefusesChangedData(t *testing.T) {
	t.Parallel()
	n, path := nodeWith(t, "rows.csv", rows(1, 50, 2))
	command := fit("rows.csv", on(n), "--out", t.TempDir(), "--resume")
	wantSame(t, succeed(t, command...), succeed(t, command...))
	write(t, path, rows(2, 50, 2))
	start(t, command...).exits(2, "another scenario, seed, number of runs or iterations, graph or data")
}

func TestFollowOnNodes(t *testing.T) {
	t.Parallel()
	needSignals(t)
	north, northPath := nodeWith(t, "north.csv", rows(1, 1500, 2))
	south, southPath := nodeWith(t, "south.csv", rows(2, 1500, 2))
	out, southRelay, front := t.TempDir(), newRelay(t, south.address), newRelay(t, freeAddress())
	run := start(t, append([]string{
		"fit", "north.csv", "south.csv", "--target", "y", "--follow", "--json", "--out", out, "--checkpoint-every", "1ms",
		"--hosts", north.address + "," + southRelay.dialled(), "--deadline", "1s",
	}, behind(front)...)...)
	learns := func(slope float64) {
		t.Helper()
		eventually(t, fmt.Sprint("a saved slope of ", slope), func() bool {
			var model network.Fit
			content, _ := os.ReadFile(filepath.Join(out, "model.json")) // it may not be there yet
			return !run.running() || json.Unmarshal(content, &model) == nil && math.Abs(model.Coefficients["a"]-slope) < 0.1
		})
	}
	grow := func(path string, seed uint64, slope float64) {
		file := must(os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0))
		defer file.Close()
		must(file.WriteString(strings.TrimPrefix(rows(seed, 1500, slope), header)))
	}
	learns(2)
	grow(northPath, 3, -3) // the other agent has no rows, and still follows
	learns(-3)

	dials := func() int64 { return front.accepted.Load() + southRelay.accepted.Load() }
	before := dials()
	southRelay.hangUp()
	eventually(t, "either end to mend the connection", func() bool { return dials() > before })

	southRelay.target.Store("")
	south.kill()
	run.await("is left out")
	southRelay.target.Store(startNode(t, "--data", filepath.Dir(southPath)).address)
	run.await("has rejoined")
	grow(southPath, 4, 5)
	learns(5)

	run.signal(syscall.SIGTERM)
	result := run.result(0)
	wantEvents(t, result, southRelay.dialled(), "lost", "rejoined")
	if slope := result.Coefficients["a"]; math.Abs(slope-5) > 0.1 {
		t.Errorf("the slope is %v, want 5", slope)
	}
}
