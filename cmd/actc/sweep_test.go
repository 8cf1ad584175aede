package main

import (
	"encoding/csv"
	"math"
	"strconv"
	"strings"
	"testing"
)

// records reads a CSV file into rows, by column name.
func records(t *testing.T, path ...string) (rows []map[string]string) {
	t.Helper()
	lines, err := csv.NewReader(strings.NewReader(read(t, path...))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, name := range lines[0] {
			row[name] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestASweepGivesTidyTables(t *testing.T) {
	dir, flags := t.TempDir(), []string{small, "--set", "sweep.step=[0.1, 0.2]", "--set", "runs=3"}
	stdout, _ := actc(t, statusDone, append([]string{"run", "--out", dir}, flags...)...)
	contains(t, stdout, "a sweep of 2 settings; 3 runs", "95% interval", "not settled")
	settings, runs, estimates := records(t, dir, "sweep.csv"), records(t, dir, "runs.csv"), records(t, dir, "estimates.csv")
	if len(settings) != 2 || len(runs) != 2*3 || len(estimates) != 2*3 || settings[1]["step"] != "0.2" || estimates[5]["w4"] == "" {
		t.Fatalf("the settings are %v, the runs %v, and the estimates %v", settings, runs, estimates)
	}
	power := func(db string) float64 {
		x, _ := strconv.ParseFloat(db, 64)
		return math.Pow(10, x/10)
	}
	mean := (power(runs[3]["mse_db"]) + power(runs[4]["mse_db"]) + power(runs[5]["mse_db"])) / 3
	if row := settings[1]; math.Abs(mean/power(row["mse_db"])-1) > 1e-12 || power(row["mse_low_db"]) >= mean || power(row["mse_high_db"]) <= mean {
		t.Errorf("the runs' mean is %v, and the setting's row is %v", mean, row)
	}

	alone, again := result(t, "run", small, "--runs", "3", "--set", "step=0.2"), result(t, "run", dir+"/scenario.yaml").Variants[1]
	if alone.Digest != again.Digest || again.Values["step"] != 0.2 {
		t.Errorf("the saved scenario gives %v and the digest %s, want that of --set, %s", again.Values, again.Digest, alone.Digest)
	}
	actc(t, statusDone, append([]string{"plan", "--out", dir}, flags...)...)
	if planned := records(t, dir, "predicted-sweep.csv"); planned[1]["predicted_db"] != settings[1]["predicted_db"] {
		t.Errorf("the plan has %v, and the run %v", planned[1], settings[1])
	}
}

func TestBadChangesAreRefused(t *testing.T) {
	for change, want := range map[string]string{
		"step": "not KEY=VALUE", "step=": "not KEY=VALUE", "stpe=1": "the nearest is step", "step=[1": "not valid YAML",
		"zeta=0": "actc: zeta is 0", "faults[0].until=2": "has no entry", "sweep.runs=[1,2]": "cannot be swept",
	} {
		_, stderr := actc(t, statusBadInput, "run", small, "--set", change)
		contains(t, stderr, want)
	}
}
