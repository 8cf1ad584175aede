// Package release guards what the release promised: its names, its digests, and what users
// stored with it. All of testdata was made by the release's own program, and is never made again.
package release

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"actc/network"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestReleasedNamesKeepTheirTypes(t *testing.T) {
	if output, err := exec.Command("go", "build", "-o", os.DevNull, "./testdata/api").CombinedOutput(); err != nil {
		t.Fatalf("a program written against the release does not compile: %v\n%s", err, output)
	}
}

func TestReleasedScenariosKeepTheirDigests(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("a digest repeats only within one architecture")
	}
	var digests map[string][]string // of two runs, by variant
	if err := json.Unmarshal(must(os.ReadFile("testdata/scenarios/digests.json")), &digests); err != nil {
		t.Fatal(err)
	}
	for _, path := range must(filepath.Glob("testdata/scenarios/*.yaml")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			scenario := must(network.LoadScenario(path))
			scenario.Runs = 2
			result := must(network.Run(t.Context(), scenario, network.Options{}))
			var got []string
			for _, r := range append(result.Variants, result) {
				if r.Digest != "" {
					got = append(got, r.Digest)
				}
			}
			if want := digests[filepath.Base(path)]; !slices.Equal(got, want) {
				t.Errorf("with seed %d the digests are\n%q, want\n%q", scenario.Seed, got, want)
			}
		})
	}
}
