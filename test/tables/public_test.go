// Package tables tries actc fit on public and awkward tables, and measures how it grows with the rows.
package tables

import (
	"path/filepath"
	"strings"
	"testing"

	"actc/network"
	"actc/network/topology"
)

const shared = "../../../shared/data"

func TestEveryAgentReachesLeastSquaresOnPublicTables(t *testing.T) {
	const air, wine = "PM10 SO2 NO2 CO O3 TEMP PRES DEWP RAIN WSPM", "winequality-red.csv"
	for name, c := range map[string]struct {
		pattern, target, features, site string
		graph                           topology.Spec
		dealt, agents, rows             int
		rmse                            float64
	}{
		"air by station": {pattern: "PRSA_Data_*.csv", target: "PM2.5", features: air, site: "station", agents: 3, rows: 95131, rmse: 29.1716},
		"air by file":    {pattern: "PRSA_Data_*.csv", target: "PM2.5", features: air, agents: 3, rows: 95131, rmse: 29.1716},
		"radon":          {pattern: "radon.csv", target: "log.radon", features: "basement uranium", site: "county.name", agents: 85, rows: 919, rmse: 0.770838},
		"housing":        {pattern: "housing.csv", target: "median_house_value", site: "ocean_proximity", agents: 5, rows: 20433, rmse: 69556.1},
		"weather": {pattern: "weather.csv", target: "temp", features: "year dewp humid wind_speed precip pressure visib", site: "origin",
			agents: 3, rows: 23383, rmse: 1.53489},
		"wine":          {pattern: wine, target: "quality", dealt: 10, agents: 10, rows: 1599, rmse: 0.645575},
		"wine on motes": {pattern: wine, target: "quality", graph: topology.Spec{File: shared + "/graphs/mote_locs.txt", Radius: 5.7}, agents: 54, rows: 1599, rmse: 0.645575},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			files, _ := filepath.Glob(filepath.Join(shared, "tables", c.pattern))
			if len(files) == 0 || testing.Short() {
				t.Skip("the public tables are not beside this checkout, or the run is short")
			}
			data := network.Data{Files: files, Target: c.target, Features: strings.Fields(c.features), Site: c.site, Agents: c.dealt}
			result, err := network.Run(t.Context(), &network.Scenario{Seed: 1, Data: data, Graph: c.graph}, network.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if result.Rows != c.rows || len(result.Agents) != c.agents {
				t.Errorf("%d rows and %d agents, want %d and %d", result.Rows, len(result.Agents), c.rows, c.agents)
			}
			if len(result.Warnings) > 0 {
				t.Errorf("a clean table has the warnings %q", result.Warnings)
			}
			if said := strings.Join(result.Warnings, "\n"); strings.Contains(said, "--missing") {
				t.Errorf("a clean table is said to hold marks: %s", said)
			}
			worst := 0.0
			for _, agent := range result.Agents {
				worst = max(worst, *agent.RMSE/c.rmse)
			}
			t.Logf("the worst agent has %.5f times the least RMSE, after %d iterations at period %d, for %.2f of the rows' bits",
				worst, result.Iterations, result.Period, (result.Bits.Message+result.Bits.Control)/result.Bits.Rows)
			if worst < 0.9999 || worst > 1.01 {
				t.Fail()
			}
		})
	}
}
