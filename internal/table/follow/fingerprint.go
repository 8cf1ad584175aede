package follow

import (
	"bufio"
	"bytes"
	"io"
)

const (
	headBytes   = 1024
	sampleBytes = 256
	searchBytes = 32 << 10 // at a time
)

// A fingerprint holds enough of what was read from a file to know it again: the start, the
// end, and a sample at each power of two. With those, a shorter file that is another one
// shows it by the time that it is twice as long as what the two share.
type fingerprint struct {
	size    int64
	lines   int64
	samples []sample
	recent  []byte // the last sampleBytes
}

// A sample is the bytes of a file from an offset on.
type sample struct {
	at    int64
	bytes []byte
}

// A likeness is how a file compares with what was read.
type likeness uint8

const (
	other  likeness = iota
	prefix          // it is the same as far as it goes, as a copy that is being made
	whole           // it starts with all of it
)

// add takes the next bytes that were read.
func (f *fingerprint) add(p []byte) {
	start := f.size
	f.size, f.lines = f.size+int64(len(p)), f.lines+int64(countLines(p))
	for i, at, length := 0, int64(0), int64(headBytes); at < f.size; i, at, length = i+1, max(2*at, headBytes), sampleBytes {
		if i == len(f.samples) {
			f.samples = append(f.samples, sample{at: at})
		}
		if from, to := max(at, start), min(at+length, f.size); from < to {
			f.samples[i].bytes = append(f.samples[i].bytes, p[from-start:to-start]...)
		}
	}
	f.recent = append(f.recent, p[max(0, len(p)-sampleBytes):]...)
	f.recent = f.recent[max(0, len(f.recent)-sampleBytes):]
}

// compareEnd looks at the last bytes only, which is enough to notice a truncation.
func (f *fingerprint) compareEnd(file io.ReaderAt) likeness {
	return sample{f.size - int64(len(f.recent)), f.recent}.compare(file)
}

func (f *fingerprint) compare(file io.ReaderAt) likeness {
	least := f.compareEnd(file)
	for _, s := range f.samples {
		least = min(least, s.compare(file))
	}
	return least
}

// linesToEnd counts the lines of another file up to where it holds the last bytes that were read.
// It is 0 unless they are there once, since rows that repeat do not tell a place.
func (f *fingerprint) linesToEnd(file io.Reader) (known int) {
	if len(f.recent) < sampleBytes {
		return 0
	}
	reader := bufio.NewReaderSize(file, searchBytes)
	for lines := 0; ; {
		window, err := reader.Peek(searchBytes)
		passed := len(window) - len(f.recent) + 1 // the rest may begin a match
		if at := bytes.Index(window, f.recent); at >= 0 {
			if known > 0 {
				return 0
			}
			known, passed = lines+countLines(window[:at+len(f.recent)]), at+1
		} else if err != nil {
			return known
		}
		lines += countLines(window[:passed])
		_, _ = reader.Discard(passed) // they are in the buffer
	}
}

// sharesFirstRows reports whether file starts as what was read did, beyond a title and a header.
func (f *fingerprint) sharesFirstRows(file io.ReaderAt) bool {
	const moreThanAHeader = 8
	return len(f.samples) > 0 && countLines(f.samples[0].bytes) >= moreThanAHeader && f.samples[0].compare(file) == whole
}

func countLines(p []byte) int { return bytes.Count(p, []byte("\n")) }

func (s sample) compare(file io.ReaderAt) likeness {
	now := make([]byte, len(s.bytes))
	n, _ := file.ReadAt(now, s.at) // what cannot be read is not there
	switch {
	case !bytes.Equal(now[:n], s.bytes[:n]):
		return other
	case n < len(now):
		return prefix
	}
	return whole
}
