package network

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"actc/internal/lists"
	"actc/internal/model"
)

// A field is nodes that each follow one log, and can be stopped and started at their addresses.
type field struct {
	*testing.T
	options []NodeOptions
	nodes   []*Node
	written []int
}

func newField(t *testing.T, nodes int, withState bool) *field {
	t.Parallel()
	f := &field{T: t, nodes: make([]*Node, nodes), written: make([]int, nodes)}
	for h := range nodes {
		o := NodeOptions{Endpoint: Endpoint{Listen: "127.0.0.1:0"}, DataDir: t.TempDir()}
		if withState {
			o.StateDir = t.TempDir()
		}
		f.options = append(f.options, o)
		f.write(h, 45, 5)
		f.start(h)
	}
	return f
}

func (f *field) start(h int) {
	node, err := StartNode(f.options[h])
	if err != nil {
		f.Fatal(err)
	}
	f.Cleanup(node.Stop)
	f.nodes[h], f.options[h].Endpoint.Listen = node, node.Address()
}

// startAndListen returns a function that waits until the node has logged some words.
func (f *field) startAndListen(h int, words string) (await func()) {
	said, hear := context.WithCancel(context.Background())
	f.options[h].Log = func(line string) {
		if strings.Contains(line, words) {
			hear()
		}
	}
	f.start(h)
	return func() {
		select {
		case <-said.Done():
		case <-time.After(time.Minute):
			f.Errorf("node %d has not said %q; it has %+v", h, words, f.nodes[h].Stats())
		}
	}
}

// write adds rows of y = intercept + 2 x0 - 3 x1 to a node's log, which has one site.
func (f *field) write(h, rows int, intercept float64) {
	streamAppend(f.T, filepath.Join(f.options[h].DataDir, fmt.Sprintf("log%d.csv", h)), streamText(f.written[h], f.written[h]+rows, func(r *rand.Rand, i int) ([]float64, float64, int) {
		for range h { // so that the logs differ
			r.Uint64()
		}
		x, y, _ := fitPlainRow(r, i)
		return x, y - 5 + intercept, h
	}))
	f.written[h] += rows
}

// follow starts a coordinator on the first so many nodes.
func (f *field) follow(nodes int, site string, o Options) *streamRun {
	s := &Scenario{Data: Data{Target: "y", Site: site, Warmup: 40}}
	for h, node := range f.options[:nodes] {
		s.Data.Files, o.Hosts = append(s.Data.Files, fmt.Sprintf("log%d.csv", h)), append(o.Hosts, node.Endpoint.Listen)
	}
	return streamStart(f.T, s, o)
}

// awaitOwnModel watches a node's model.json, which is all that it shows.
func (f *field) awaitOwnModel(h int, intercept float64) {
	f.Helper()
	giveUp := time.After(time.Minute)
	for poll := time.Tick(50 * time.Millisecond); ; {
		saved, err := model.Load(filepath.Join(f.options[h].StateDir, "model.json"))
		if err == nil && math.Abs(saved.Intercept-intercept) < 0.1 {
			return
		}
		select {
		case <-poll:
		case <-giveUp:
			f.Fatalf("node %d has the model %+v, want an intercept of %v: %v", h, saved, intercept, err)
		}
	}
}

func (f *field) expectRows(r *Result) {
	f.Helper()
	if got := lists.Map(r.Agents, func(a AgentResult) int { return a.Rows }); fmt.Sprint(got) != fmt.Sprint(f.written[:len(got)]) {
		f.Errorf("the agents have had %v rows, and their logs have %v", got, f.written)
	}
}

func TestStreamGoesOnWithoutItsCoordinator(t *testing.T) {
	f, o := newField(t, 3, true), Options{CheckpointDir: t.TempDir(), Resume: true, LeaveRunning: true}
	run := f.follow(3, "", o)
	run.await(135)
	run.stop()

	// The last node has no new rows, so it can learn of the change only from the others.
	f.nodes[1].Stop()
	f.write(0, 1500, 9)
	f.write(1, 1500, 9)
	f.start(1)
	for h := range f.nodes {
		f.awaitOwnModel(h, 9)
	}

	o.LeaveRunning = false
	run = f.follow(3, "", o)
	run.await(3135)
	f.nodes[2].Stop()
	f.expectRows(run.stop())

	// The end outlasts a restart, and reaches the node that missed it.
	f.nodes[0].Stop()
	f.nodes[1].Stop()
	f.start(0)
	f.startAndListen(2, "was ended while")()
}

func TestStreamTakesInLateAndAddedNodes(t *testing.T) {
	for _, site := range []string{"", "site"} {
		t.Run("by "+site, func(t *testing.T) {
			f, o := newField(t, 3, site == ""), Options{CheckpointDir: t.TempDir(), Resume: true, Wait: time.Millisecond}
			f.nodes[0].Stop()
			run := f.follow(2, site, o)
			run.await(45)
			f.start(0)
			run.await(90)
			if r := run.stop(); len(r.HostEvents) != 2 || r.HostEvents[1].Event != "rejoined" {
				t.Errorf("the hosts' events are %+v", r.HostEvents)
			}

			f.write(0, 30, 5)
			run = f.follow(3, site, o)
			run.await(165)
			r := run.stop()
			f.expectRows(r)
			streamExpect(t, r, 2, -3)
		})
	}
}

func TestStreamOffersNoModelWhileEveryNodeIsLost(t *testing.T) {
	f := newField(t, 2, false)
	run := f.follow(2, "", Options{})
	run.await(90)
	for _, node := range f.nodes {
		node.Stop()
	}
	run.awaitThat("both agents down", func(r *Result) bool {
		if r.Fit != nil {
			streamExpect(t, r, 2, -3)
		}
		return r.Fit == nil && r.Agents[0].Down && r.Agents[1].Down
	})
	f.write(1, 10, 5)
	f.start(1)
	run.await(100)
	r := run.stop()
	f.expectRows(r)
	if streamExpect(t, r, 2, -3); !fitWarned(r, "was not told to stop") {
		t.Errorf("the warnings are %q", r.Warnings)
	}
}

func TestStreamReplacesItsOrphan(t *testing.T) {
	f := newField(t, 1, true)
	run := f.follow(1, "", Options{LeaveRunning: true})
	run.await(45)
	run.stop()
	f.nodes[0].Stop()
	await := f.startAndListen(0, "gives way")
	f.follow(1, "site", Options{}).await(45)
	await()
}

func TestStreamOutlivesAFullDisk(t *testing.T) {
	f, warnings := newField(t, 1, true), make(chan string, 100)
	o := Options{CheckpointDir: filepath.Join(t.TempDir(), "out"), CheckpointEvery: time.Millisecond, Warn: func(w string) { warnings <- w }}
	run := f.follow(1, "", o)
	run.await(45)
	// A file in a folder's place refuses every write, also to root.
	folders := []string{o.CheckpointDir, f.options[0].StateDir}
	for _, folder := range folders {
		if err := errors.Join(os.Rename(folder, folder+".full"), os.WriteFile(folder, nil, 0o600)); err != nil {
			t.Skip(err)
		}
	}
	f.write(0, 1000, 9)
	for complaints := 0; complaints < len(folders); {
		if strings.Contains(<-warnings, "will try again") {
			complaints++
		}
	}
	for _, folder := range folders {
		if err := errors.Join(os.Remove(folder), os.Rename(folder+".full", folder)); err != nil {
			t.Fatal(err)
		}
	}
	f.awaitOwnModel(0, 9)
	f.expectRows(run.stop())
}

func TestStreamOnNodesRefusesWhatNoHostHas(t *testing.T) {
	f := newField(t, 1, false)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	_, err := Run(ctx, &Scenario{Data: Data{Files: []string{"log0.csv", "other.csv"}, Target: "y", Follow: true}}, Options{Hosts: []string{f.nodes[0].Address()}})
	if !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), "no host has other.csv") {
		t.Error(err)
	}
}
