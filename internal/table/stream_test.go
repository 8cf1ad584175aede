package table

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"actc/internal/table/format"
)

var xy = &Layout{Target: "y", Inputs: []Input{{Name: "x"}}, Features: []string{"x"}}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func followed(t testing.TB, path string, from Mark) *Stream {
	t.Helper()
	s, err := Follow(path, Options{Target: "y"}, from)
	must(t, err)
	t.Cleanup(func() { s.Close() })
	return s
}

func extend(t testing.TB, path, content string) {
	t.Helper()
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	must(t, err)
	defer file.Close()
	_, err = file.WriteString(content)
	must(t, err)
}

// await waits on Ready alone, so that a lost signal fails the test.
func await(t testing.TB, s *Stream, done func() bool) {
	t.Helper()
	for !done() {
		select {
		case <-s.Ready():
		case <-time.After(time.Minute):
			t.Fatal("the stream hangs")
		}
	}
}

// expect takes a row for each "x y".
func expect(t testing.TB, s *Stream, rows ...string) {
	t.Helper()
	for _, want := range rows {
		x, y := []float64{0}, 0.0
		await(t, s, func() (ok bool) { y, _, ok = next(s, xy, x); return ok })
		if got := fmt.Sprint(x[0], y); got != want {
			t.Fatalf("got the row %s, want %s", got, want)
		}
	}
}

func TestStreamGrowsFromNothing(t *testing.T) {
	path := save(t, "")
	s := followed(t, path, Mark{})
	empty, err := s.Peek()
	must(t, err)
	extend(t, path, "A title\r\nx;y\r\n1,5;2\r\n3;4")
	await(t, s, func() bool { return s.Buffered() == 1 })
	extend(t, path, "5\r\noops;1\r\n7\r\n\"8;1\r\n1.200;9\r\n")
	await(t, s, func() bool { return s.Buffered() == 6 })

	warm, err := s.Peek()
	must(t, err)
	layout, err := Choose([]Survey{empty.Survey(), warm.Survey()}, Options{Target: "y"})
	must(t, err)
	rows, err := warm.Rows(layout)
	if must(t, err); fmt.Sprint(rows.X) != "[1.5 3 1200]" {
		t.Errorf("peeked %v", rows.X)
	}
	expect(t, s, "1.5 2", "3 45", "1200 9")
	if got := s.Mark().Tally; got.Used() != 3 || got.Why() != rows.Tally.Why() || len(got.Dropped) != 3 {
		t.Errorf("dropped %s; peeking, %s", got.Why(), rows.Tally.Why())
	}
	if ended, _ := s.Ended(); ended {
		t.Error("a plain file ended")
	}
}

func TestEverySavingStreamsAlike(t *testing.T) {
	layout := &Layout{Target: "load", Inputs: []Input{{Name: "wind"}}, Features: []string{"wind"}, Site: "site", Sites: []string{"north"}}
	for name, content := range savings {
		if name == "quotes" {
			continue // in a stream, a row is one line
		}
		s, err := Follow(save(t, content+"\n"), Options{Target: "load"}, Mark{})
		must(t, err)
		for _, want := range []string{"1.5 1200 north", "-2 30 south", "4 5 north"} {
			x, y, site := []float64{0}, 0.0, ""
			await(t, s, func() (ok bool) { y, site, ok = next(s, layout, x); return ok })
			if got := fmt.Sprintf("%g %g %s", x[0], y, site); got != want {
				t.Errorf("%s: got %s, want %s", name, got, want)
			}
		}
		s.Close()
	}
}

func TestStreamSurvivesTruncation(t *testing.T) {
	path := save(t, "x,y\n1,2\n")
	s := followed(t, path, Mark{})
	expect(t, s, "1 2")
	must(t, os.WriteFile(path, []byte("3,4\n5,6\n7,8\n9,1"), 0o600)) // longer than before, with no header
	expect(t, s, "3 4", "5 6", "7 8")
	must(t, os.WriteFile(path, []byte("Y,X\n1,2\n"), 0o600))
	expect(t, s, "2 1")
	if got := s.Mark().Tally.Why(); !strings.HasPrefix(got, "1 with a half-written line") {
		t.Errorf("dropped %s", got)
	}
}

func TestStreamLearnsATrimmedFileOnce(t *testing.T) {
	var rows []string
	for i := range 200 {
		rows = append(rows, fmt.Sprintf("%d %d", i, i+1))
	}
	file := func(rows []string) string {
		return "x,y\n" + strings.ReplaceAll(strings.Join(rows, "\n"), " ", ",") + "\n"
	}
	path := save(t, file(rows[:198]))
	s := followed(t, path, Mark{})
	expect(t, s, rows[:198]...)
	must(t, os.WriteFile(path, []byte(file(rows[100:])), 0o600))
	expect(t, s, rows[198])
	expect(t, followed(t, path, travel(t, s.Mark())), rows[199])
}

func TestStreamSurvivesRotation(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not rename an open file")
	}
	path := save(t, "x,y\n1,2\n")
	s := followed(t, path, Mark{})
	expect(t, s, "1 2")
	must(t, os.Rename(path, path+".1"))
	extend(t, path, "")
	extend(t, path+".1", "3,4\n")
	expect(t, s, "3 4")
	extend(t, path+".1", "5,6\n")
	extend(t, path, "y;note;x\n8;a;7\n")
	expect(t, s, "5 6", "7 8")
}

func TestStreamResumes(t *testing.T) {
	path := save(t, "x,y\n1,2\n3,4\n")
	s := followed(t, path, Mark{})
	expect(t, s, "1 2")
	from := travel(t, s.Mark())
	expect(t, followed(t, path, from), "3 4")
	expect(t, followed(t, save(t, "x,y\n5,6\n7,8\n"), from), "5 6")
}

func TestStreamResumesAfterARotation(t *testing.T) {
	path := save(t, "x,y\n1,2\n")
	s := followed(t, path, Mark{})
	expect(t, s, "1 2")
	s.Close()
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	fmt.Fprint(packer, "x,y\n1,2\n3,4\n")
	must(t, packer.Close())
	extend(t, path+".1.gz", packed.String())
	must(t, os.WriteFile(path, []byte("5,6\n7,8\n"), 0o600)) // with no header of its own

	released := Mark{Position: s.Mark().Position} // the release stored no more
	s = followed(t, path, released)
	expect(t, s, "3 4", "5 6")
	if warnings := s.Warnings(); len(warnings) > 0 {
		t.Error(warnings)
	}
	expect(t, followed(t, path, travel(t, s.Mark())), "7 8")

	must(t, os.Remove(path+".1.gz"))
	s = followed(t, path, released)
	await(t, s, func() bool { return len(s.Warnings()) == 1 })
}

func TestBacklogCountsRowsBeyondTheBuffer(t *testing.T) {
	const rows = 10 * BufferRows
	s := followed(t, save(t, "x,y\n"+strings.Repeat("1,2\n", rows)), Mark{})
	await(t, s, s.Full)
	if got := s.Backlog(); got != rows {
		t.Errorf("a backlog of %d, want %d", got, rows)
	}
	for range rows {
		expect(t, s, "1 2")
	}
	if got := s.Backlog(); got != 0 {
		t.Errorf("a backlog of %d at the end", got)
	}
}

func TestStreamBufferIsBounded(t *testing.T) {
	s := followed(t, save(t, "x,y\n"+strings.Repeat("1,2\n", 3*BufferRows)+strings.Repeat("9", 2*format.MaxLineBytes)+"\n3,4\n"), Mark{})
	await(t, s, s.Full)
	for range 3 * BufferRows {
		if s.Buffered() > BufferRows {
			t.Fatalf("%d rows are buffered", s.Buffered())
		}
		expect(t, s, "1 2")
	}
	expect(t, s, "3 4")
}

func TestManyStreamsShareAWatcher(t *testing.T) {
	folder := t.TempDir()
	streams := map[string]*Stream{}
	for i := range 150 {
		path := filepath.Join(folder, fmt.Sprint(i))
		extend(t, path, "x,y\n")
		streams[path] = followed(t, path, Mark{})
	}
	for path, s := range streams {
		extend(t, path, "1,2\n")
		expect(t, s, "1 2")
	}
}

func TestStreamOfBinaryDataFails(t *testing.T) {
	s := followed(t, save(t, "PK\x03\x04"), Mark{})
	await(t, s, s.Full)
	if ended, err := s.Ended(); !ended || err == nil || !strings.Contains(err.Error(), "t.csv") {
		t.Errorf("got %v, %v", ended, err)
	}
}

// BenchmarkStream reports the live heap at the end, which must not grow with the rows.
func BenchmarkStream(b *testing.B) {
	for _, size := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			path := save(b, "x,y\n"+strings.Repeat("1.5,2\n", size))
			var memory runtime.MemStats
			for b.Loop() {
				s := followed(b, path, Mark{})
				for range size {
					expect(b, s, "1.5 2")
				}
				runtime.GC()
				runtime.ReadMemStats(&memory)
				s.Close()
			}
			b.ReportMetric(float64(memory.HeapAlloc), "live-B")
		})
	}
}

// next takes the next row that is not dropped.
func next(s *Stream, l *Layout, x []float64) (y float64, site string, ok bool) {
	for dropped := true; dropped; {
		y, site, dropped, ok = s.Take(l, x)
	}
	return y, site, ok
}
