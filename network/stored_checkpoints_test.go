package network_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"testing"

	"actc/network"
)

// The samples are never written again: users' checkpoints of version 1 must go on resuming.
func TestStoredCheckpointsResume(t *testing.T) {
	const samples, storedAfter = "testdata/checkpoints-v1", 400 + 300
	scenario, err := network.LoadScenario(filepath.Join(samples, "scenario.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	want, err := network.Run(t.Context(), scenario, network.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"one-process", "on-a-node"} {
		t.Run(name, func(t *testing.T) {
			dir, firstSteps := t.TempDir(), int64(math.MaxInt64)
			if err := os.CopyFS(dir, os.DirFS(filepath.Join(samples, name))); err != nil {
				t.Fatal(err)
			}
			options := network.Options{
				CheckpointDir: filepath.Join(dir, "coordinator"), Resume: true,
				Progress: func(done, _ int64) { firstSteps = min(firstSteps, done) },
				Warn:     func(warning string) { t.Errorf("warning: %s", warning) },
			}
			if name == "on-a-node" {
				node, err := network.StartNode(network.NodeOptions{Endpoint: network.Endpoint{Listen: "127.0.0.1:0"}, StateDir: filepath.Join(dir, "node")})
				if err != nil {
					t.Fatal(err)
				}
				defer node.Stop()
				options.Hosts = []string{node.Address()}
			}
			got, err := network.Run(t.Context(), scenario, options)
			if err != nil {
				t.Fatal(err)
			}
			if firstSteps < 3*storedAfter {
				t.Errorf("it went on after %d agent-steps, want at least %d", firstSteps, 3*storedAfter)
			}
			// Digests repeat only within one architecture.
			if got.Runs != 2 || math.Abs(*got.MSEDB-*want.MSEDB) > 1 {
				t.Errorf("%.2f dB over %d runs, want %.2f dB over 2", *got.MSEDB, got.Runs, *want.MSEDB)
			}
		})
	}
}

func TestStopBetweenTwoRunsStoresACheckpoint(t *testing.T) {
	scenario, err := network.LoadScenario("testdata/checkpoints-v1/scenario.yaml")
	if err != nil {
		t.Fatal(err)
	}
	// On a node, runs go one after another.
	node, err := network.StartNode(network.NodeOptions{Endpoint: network.Endpoint{Listen: "127.0.0.1:0"}})
	if err != nil {
		t.Fatal(err)
	}
	defer node.Stop()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	dir := t.TempDir()
	_, err = network.Run(ctx, scenario, network.Options{
		Hosts: []string{node.Address()}, CheckpointDir: dir,
		Progress: func(done, total int64) {
			if 2*done == total {
				stop()
			}
		},
	})
	if saved, _ := filepath.Glob(filepath.Join(dir, "*-00000001-0000000000.checkpoint")); !errors.Is(err, context.Canceled) || len(saved) != 1 {
		t.Errorf("the error is %v, and the checkpoints after the first run are %v", err, saved)
	}
}
