package serve

import (
	"encoding/json"
	"fmt"
	"net/http"
	"sync"
	"time"

	"actc/cmd/actc/internal/report"
	"actc/network"
)

const (
	refreshEvery = 500 * time.Millisecond
	// After drawing a page, the updates rest for restFactor times as long, so that watching
	// a large network takes little from its run.
	restFactor = 4
	maxViewers = 64
)

// A pageCache draws each result once, however many ask for it.
type pageCache struct {
	mu       sync.Mutex
	renderer report.Renderer
	result   *network.Result
	live     bool
	page     []byte
}

func (c *pageCache) get(r *network.Result, live bool) ([]byte, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.page == nil || c.result != r || c.live != live {
		page, err := c.renderer.Page(r, live)
		if err != nil {
			return nil, err
		}
		c.result, c.live, c.page = r, live, page
	}
	return c.page, nil
}

func reply(w http.ResponseWriter, contentType string, body []byte, err error) {
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", contentType)
	_, _ = w.Write(body) // a client that has left needs no answer
}

func (s *Server) servePage(w http.ResponseWriter, _ *http.Request) {
	page, err := s.pages.get(s.result.Load(), true)
	reply(w, "text/html; charset=utf-8", page, err)
}

func (s *Server) serveResult(w http.ResponseWriter, _ *http.Request) {
	result := s.result.Load()
	if result == nil {
		w.Header().Set("Retry-After", "1")
		http.Error(w, "there is no result yet; try again in a second", http.StatusServiceUnavailable)
		return
	}
	body, err := json.Marshal(result)
	reply(w, "application/json", body, err)
}

// serveEvents keeps a page up to date by the events that [report.Renderer.Page] describes.
// The server pushes, since a page that polled would miss the last result and then fail.
func (s *Server) serveEvents(w http.ResponseWriter, r *http.Request) {
	defer s.viewers.Add(-1)
	if s.viewers.Add(1) > maxViewers {
		http.Error(w, fmt.Sprintf("%d pages are open, which is the limit; close one", maxViewers), http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("Content-Type", "text/event-stream")
	if r.Method == http.MethodHead {
		return
	}
	var shown *network.Result
	for {
		rest := refreshEvery
		if result := s.result.Load(); result != shown {
			start := time.Now()
			if s.sendPage(w, "page", result, true) != nil {
				return
			}
			shown, rest = result, max(rest, restFactor*time.Since(start))
		}
		if send(w, "progress", [2]int64{s.done.Load(), s.total.Load()}) != nil {
			return
		}
		select {
		case <-time.After(rest):
		case <-r.Context().Done():
			return
		case <-s.closing:
			_ = s.sendPage(w, "end", s.result.Load(), false)
			return
		}
	}
}

func (s *Server) sendPage(w http.ResponseWriter, event string, r *network.Result, live bool) error {
	page, err := s.pages.get(r, live)
	if err != nil {
		return err
	}
	return send(w, event, string(page))
}

// send writes one event. Each has its own deadline, since the stream outlasts the server's.
func send(w http.ResponseWriter, event string, data any) error {
	stream := http.NewResponseController(w)
	if err := stream.SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
		return err
	}
	fmt.Fprintf(w, "event: %s\ndata: ", event)
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(data); err != nil {
		return err
	}
	fmt.Fprintln(w)
	return stream.Flush()
}
