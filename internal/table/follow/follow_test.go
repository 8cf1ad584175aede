package follow

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A rig is a followed file in a folder of its own. It reads in the test's goroutine, and is never woken by an event.
type rig struct {
	*testing.T
	*tail
	warnings []string
	clock    time.Time
}

func newRig(t *testing.T, content string) *rig {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not rename an open file")
	}
	r := &rig{T: t, clock: time.Now().Add(-time.Hour)}
	r.tail = &tail{path: filepath.Join(t.TempDir(), "log.csv"), watch: newWatch()}
	r.write("log.csv", content)
	r.reopen()
	t.Cleanup(func() { r.Close() })
	return r
}

func (r *rig) reopen() {
	r.Close()
	source, err := Open(r.Context(), r.path, true, Options{Every: time.Millisecond, Warn: func(w string) { r.warnings = append(r.warnings, w) }})
	must(r.T, err)
	r.tail = source.(*tail)
}

func (r *rig) at(name string) string { return filepath.Join(filepath.Dir(r.path), name) }

// write replaces the content of a file in place, a second later than the last.
func (r *rig) write(name, content string) {
	r.clock = r.clock.Add(time.Second)
	must(r.T, os.WriteFile(r.at(name), []byte(content), 0o600))
	must(r.T, os.Chtimes(r.at(name), r.clock, r.clock))
}

func (r *rig) rename(from, to string) { must(r.T, os.Rename(r.at(from), r.at(to))) }

// expect reads until the source would wait. A bar stands between two files.
func (r *rig) expect(want string) {
	r.Helper()
	ctx, stop := context.WithCancel(r.Context())
	defer stop()
	r.ctx, r.options.Waiting = ctx, stop
	var got strings.Builder
	for {
		if _, err := io.Copy(&got, r.tail); !errors.Is(err, ErrReplaced) {
			break
		}
		got.WriteByte('|')
		r.Restart()
	}
	if got.String() != want {
		r.Fatalf("read %.200q, want %.200q", got.String(), want)
	}
}

func (r *rig) resume(start string) bool {
	r.reopen()
	return r.Resume(func(file io.Reader) bool {
		all, _ := io.ReadAll(file)
		return strings.HasPrefix(string(all), start)
	})
}

func numbered(from, to int) string {
	var all strings.Builder
	for i := from; i < to; i++ {
		fmt.Fprintf(&all, "%06d\n", i)
	}
	return all.String()
}

func TestALongerCopyGoesOnWhereItWas(t *testing.T) {
	r := newRig(t, numbered(0, 900)+"00")
	r.expect(numbered(0, 900) + "00")
	r.write(".log.csv.tmp", numbered(0, 950)) // as rsync does
	r.rename(".log.csv.tmp", "log.csv")
	r.expect("0900\n" + numbered(901, 950))
	for _, copied := range []int{0, 3, 500, 950} { // as cp and scp do
		r.write("log.csv", numbered(0, copied))
		r.expect("")
	}
	r.write("log.csv", numbered(0, 960))
	r.expect(numbered(950, 960))
}

func TestAShorterFileThatDiffersIsReadAtOnce(t *testing.T) {
	header := strings.Repeat("a long name,", 300) + "\n"
	r := newRig(t, header+numbered(0, 9000))
	r.expect(header + numbered(0, 9000))
	r.write("log.csv", header+numbered(9000, 9100))
	r.expect("|" + header + numbered(9000, 9100))
}

func TestAnEditedCopyIsKnownByItsLastRows(t *testing.T) {
	zeros := strings.Repeat("0\n", 500)
	for name, c := range map[string]struct {
		old, edited string
		known       int
		warning     string
	}{
		"a row deleted":     {numbered(0, 9000), numbered(0, 5) + numbered(6, 9010), 8999, "line 8999"},
		"the head trimmed":  {numbered(0, 9000) + "00", numbered(4300, 9010), 4700, "line 4700"},
		"the last row gone": {numbered(0, 900), numbered(0, 899) + numbered(900, 910), 0, "learnt again"},
		"rows that repeat":  {"1\n" + zeros, "2\n" + zeros, 0, ""},
		"another file":      {numbered(0, 900), numbered(900, 1900), 0, ""},
	} {
		r := newRig(t, c.old)
		r.expect(c.old)
		r.write("sed0001", c.edited)
		r.rename("sed0001", "log.csv")
		r.ctx, r.options.Waiting = t.Context(), func() { t.Fatal(name, "went unnoticed") }
		if _, err := r.Read(make([]byte, 8)); !errors.Is(err, ErrReplaced) {
			t.Fatal(name, err)
		}
		known, warned := r.Restart(), strings.Join(r.warnings, "")
		if known != c.known || !strings.Contains(warned, c.warning) || c.warning == "" && warned != "" {
			t.Errorf("%s: knew %d lines, want %d; warned %q", name, known, c.known, warned)
		}
	}
}

func TestAFolderMadeAnewIsFound(t *testing.T) {
	r := newRig(t, "a\n")
	r.expect("a\n")
	must(t, os.RemoveAll(r.at("")))
	r.expect("")
	// It comes back while the reader waits, where no event tells of it.
	r.ctx, r.options.Waiting = t.Context(), sync.OnceFunc(func() {
		must(t, os.Mkdir(r.at(""), 0o700))
		r.write("log.csv", "b\n")
	})
	if _, err := r.Read(make([]byte, 8)); !errors.Is(err, ErrReplaced) {
		t.Fatal(err)
	}
	r.expect("|b\n")
}

func TestNothingIsLostByRotationsWhileBehind(t *testing.T) {
	r := newRig(t, "a\n")
	r.expect("a\n")
	r.write("log.csv", "a\nb\n")
	r.rename("log.csv", "log.csv.2")
	r.write("log.csv.1", "c\n")
	r.write("log.csv", "d\n")
	r.expect("b\n|c\n|d\n")
	r.write("log-0501.csv", "d\ne\n") // logrotate's copytruncate
	r.write("log.csv", "f\n")
	r.expect("e\n|f\n")
	if len(r.warnings) > 0 {
		t.Error(r.warnings)
	}
	r.write("log.csv", "f\ng\n")
	r.Lines()
	r.write("log.csv", "h\n")
	if r.expect("|h\n"); len(r.warnings) != 1 || !strings.Contains(r.warnings[0], "2 B still unread") {
		t.Errorf("warned %q", r.warnings)
	}
}

func TestResumeFindsTheOldFile(t *testing.T) {
	r := newRig(t, "")
	r.write("log.csv.4", "older\n")
	r.write("log.csv.3", "a\nb\n")
	r.write("log.csv.2", "c\n")
	r.write("log2.csv.1", "another site\n")
	r.write("log.csv.1", "d\n")
	r.write("log.csv", "e\n")
	r.resume("a\n")
	r.expect("a\nb\n|c\n|d\n|e\n")

	r.rename("log.csv", "any name")
	if !r.resume("e\n") || len(r.warnings) > 0 {
		t.Fatalf("not found; warned %q", r.warnings)
	}
	r.expect("e\n")
	r.write("log.csv", "f\n")
	r.expect("|f\n")

	if r.resume("gone\n") || len(r.warnings) != 1 {
		t.Errorf("warned %q", r.warnings)
	}
	r.expect("f\n")
}

func TestLinesCountsWhatIsUnread(t *testing.T) {
	r := newRig(t, numbered(0, 100))
	r.expect(numbered(0, 100))
	for _, change := range []func(){
		func() { r.write("log.csv", numbered(0, 1000)) },
		func() { r.write("copy", numbered(0, 1000)); r.rename("copy", "log.csv") },
	} {
		if change(); r.Lines() != 1000 {
			t.Errorf("counted %d lines", r.Lines())
		}
	}
}

func TestFingerprintKnowsEveryCopy(t *testing.T) {
	content := []byte(numbered(0, 3000))
	rapid.Check(t, func(t *rapid.T) {
		var f fingerprint
		for _, n := range rapid.SliceOfN(rapid.IntRange(1, 2000), 1, 10).Draw(t, "reads") {
			f.add(content[f.size:][:n])
		}
		size, want := rapid.IntRange(0, len(content)).Draw(t, "size"), whole
		if int64(size) < f.size {
			want = prefix
		}
		if got := f.compare(bytes.NewReader(content[:size])); got != want {
			t.Fatalf("a copy has likeness %d, want %d", got, want)
		}
		shared := rapid.IntRange(0, int(f.size)-1).Draw(t, "shared")
		if f.compare(bytes.NewReader(append(content[:shared:shared], make([]byte, shared+1)...))) != other {
			t.Fatal("another file passes for it")
		}
	})
}
