// Package terminal lays results out as text, and shows progress and warnings. No
// control character in a user's text gets through it.
package terminal

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
)

// IsTerminal reports whether a person is likely to be watching w.
func IsTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// tame replaces a character that could move the cursor or reorder a line.
func tame(r rune) rune {
	if r != '\n' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
		return unicode.ReplacementChar
	}
	return r
}

// Tamed returns a writer to w that lets no control character through but the line feed.
func Tamed(w io.Writer) io.Writer { return transform.NewWriter(w, runes.Map(tame)) }

// oneLine tames text that must also stay on its line.
func oneLine(text string) string { return strings.Map(tame, strings.ReplaceAll(text, "\n", " ")) }

// A Console shares standard error between lines of text and a progress bar. It is safe
// for concurrent use.
type Console struct {
	mu     sync.Mutex
	out    io.Writer
	bar    *progressbar.ProgressBar
	warned map[string]bool
}

// NewConsole returns a console that writes to out.
func NewConsole(out io.Writer) *Console { return &Console{out: out, warned: map[string]bool{}} }

// Say writes a line.
func (c *Console) Say(format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
	}
	fmt.Fprintln(c.out, strings.Map(tame, fmt.Sprintf(format, args...)))
}

// Warn writes a warning, unless it has done so before.
func (c *Console) Warn(message string) {
	c.mu.Lock()
	repeated := c.warned[message]
	c.warned[message] = true
	c.mu.Unlock()
	if !repeated {
		c.Say("warning: %s", message)
	}
}

// Progress moves the bar, on a terminal and when the total is known.
func (c *Console) Progress(done, total int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar == nil {
		if total <= 0 || !IsTerminal(c.out) || os.Getenv("TERM") == "dumb" {
			return
		}
		c.bar = newBar(c.out)
	}
	// The bar stops short of its end, where the library would stop drawing it.
	_ = c.bar.Set64(min(barSteps-1, int64(barSteps*float64(done)/float64(max(total, 1)))))
}

const barSteps = 1_000_000

func newBar(out io.Writer) *progressbar.ProgressBar {
	return progressbar.NewOptions64(barSteps,
		progressbar.OptionSetWriter(out),
		progressbar.OptionSetWidth(30),
		progressbar.OptionSetPredictTime(true),
		progressbar.OptionThrottle(100*time.Millisecond),
	)
}

// EndProgress takes the bar off the screen.
func (c *Console) EndProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
		c.bar = nil
	}
}
