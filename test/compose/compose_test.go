//go:build docker && linux

// Package compose tests the deployment in deploy/ against real failures of its containers.
package compose

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"actc/network"
)

// patience only turns a hang into a failure. The first command may have to compile.
const patience = 5 * time.Minute

// A deployment has a name, an image and a folder of its own. Its coordinator traces into
// a pipe, so that the run goes only as fast as the test reads.
type deployment struct {
	t            *testing.T
	project, dir string
	trace        *bufio.Reader
	iteration    int
}

func (d *deployment) try(name string, arguments ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	command := exec.CommandContext(ctx, name, arguments...)
	command.Env = append(os.Environ(), "COMPOSE_PROJECT_NAME="+d.project, "ACTC_IMAGE="+d.project, "ACTC_DIR="+d.dir,
		"ACTC_COMMAND=run /scenario.yaml --deadline 2s --trace /out/trace")
	output, err := command.CombinedOutput()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s", command, err, output)
	}
	return strings.TrimSpace(string(output)), err
}

func (d *deployment) check(err error) {
	d.t.Helper()
	if err != nil {
		d.t.Fatal(err)
	}
}

func (d *deployment) docker(arguments ...string) string {
	d.t.Helper()
	output, err := d.try("docker", arguments...)
	d.check(err)
	return output
}

func (d *deployment) container(service string) string {
	return d.docker("ps", "--all", "--quiet", "--filter", "label=com.docker.compose.project="+d.project, "--filter", "label=com.docker.compose.service="+service)
}

func deploy(t *testing.T) *deployment {
	d := &deployment{t: t, project: fmt.Sprint("actc-test-", os.Getpid()), dir: t.TempDir()}
	pipe := filepath.Join(d.dir, "out", "trace")
	d.check(os.Mkdir(filepath.Dir(pipe), 0o755))
	d.check(syscall.Mkfifo(pipe, 0o600))
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(d.try("docker", "logs", d.container("coordinator")))
		}
		_, err := d.try("make", "-C", "../../deploy", "down")
		d.check(err)
		d.docker("rmi", d.project)
	})
	_, err := d.try("make", "-C", "../../deploy", "up")
	d.check(err)

	// Opening it to write as well does not wait for a coordinator that may have failed.
	trace, err := os.OpenFile(pipe, os.O_RDWR, 0)
	d.check(err)
	t.Cleanup(func() { trace.Close() })
	d.check(trace.SetReadDeadline(time.Now().Add(patience)))
	d.trace = bufio.NewReader(trace)
	return d
}

func (d *deployment) reach(iteration int) {
	d.t.Helper()
	for d.iteration < iteration {
		var line struct{ Iteration int }
		text, err := d.trace.ReadBytes('\n')
		d.check(err)
		d.check(json.Unmarshal(text, &line))
		d.iteration = line.Iteration
	}
}

// creepUntil lets the run go on slowly until the coordinator has said something, which
// it must do before the iteration given.
func (d *deployment) creepUntil(text string, before int) {
	d.t.Helper()
	for coordinator := d.container("coordinator"); !strings.Contains(d.docker("logs", coordinator), text); time.Sleep(250 * time.Millisecond) {
		if d.reach(d.iteration + 50); d.iteration >= before {
			d.t.Fatalf("the coordinator has not said %q by iteration %d", text, before)
		}
	}
}

func TestRunOutlivesACutAndAKill(t *testing.T) {
	scenario, err := network.LoadScenario("../../deploy/scenario.yaml")
	if err != nil {
		t.Fatal(err)
	}
	measuredFrom := scenario.Iterations * 3 / 4
	d := deploy(t)
	for _, service := range []string{"node1", "node2", "node3"} {
		state := d.docker("inspect", "--format", "{{.State.Health.Status}} {{.Config.User}}", d.container(service))
		if !strings.HasPrefix(state, "healthy ") || strings.HasPrefix(state, "healthy 0") {
			t.Errorf("%s has the health and user %q", service, state)
		}
	}

	d.reach(200)
	d.docker("network", "disconnect", d.project+"_default", d.container("node2"))
	d.creepUntil("host node2:7000 is left out", measuredFrom)
	d.docker("network", "connect", "--alias", "node2", d.project+"_default", d.container("node2"))
	d.creepUntil("host node2:7000 has rejoined", measuredFrom)
	d.docker("kill", d.container("node3"))
	d.creepUntil("host node3:7000 is left out", measuredFrom)
	go func() { _, _ = io.Copy(io.Discard, d.trace) }()
	if status := d.docker("wait", d.container("coordinator")); status != "0" {
		t.Fatalf("the coordinator exited with status %s", status)
	}

	var got network.Result
	content, err := os.ReadFile(filepath.Join(d.dir, "out", "result.json"))
	d.check(err)
	d.check(json.Unmarshal(content, &got))
	var events []string
	for _, event := range got.HostEvents {
		events = append(events, event.Host+" "+event.Event)
	}
	if want := []string{"node2:7000 lost", "node2:7000 rejoined", "node3:7000 lost"}; !slices.Equal(events, want) {
		t.Errorf("host events %+v, want %v", got.HostEvents, want)
	}

	// The same samples in one process, where the killed node's agents crash.
	crash := network.Fault{Kind: "crash", From: 200}
	for _, agent := range got.Agents {
		if agent.Host == "node3:7000" {
			crash.Agents = append(crash.Agents, agent.Name)
		}
	}
	scenario.Faults = []network.Fault{crash}
	want, err := network.Run(t.Context(), scenario, network.Options{})
	d.check(err)
	if got.Iterations != want.Iterations || math.Abs(*got.MSEDB-*want.MSEDB) > 0.25 {
		t.Errorf("%.2f dB after %d iterations, want %.2f dB after %d", *got.MSEDB, got.Iterations, *want.MSEDB, want.Iterations)
	}
}
