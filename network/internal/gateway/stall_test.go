package gateway

import (
	"strings"
	"testing"
	"time"

	"actc/network/internal/source"
	"actc/network/internal/timing"
)

func TestBlockedLogHoldsNothingUp(t *testing.T) {
	block := func(_ int, c *Config) { c.Log = func(string) { time.Sleep(10 * time.Minute) } }
	simulate(t, 2, office, block, func(t *testing.T, c *cluster) {
		began := time.Now()
		c.wantSame(network(ring + "iterations: 20"))
		if c.nodes[0].stop(); time.Since(began) > timing.Leave {
			t.Errorf("it took %s of simulated time", time.Since(began))
		}
	})
}

func TestTableOnAStalledDiskEndsTheRun(t *testing.T) {
	stall := func(h int, c *Config) {
		c.Resolve = func(string) (string, error) {
			time.Sleep(time.Duration(h) * 10 * time.Minute)
			return "", source.ErrElsewhere
		}
	}
	simulate(t, 2, office, stall, func(t *testing.T, c *cluster) {
		began := time.Now()
		_, err := c.run(t.Context(), "data: {files: [north.csv], target: y}")
		if took := time.Since(began); err == nil || took > 2*timing.Read(0) {
			t.Fatalf("got %v after %s of simulated time", err, took)
		}
		if !strings.Contains(err.Error(), "10.0.0.2:7000") || !strings.Contains(err.Error(), "check its disk") {
			t.Errorf("got %v", err)
		}
	})
}
