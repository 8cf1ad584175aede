// Package hosts tests the built program as separate processes on loopback.
package hosts

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"
)

const (
	steady = "testdata/steady.yaml"
	faulty = "testdata/faulty.yaml"

	// patience only turns a hang into a failure.
	patience     = 2 * time.Minute
	pollInterval = 10 * time.Millisecond
)

var binary string

func TestMain(m *testing.M) {
	// Most tests wait on deadlines, not on cores. The command line can still say otherwise.
	_ = flag.Set("test.parallel", "4")
	dir, err := os.MkdirTemp("", "actc-hosts")
	if err == nil {
		defer os.RemoveAll(dir)
		binary = filepath.Join(dir, "actc.exe")
		err = build(binary, runtime.GOARCH)
	}
	if err != nil {
		panic(err)
	}
	m.Run()
}

func build(path, architecture string) error {
	arguments := []string{"build", "-o", path}
	if architecture != runtime.GOARCH {
		// Nothing is cached for another architecture, so only the code that computes is
		// optimised. That code must be, since it is the optimiser that fuses operations.
		arguments = append(arguments, "-gcflags=all=-N -l -dwarf=false", "-gcflags=actc/...=", "-gcflags=math/...=")
	}
	command := exec.Command("go", append(arguments, "actc/cmd/actc")...)
	command.Env = append(os.Environ(), "GOARCH="+architecture)
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	return nil
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for end := time.Now().Add(patience); !holds(); time.Sleep(pollInterval) {
		if time.Now().After(end) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func needSignals(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no such signals")
	}
}

func write(t testing.TB, path, content string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// extended writes a copy of a scenario with more keys.
func extended(t testing.TB, scenario, more string) string {
	return write(t, filepath.Join(t.TempDir(), "scenario.yaml"), string(must(os.ReadFile(scenario)))+more+"\n")
}

// An output may be read while a process writes it.
type output struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (o *output) Write(b []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.buffer.Write(b)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.buffer.String()
}

// A process ends with its test at the latest.
type process struct {
	t              testing.TB
	command        *exec.Cmd
	stdout, stderr output
	ended          chan struct{}
}

func start(t testing.TB, arguments ...string) *process {
	return launch(t, exec.Command(binary, arguments...))
}

func launch(t testing.TB, command *exec.Cmd) *process {
	t.Helper()
	p := &process{t: t, command: command, ended: make(chan struct{})}
	if command.Stderr = &p.stderr; command.Stdout == nil {
		command.Stdout = &p.stdout
	}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	watchdog := time.AfterFunc(patience, p.kill)
	go func() {
		_ = command.Wait() // exits reads the status
		watchdog.Stop()
		close(p.ended)
	}()
	t.Cleanup(func() {
		if p.kill(); p.said("DATA RACE") { // with GOFLAGS=-race the program is built to tell
			t.Error("the program raced")
		}
		if t.Failed() {
			t.Logf("%s\n%s", strings.Join(command.Args[1:], " "), &p.stderr)
		}
	})
	return p
}

func (p *process) kill() {
	_ = p.command.Process.Kill() // it may have ended
	<-p.ended
}

func (p *process) signal(s os.Signal) {
	p.t.Helper()
	if err := p.command.Process.Signal(s); err != nil {
		p.t.Fatal(err)
	}
}

func (p *process) running() bool {
	select {
	case <-p.ended:
		return false
	default:
		return true
	}
}

func (p *process) said(text string) bool { return strings.Contains(p.stderr.String(), text) }

// await waits for standard error to match a pattern, and returns the match's last group.
func (p *process) await(pattern string) string {
	p.t.Helper()
	var match []string
	eventually(p.t, pattern, func() bool {
		running := p.running()
		match = regexp.MustCompile(pattern).FindStringSubmatch(p.stderr.String())
		return match != nil || !running
	})
	if match == nil {
		p.t.Fatalf("the process ended without saying %q", pattern)
	}
	return match[len(match)-1]
}

// exits waits for the end, and checks the status and what standard error holds.
func (p *process) exits(status int, texts ...string) {
	p.t.Helper()
	<-p.ended
	if got := p.command.ProcessState.ExitCode(); got != status {
		p.t.Fatalf("exit status %d, want %d", got, status)
	}
	for _, text := range texts {
		if !p.said(text) {
			p.t.Errorf("standard error lacks %q", text)
		}
	}
}
