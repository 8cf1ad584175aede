package serve

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"actc/network"
)

func started(t *testing.T) *Server {
	t.Helper()
	s, err := Start("0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	return s
}

type answer struct {
	status int
	header http.Header
	body   string
}

// ask sends a request to url, under the given Host header if there is one.
func ask(t *testing.T, method, url, host string) answer {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, nil)
	if err != nil {
		t.Fatal(err)
	}
	request.Host = host
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return answer{response.StatusCode, response.Header, string(body)}
}

func get(t *testing.T, url string) string {
	t.Helper()
	a := ask(t, http.MethodGet, url, "")
	if a.status != http.StatusOK {
		t.Fatalf("%s: status %d: %s", url, a.status, a.body)
	}
	return a.body
}

func wantParts(t *testing.T, body string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(body, part) {
			t.Errorf("the answer lacks %q", part)
		}
	}
}

func TestSplit(t *testing.T) {
	for address, want := range map[string]string{
		"8080": "127.0.0.1:8080", ":8080": "127.0.0.1:8080", "localhost:0": "localhost:0", "[::1]:80": "[::1]:80",
		"0.0.0.0:9": "0.0.0.0:9", "http://localhost:8080/": "localhost:8080",
	} {
		if host, port, err := split(address); err != nil || net.JoinHostPort(host, port) != want {
			t.Errorf("%q gives %q, %q, %v; want %s", address, host, port, err, want)
		}
	}
	for _, address := range []string{"", "localhost", "localhost:", "65536", "-1", ":http", "::1", "a:b:c"} {
		if _, _, err := split(address); !errors.Is(err, network.ErrBadInput) || !strings.Contains(err.Error(), fmt.Sprintf("%q", address)) {
			t.Errorf("%q gives %v, want bad input that names it", address, err)
		}
	}
}

func FuzzSplit(f *testing.F) {
	f.Add("[::1]:80")
	f.Add("8080")
	f.Fuzz(func(t *testing.T, address string) {
		if host, port, err := split(address); err == nil && (host == "" || port == "") {
			t.Errorf("%q would listen on %q, port %q", address, host, port)
		}
	})
}

func TestTakenPort(t *testing.T) {
	address := strings.TrimPrefix(started(t).URL(), "http://")
	if !strings.HasPrefix(address, "127.0.0.1:") {
		t.Errorf("a bare port is served on %s", address)
	}
	_, err := Start(address)
	if !errors.Is(err, network.ErrBadInput) {
		t.Fatalf("got %v, want bad input", err)
	}
	wantParts(t, err.Error(), address, "name a free port")
}

func TestGuard(t *testing.T) {
	url := started(t).URL()
	for _, c := range []struct {
		method, path, host string
		want               int
	}{
		{http.MethodGet, "/", "", http.StatusOK},
		{http.MethodGet, "/healthz", "LOCALHOST:9", http.StatusOK},
		{http.MethodGet, "/metrics", "[::1]", http.StatusOK},
		{http.MethodHead, "/events", "", http.StatusOK},
		{http.MethodGet, "/result.json", "", http.StatusServiceUnavailable},
		{http.MethodGet, "/other", "", http.StatusNotFound},
		{http.MethodPost, "/", "", http.StatusMethodNotAllowed},
		{http.MethodDelete, "/metrics", "", http.StatusMethodNotAllowed},
		{http.MethodGet, "/", "foreign.invalid", http.StatusForbidden},
		{http.MethodGet, "/metrics", "localhost.invalid:80", http.StatusForbidden},
	} {
		a := ask(t, c.method, url+c.path, c.host)
		if a.status != c.want {
			t.Errorf("%s %s as %q: status %d, want %d", c.method, c.path, c.host, a.status, c.want)
		}
		wantParts(t, a.header.Get("Content-Security-Policy"), "default-src 'none'")
	}
}

func TestServesTheNewestResult(t *testing.T) {
	s := started(t)
	wantParts(t, get(t, s.URL()), "No result yet", "EventSource")
	for _, name := range []string{"first", "second"} {
		s.Publish(&network.Result{Name: name, Partial: true})
		wantParts(t, get(t, s.URL()), "<h1>"+name)
		var r network.Result
		if err := json.Unmarshal([]byte(get(t, s.URL()+"/result.json")), &r); err != nil || r.Name != name {
			t.Errorf("the result is named %q, want %q: %v", r.Name, name, err)
		}
	}
}

func TestEventsEndWithTheLastResult(t *testing.T) {
	s := started(t)
	s.Progress(3, 8)
	response, err := http.Get(s.URL() + "/events")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	lines := bufio.NewScanner(response.Body)
	next := func(event string) string {
		t.Helper()
		for lines.Scan() {
			if lines.Text() == "event: "+event && lines.Scan() {
				return lines.Text()
			}
		}
		t.Fatalf("the stream ended with no %s event: %v", event, lines.Err())
		return ""
	}

	wantParts(t, next("progress"), "[3,8]")
	s.Publish(&network.Result{Name: "under way", Partial: true})
	wantParts(t, next("page"), "<h1>under way", ">running<")
	s.Publish(&network.Result{Name: "finished"})
	if err := s.Close(); err != nil {
		t.Fatal(err)
	}
	wantParts(t, next("end"), "<h1>finished</h1>")
}
