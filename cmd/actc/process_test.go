//go:build unix

package main

import (
	"bufio"
	"bytes"
	"errors"
	"io"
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

// A process is actc at work, with its standard error to read.
type process struct {
	*exec.Cmd
	stdin  io.Writer
	stdout bytes.Buffer
	stderr *bufio.Scanner
}

func start(t *testing.T, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), os.Args[0], args...)}
	p.Env, p.Stdout = append(os.Environ(), asProgram+"=1", "GORACE=atexit_sleep_ms=0"), &p.stdout
	stdin, stdinErr := p.StdinPipe()
	stderr, stderrErr := p.StderrPipe()
	if err := errors.Join(stdinErr, stderrErr, p.Start()); err != nil {
		t.Fatal(err)
	}
	p.stdin, p.stderr = stdin, bufio.NewScanner(stderr)
	return p
}

// await returns the rest of the first line of standard error that holds mark.
func (p *process) await(t *testing.T, mark string) string {
	t.Helper()
	for p.stderr.Scan() {
		if _, rest, found := strings.Cut(p.stderr.Text(), mark); found {
			return rest
		}
		t.Log(p.stderr.Text())
	}
	t.Fatalf("it ended without saying %q", mark)
	return ""
}

func (p *process) signal(t *testing.T, signal os.Signal) {
	t.Helper()
	if err := p.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
}

func (p *process) ends(t *testing.T, status int) {
	t.Helper()
	for p.stderr.Scan() {
		t.Log(p.stderr.Text())
	}
	if err := p.Wait(); p.ProcessState.ExitCode() != status {
		t.Fatalf("it ended with %v, want status %d", err, status)
	}
}

// tracing starts a run and returns once it is under way. It stalls until its trace is read.
func tracing(t *testing.T, args ...string) (*process, *bufio.Reader) {
	t.Helper()
	fifo := filepath.Join(t.TempDir(), "trace")
	if err := syscall.Mkfifo(fifo, 0o600); err != nil {
		t.Fatal(err)
	}
	p := start(t, append(args, "--trace", fifo)...)
	file, err := os.Open(fifo)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	trace := bufio.NewReader(file)
	if _, err := trace.Peek(1); err != nil {
		t.Fatal(err)
	}
	return p, trace
}

// interrupt stops a run in its course, and checks what it leaves.
func interrupt(t *testing.T, signal os.Signal, status int, args ...string) {
	t.Helper()
	p, trace := tracing(t, append(args, "--json")...)
	p.signal(t, signal)
	if lines, err := io.ReadAll(trace); err != nil || !bytes.HasSuffix(lines, []byte("}\n")) {
		t.Errorf("the trace ends in mid-line, or with %v", err)
	}
	p.ends(t, status)
	if !decode[network.Result](t, p.stdout.String()).Partial {
		t.Error("the result is not marked as partial")
	}
}

func TestCtrlCKeepsWhatIsFinished(t *testing.T) {
	interrupt(t, os.Interrupt, 130, "run", small, "--iterations", "1e7")
}

func TestTerminatedRunResumes(t *testing.T) {
	run := []string{"run", small, "--runs", "1", "--iterations", "20000"}
	saved := slices.Concat(run, []string{"--out", t.TempDir()})
	interrupt(t, syscall.SIGTERM, 143, saved...)
	stdout, stderr := actc(t, statusDone, append(saved, "--resume", "--json")...)
	if got, want := decode[network.Result](t, stdout).Digest, result(t, run...).Digest; got != want || stderr != "" {
		t.Errorf("resumed, it said %q and the digest is %q, want %q", stderr, got, want)
	}
}

func TestSecondSignalEndsAStalledRun(t *testing.T) {
	p, _ := tracing(t, "run", small, "--iterations", "50000")
	go func() {
		for range time.Tick(echoTime) {
			if p.Process.Signal(os.Interrupt) != nil {
				return
			}
		}
	}()
	p.ends(t, 130)
}

func TestFollowedStreamKeepsItsModelCurrent(t *testing.T) {
	dir := t.TempDir()
	p := start(t, "fit", "-", "--target", "load", "--agents", "2", "--follow", "--warmup", "50", "--out", dir)
	if _, err := io.WriteString(p.stdin, read(t, sensors)); err != nil {
		t.Fatal(err)
	}
	p.await(t, "on new rows")
	actc(t, statusDone, "predict", filepath.Join(dir, "model.json"), sensors)
	p.signal(t, os.Interrupt)
	p.ends(t, statusDone)
	contains(t, p.stdout.String(), "Model of load")
}

func TestNodeOverTLS(t *testing.T) {
	certs := filepath.Join(t.TempDir(), "certs")
	written, _ := actc(t, statusDone, "certs", "--out", certs)
	contains(t, written, "ca.pem")

	node := start(t, "node", "--listen", "127.0.0.1:0", "--tls", certs)
	address := node.await(t, "listening on ")
	start(t, "health", address, "--tls", certs).ends(t, statusDone)

	coordinator := start(t, "run", small, "--json", "--hosts", address, "--tls", certs)
	coordinator.ends(t, statusDone)
	if got, want := decode[network.Result](t, coordinator.stdout.String()).Digest, result(t, "run", small).Digest; got != want {
		t.Errorf("on a node the digest is %q, want %q", got, want)
	}
	node.signal(t, syscall.SIGTERM)
	node.ends(t, statusDone)
}
