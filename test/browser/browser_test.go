//go:build browser

// Package browser tests the report and the live page in headless Chromium. It is a module of
// its own, so that the program does not depend on the browser's driver. Run it from this
// folder with: go test -tags browser -count=1 .
package browser

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// patience ends a test that hangs.
const patience = 2 * time.Minute

const phoneWidth, desktopWidth = 360, 1050

// program is the path of actc, built for these tests.
var program string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "actc-browser")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	program = filepath.Join(dir, "actc")
	build := exec.Command("go", "build", "-C", "../..", "-o", program, "./cmd/actc")
	status := 1
	if output, err := build.CombinedOutput(); err != nil {
		fmt.Fprintf(os.Stderr, "cannot build actc: %v\n%s", err, output)
	} else {
		status = m.Run()
	}
	_ = os.RemoveAll(dir)
	os.Exit(status)
}

// A tab shows one page, and keeps what the page did wrong.
type tab struct {
	t   *testing.T
	ctx context.Context

	mu     sync.Mutex
	faults []string
}

// open loads url in a new browser. The page may ask only for addresses that begin with url.
func open(t *testing.T, url string) *tab {
	t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath("chromium"), chromedp.NoSandbox, chromedp.DisableGPU, chromedp.WindowSize(desktopWidth, 800),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)...)
	t.Cleanup(cancel)

	b := &tab{t: t}
	b.ctx, cancel = chromedp.NewContext(ctx, chromedp.WithListener(func(event any) {
		if fault := faultIn(event, url); fault != "" {
			b.mu.Lock()
			defer b.mu.Unlock()
			b.faults = append(b.faults, fault)
		}
	}))
	t.Cleanup(cancel)
	if err := chromedp.Do(b.ctx, chromedp.Navigate(url)); err != nil {
		t.Fatalf("cannot open %s in chromium: %v", url, err)
	}
	return b
}

func faultIn(event any, own string) string {
	switch e := event.(type) {
	case *runtime.EventConsoleAPICalled:
		return "console." + string(e.Type)
	case *runtime.EventExceptionThrown:
		return "exception: " + e.ExceptionDetails.Text
	case *log.EventEntryAdded:
		return "log: " + e.Entry.Text
	case *network.EventRequestWillBeSent:
		if url := e.Request.URL; !strings.HasPrefix(url, own) && !strings.HasPrefix(url, "data:") {
			return "outside request: " + url
		}
	}
	return ""
}

func evaluate[T any](b *tab, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	if err != nil {
		b.t.Fatalf("%s: %v", expression, err)
	}
	return value
}

func (b *tab) want(condition string) {
	b.t.Helper()
	if !evaluate[bool](b, "Boolean("+condition+")") {
		b.t.Errorf("it is not true that %s", condition)
	}
}

// await returns once a change to the page has made the condition true.
func (b *tab) await(condition string) {
	b.t.Helper()
	evaluate[bool](b, `new Promise((done) => {
		const check = () => (`+condition+`) && done(true);
		new MutationObserver(check).observe(document, {subtree: true, childList: true, attributes: true, characterData: true});
		check();
	})`)
}

// seen returns the faults so far. Events come in order, so a round trip brings them all in.
func (b *tab) seen() []string {
	evaluate[bool](b, "new Promise((done) => requestAnimationFrame(() => done(true)))")
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.faults
}

// wantSound checks what must hold of every page.
func (b *tab) wantSound() {
	b.t.Helper()
	b.want(`getComputedStyle(document.querySelector("main")).maxWidth !== "none"`) // the policy let the style in
	b.want(`!/NaN|Inf\b|%!/.test(document.querySelector("main").textContent)`)
	b.wantToFit(phoneWidth)
	b.wantToFit(desktopWidth)
	for _, fault := range b.seen() {
		b.t.Error(fault)
	}
}

// wantToFit checks that at this width the page needs no sideways scrolling, and its figures can be read.
func (b *tab) wantToFit(width int64) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, chromedp.EmulateViewport(width, 800)); err != nil {
		b.t.Fatal(err)
	}
	b.want(fmt.Sprintf(`innerWidth === %d && document.documentElement.scrollWidth <= innerWidth`, width))
	b.want(`[...document.querySelectorAll("svg")].every((s) => s.clientWidth === 0 || s.clientWidth >= s.viewBox.baseVal.width)`)
	cut := evaluate[[]string](b, `[...document.querySelectorAll("svg text")].filter((text) => {
		const inner = text.getBoundingClientRect(), outer = text.ownerSVGElement.getBoundingClientRect();
		return inner.left < outer.left || inner.right > outer.right || inner.top < outer.top || inner.bottom > outer.bottom;
	}).map((text) => text.textContent)`)
	if len(cut) > 0 {
		b.t.Errorf("figures cut off %q at a width of %d", cut, width)
	}
	crowded := evaluate[[]string](b, `[...document.querySelectorAll("svg:not([aria-label='The network']) text")].flatMap((text, i, all) => {
		const a = text.getBoundingClientRect(), b = all[i + 1]?.getBoundingClientRect();
		return b && a.width && a.top === b.top && a.left < b.left && a.right > b.left - 2 ? [text.textContent] : [];
	})`)
	if len(crowded) > 0 {
		b.t.Errorf("%q run into their neighbours at a width of %d", crowded, width)
	}
}

func file(t *testing.T, name, content string) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// The other tests pass by seeing no fault, so this one shows that faults are seen.
func TestFaultsAreSeen(t *testing.T) {
	page := file(t, "bad.html", `<img src="missing.png"><script>console.error("bad"); throw 1</script>`)
	seen := strings.Join(open(t, "file://"+page).seen(), "\n")
	for _, kind := range []string{"console.error", "exception:", "log:", "outside request:"} {
		if !strings.Contains(seen, kind) {
			t.Errorf("no %s in:\n%s", kind, seen)
		}
	}
}
