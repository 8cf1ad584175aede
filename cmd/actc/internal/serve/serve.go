// Package serve shows a run over HTTP while it lasts: the report, refreshing itself, and
// Prometheus metrics. It is read-only, and on loopback unless told otherwise.
package serve

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"actc/cmd/actc/internal/report"
	"actc/network"
)

const (
	readTimeout    = 10 * time.Second
	writeTimeout   = 30 * time.Second
	idleTimeout    = 2 * time.Minute
	maxHeaderBytes = 64 << 10
	// closeTimeout is how long Close lets requests finish, and open pages get the last result.
	closeTimeout = 5 * time.Second
)

// A Server serves a run or a node. Its methods may be called from any goroutine.
type Server struct {
	url     string
	http    *http.Server
	stopped chan error
	// closing is closed to tell open pages that the run is over.
	closing chan struct{}
	close   func() error

	result      atomic.Pointer[network.Result]
	done, total atomic.Int64
	pages       pageCache
	viewers     atomic.Int32
}

// Start serves a run at address: HOST:PORT, or a port alone for loopback.
//
//	/             the report so far
//	/events       the stream of updates that the report follows
//	/result.json  the result so far
//	/metrics      Prometheus metrics
//	/healthz      "ok"
func Start(address string) (*Server, error) {
	s, routes := new(Server), http.NewServeMux()
	routes.HandleFunc("/{$}", s.servePage)
	routes.HandleFunc("/events", s.serveEvents)
	routes.HandleFunc("/result.json", s.serveResult)
	routes.Handle("/metrics", metricsHandler(s.collect))
	return s.start(address, routes)
}

// StartNode serves a node's /metrics and /healthz at address. Each scrape calls stats.
func StartNode(address string, stats func() network.NodeStats) (*Server, error) {
	routes := http.NewServeMux()
	routes.Handle("/metrics", metricsHandler(func(out samples) { collectNode(out, stats()) }))
	routes.Handle("/{$}", http.RedirectHandler("/metrics", http.StatusFound))
	return new(Server).start(address, routes)
}

func (s *Server) start(address string, routes *http.ServeMux) (*Server, error) {
	host, listener, err := listen(address)
	if err != nil {
		return nil, err
	}
	routes.HandleFunc("/healthz", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") })
	bound := listener.Addr().(*net.TCPAddr)
	s.url = urlOf(bound)
	s.http = &http.Server{
		Handler:           guard(routes, host, bound.IP.IsLoopback()),
		ReadHeaderTimeout: readTimeout,
		ReadTimeout:       readTimeout,
		WriteTimeout:      writeTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
	}
	s.stopped, s.closing, s.close = make(chan error, 1), make(chan struct{}), sync.OnceValue(s.shutDown)
	go func() { s.stopped <- s.http.Serve(listener) }()
	return s, nil
}

// guard lets through only requests that read. On loopback it also refuses foreign host names,
// by which a web page could point its own name at this machine and read the result.
func guard(next http.Handler, host string, loopback bool) http.Handler {
	policy := report.Policy() + "; frame-ancestors 'none'"
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", policy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "no-referrer")
		header.Set("Cache-Control", "no-store")
		switch {
		case loopback && !isLocal(r.Host, host):
			http.Error(w, "this server is on loopback; ask for it as localhost or 127.0.0.1", http.StatusForbidden)
		case r.Method != http.MethodGet && r.Method != http.MethodHead:
			header.Set("Allow", "GET, HEAD")
			http.Error(w, "this server is read-only; use GET or HEAD", http.StatusMethodNotAllowed)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// URL returns the address to open in a browser, with no slash at its end.
func (s *Server) URL() string { return s.url }

// Publish makes r the result that is served. The caller must not change r afterwards.
// Nothing is drawn until someone asks.
func (s *Server) Publish(r *network.Result) { s.result.Store(r) }

// Progress records the agent-steps done and to do. The total is 0 if there is no end.
func (s *Server) Progress(done, total int64) {
	s.done.Store(done)
	s.total.Store(total)
}

// Close sends open pages the last result published, and stops serving.
func (s *Server) Close() error { return s.close() }

func (s *Server) shutDown() error {
	close(s.closing)
	ctx, cancel := context.WithTimeout(context.Background(), closeTimeout)
	defer cancel()
	if s.http.Shutdown(ctx) != nil {
		_ = s.http.Close() // a client that will not read must not hold the program up
	}
	if err := <-s.stopped; !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
