package serve

import (
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"actc/network"
)

func TestMetrics(t *testing.T) {
	s := started(t)
	s.Progress(30, 80)
	wantParts(t, get(t, s.URL()+"/metrics"), "actc_agent_steps_total 30\n", "actc_agent_steps_planned 80\n", "go_goroutines")

	s.Publish(&network.Result{
		Name: "hub", Iterations: 40, MSEDB: new(-19.5), Bits: &network.Bits{Payload: 1280},
		Curve:  &network.Curve{MSE: []float64{1, 0.25, 0}},
		Ledger: &network.Ledger{Kinds: []network.KindBits{{Kind: "request", Messages: 2, Bits: network.Bits{Message: 96}}}},
		Faults: &network.FaultResult{Lost: 7},
		Agents: []network.AgentResult{{Name: "a\"\n<b>", Rate: 1, Down: true}, {Name: "\xff", Rate: 2}, {Name: "\xfe", Rate: 3}},
	})
	wantParts(t, get(t, s.URL()+"/metrics"),
		`actc_mse_db{variant="hub"} -19.5`, `actc_latest_mse{variant="hub"} 0.25`, `actc_bits{layer="payload",variant="hub"} 1280`,
		`actc_kind_bits{kind="request",layer="message",variant="hub"} 96`, `actc_faults{event="lost",variant="hub"} 7`,
		`actc_agents{state="up",variant="hub"} 2`, `actc_agent_rate{agent="a\"\n<b>",variant="hub"} 1`,
		"actc_agent_rate{agent=\"\uFFFD\",variant=\"hub\"} 2", "actc_agent_rate{agent=\"\uFFFD #2\",variant=\"hub\"} 3")
}

func TestSeriesAreBounded(t *testing.T) {
	variant := &network.Result{Name: strings.Repeat("é", 1000), Bits: &network.Bits{}}
	for k := range 1000 {
		variant.Agents = append(variant.Agents, network.AgentResult{Name: strconv.Itoa(k)})
	}
	r := &network.Result{}
	for range 500 {
		r.Variants = append(r.Variants, variant)
	}
	s := started(t)
	s.Publish(r)
	body := get(t, s.URL()+"/metrics")
	if n := strings.Count(body, "\nactc_iterations{"); n != maxVariantSeries || strings.Contains(body, `agent="`) || len(body) > 200<<10 {
		t.Errorf("500 variants of 1,000 agents give %d variants in %d bytes", n, len(body))
	}
}

func TestNode(t *testing.T) {
	var steps atomic.Uint64
	s, err := StartNode("0", func() network.NodeStats {
		return network.NodeStats{Agents: 4, AgentSteps: steps.Add(10), Bits: network.Bits{Socket: 512}}
	})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	wantParts(t, get(t, s.URL()+"/healthz"), "ok")
	wantParts(t, get(t, s.URL()+"/metrics"), "actc_node_agents 4\n", "actc_node_agent_steps_total 10\n", `actc_node_bits_total{layer="socket"} 512`)
	wantParts(t, get(t, s.URL()), "# TYPE actc_node_agent_steps_total counter", "actc_node_agent_steps_total 20\n")
}
