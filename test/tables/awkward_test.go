package tables

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"actc/network"
)

const awkwardSeed = 14

// A sample has load = 10 + 2 temp - 0.5 rh, with noise of 0.3.
type sample struct {
	i              int
	temp, rh, load float64
}

// write makes a file of 200 samples.
func write(t *testing.T, path, header string, line func(sample) string) {
	t.Helper()
	t.Logf("seed %d", awkwardSeed)
	draws, lines := rand.New(rand.NewPCG(awkwardSeed, uint64(len(header)))), []string{header}
	for i := range 200 {
		temp, rh := math.Round(2000+300*draws.NormFloat64())/100, float64(60+draws.IntN(40))
		lines = append(lines, line(sample{i, temp, rh, 10 + 2*temp - rh/2 + 0.3*draws.NormFloat64()}))
	}
	must(t, os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o600))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(got, want map[string]float64) bool {
	return maps.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 0.03*math.Abs(b) })
}

// Each kind of file lies on two nodes, so that the coordinator knows it only from their surveys.
func TestWhatSensorsWriteFitsOnNodes(t *testing.T) {
	folders, hosts := []string{t.TempDir(), t.TempDir()}, []string{}
	for _, folder := range folders {
		node, err := network.StartNode(network.NodeOptions{Endpoint: network.Endpoint{Listen: "127.0.0.1:0"}, DataDir: folder})
		must(t, err)
		t.Cleanup(node.Stop)
		hosts = append(hosts, node.Address())
	}
	truth := map[string]float64{"temp": 2, "rh": -0.5}
	marked := func(s sample) string { // 99 is a mark in temp, and a real rh
		if s.i%40 == 7 {
			s.temp = 99
		}
		return fmt.Sprintf("%4.1f %g %.2f", s.temp, s.rh, s.load)
	}
	for name, c := range map[string]struct {
		header  string // in which SERIAL differs between the files
		line    func(sample) string
		missing []string
		rows    int
		want    map[string]float64
		says    []string // in its only warning about reading, or its refusal
	}{
		"jsonl": {rows: 400, want: truth, line: func(s sample) string {
			return fmt.Sprintf(`{"ts": %d, "temp": %g, "rh": %g, "load": %g}`, 1700000000+7*s.i, s.temp, s.rh, s.load)
		}},
		"lp": {rows: 400, want: truth, line: func(s sample) string {
			return fmt.Sprintf("env,host=a temp=%g,rh=%gi,load=%g %d000000000", s.temp, s.rh, s.load, 1700000000+s.i)
		}},
		"booleans": {header: "temp,rh,heater,load", rows: 400, want: map[string]float64{"temp": 2, "rh": -0.5, "heater": 20}, line: func(s sample) string {
			return fmt.Sprintf("%g,%g,%s,%g", s.temp, s.rh, []string{"False", "True"}[s.i%2], s.load+float64(20*(s.i%2)))
		}},
		"loggers": {header: "\"Plot Title: room\"\n" + `"#","Temp, °C (LGR S/N: SERIAL)","RH, % (LGR S/N: SERIAL)","Load, W (LGR S/N: SERIAL)"`,
			rows: 400, want: map[string]float64{"Temp, °C": 2, "RH, %": -0.5},
			line: func(s sample) string { return fmt.Sprintf("%d,%g,%g,%g", s.i+1, s.temp, s.rh, s.load) }},
		"marks":  {header: "#temp rh load\n#degC % kW", line: marked, rows: 400, says: []string{"marks-0 line 10: 99 occurs 10 times", "--missing temp=99"}},
		"mended": {header: "#temp rh load\n#degC % kW", line: marked, missing: []string{"temp=99"}, rows: 390, want: truth},
		"long": {header: "entity_id,state,last_changed", says: []string{"long format", "pivot"}, line: func(s sample) string {
			return fmt.Sprintf("sensor.%s,%g,2024-05-01T00:%02d:00Z", []string{"load", "rh", "temp"}[s.i%3], s.temp, s.i%60)
		}},
		"cells": {header: "Time;P1;Temp;Hum;Load;Signal", says: []string{"rows have 8 cells and the header 6"}, line: func(s sample) string {
			return fmt.Sprintf("00:00;5.5;;;%g;%g;%g;-61", s.temp, s.rh, s.load)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			data := network.Data{Target: "load", Missing: c.missing}
			for i, folder := range folders {
				data.Files = append(data.Files, fmt.Sprint(name, "-", i))
				write(t, filepath.Join(folder, data.Files[i]), strings.ReplaceAll(c.header, "SERIAL", fmt.Sprint(1111*(i+1))), c.line)
			}
			result, err := network.Run(t.Context(), &network.Scenario{Seed: 1, Data: data}, network.Options{Hosts: hosts})
			said := fmt.Sprint(err)
			if c.rows > 0 {
				must(t, err)
				if said = strings.Join(result.Warnings, "\n"); result.Rows != c.rows || c.want != nil && (!near(result.Coefficients, c.want) || said != "") {
					t.Errorf("%d rows gave %v and the warnings %q", result.Rows, result.Coefficients, said)
				}
			}
			if slices.ContainsFunc(c.says, func(words string) bool { return !strings.Contains(said, words) }) {
				t.Errorf("it said %q, want %q", said, c.says)
			}
		})
	}
}

// The sample's checkpoint is the release's, which left the column heater out as text.
func TestAResumedTableKeepsTheColumnsThatItHad(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("testdata/booleans")))
	t.Chdir(dir)
	scenario := &network.Scenario{Seed: 1, Iterations: 200000, Data: network.Data{Files: []string{"rows.csv"}, Target: "load", Agents: 2}}
	for checkpoints, want := range map[string][]string{"checkpoints": {"temp"}, "fresh": {"temp", "heater"}} {
		// Each is stopped once more, so that what this version stores is tried too.
		ctx, stop := context.WithCancel(t.Context())
		options := network.Options{CheckpointDir: checkpoints, Resume: true, Progress: func(done, _ int64) {
			if done > 0 {
				stop()
			}
		}}
		if _, err := network.Run(ctx, scenario, options); !errors.Is(err, context.Canceled) {
			t.Fatalf("%s: it was not stopped: %v", checkpoints, err)
		}
		result, err := network.Run(t.Context(), scenario, options)
		if must(t, err); !slices.Equal(result.Features, want) {
			t.Errorf("%s: it has the features %q, want %q", checkpoints, result.Features, want)
		}
	}
}
