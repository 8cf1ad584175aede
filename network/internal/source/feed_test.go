package source

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"actc/internal/model"
	"actc/internal/table"
	"actc/messages"
)

func encoded(value any) []byte {
	data, _ := json.Marshal(value)
	return data
}

// Whatever the windows, and wherever the run is stopped and resumed, each site's agent
// must get that site's rows once each, in order.
func TestFeedResumesAtTheRightRow(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rows.csv")
	names := []string{"a", "b", "c"}
	layout := table.Layout{Target: "y", Site: "site", Sites: names, Inputs: []table.Input{{Name: "x"}}, Features: []string{"x"}}
	tables := &messages.Tables{
		Files: []string{path}, Follow: true, Options: encoded(table.Options{Target: "y", Site: "site"}), Layout: encoded(layout),
		Scaling: encoded(model.Scaling{Means: []float64{0}, Gains: []float64{1}, Whitening: []float64{1}, TargetDeviation: 1}),
	}
	for _, name := range names {
		tables.Shares = append(tables.Shares, &messages.Share{Files: []uint32{0}, Site: name})
	}
	rapid.Check(t, func(t *rapid.T) {
		must := func(err error) {
			if err != nil {
				t.Fatal(err)
			}
		}
		csv, want, got := "x,y,site\n", make([][]float64, 3), make([][]float64, 3)
		for i, site := range rapid.SliceOfN(rapid.IntRange(0, 2), 1, 40).Draw(t, "sites") {
			csv, want[site] = csv+fmt.Sprintf("1,%d,%s\n1,NA,a\n", i, names[site]), append(want[site], float64(i))
		}
		must(os.WriteFile(path, []byte(csv), 0o600))
		tables.Positions = nil
		for iteration, backlog := 1, 1; backlog > 0; {
			store := NewStore(func(name string) (string, error) { return name, nil })
			_, err := store.Survey(tables)
			must(err)
			feed, sources, err := store.Follow(tables)
			must(err)
			must(feed.Refill(new(messages.Report)))
			for _, rounds := range rapid.SliceOfN(rapid.IntRange(1, 5), 1, 3).Draw(t, "windows") {
				feed.Grant(iteration, rounds)
				for end := iteration + rounds; iteration < end; iteration++ {
					for k, source := range sources {
						if d, ok := source.Sample(iteration, make([]float64, 2)); ok {
							got[k] = append(got[k], d)
						}
					}
				}
				must(feed.Refill(new(messages.Report)))
				report := new(messages.Report) // a report between windows must take nothing
				must(feed.Refill(report))
				tables.Positions, backlog = [][]byte{report.Files[0].Position}, int(report.Backlog)
			}
			store.Close()
		}
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("the agents got %v, want %v", got, want)
		}
	})
}
