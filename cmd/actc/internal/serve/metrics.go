package serve

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"actc/network"
)

// Limits on labels. Past maxAgentSeries, counted over all variants, no agent has series of its own.
const (
	maxVariantSeries = 64
	maxAgentSeries   = 256
	maxLabelBytes    = 100
)

type metric struct {
	desc *prometheus.Desc
	kind prometheus.ValueType
}

// newMetric describes a counter if the name ends in _total, and otherwise a gauge.
func newMetric(name, help string, labels ...string) metric {
	m := metric{prometheus.NewDesc("actc_"+name, help, labels, nil), prometheus.GaugeValue}
	if strings.HasSuffix(name, "_total") {
		m.kind = prometheus.CounterValue
	}
	return m
}

// A result's counts are means over runs, which can fall as runs finish, so they are gauges.
var (
	stepsDone    = newMetric("agent_steps_total", "Agent-steps done.")
	stepsPlanned = newMetric("agent_steps_planned", "Agent-steps in the whole scenario; 0 for a stream.")

	runs       = newMetric("runs_finished", "Monte Carlo runs finished.", "variant")
	iterations = newMetric("iterations", "Iterations that the first run has completed.", "variant")
	agents     = newMetric("agents", "Agents that are up or down.", "variant", "state")
	diverged   = newMetric("diverged", "1 if the error blew up.", "variant")
	mse        = newMetric("mse_db", "Steady-state network MSE so far, in dB.", "variant")
	predicted  = newMetric("predicted_db", "Theory's steady-state network MSE, in dB.", "variant")
	latestMSE  = newMetric("latest_mse", "The newest point of the learning curve.", "variant")
	fitRMSE    = newMetric("rmse", "RMSE of the model learnt from tables, in the target's units.", "variant")
	fitRows    = newMetric("rows", "Rows learnt from.", "variant")
	bits       = newMetric("bits", "Bits sent in one run. Layers overlap: never add them.", "variant", "layer")
	atcBits    = newMetric("atc_bits", "Bits that uncompressed ATC would have sent.", "variant", "layer")
	kindBits   = newMetric("kind_bits", "Bits sent in one run, by kind of message.", "variant", "kind", "layer")
	messages   = newMetric("messages", "Messages sent in one run.", "variant", "kind")
	faults     = newMetric("faults", "What the links and repair did in one run.", "variant", "event")
	hostEvents = newMetric("host_events", "Losses and returns of hosts.", "variant")

	agentMSE    = newMetric("agent_mse_db", "An agent's steady-state MSE so far, in dB.", "variant", "agent")
	agentRate   = newMetric("agent_rate", "An agent's rate in the first run.", "variant", "agent")
	agentPerron = newMetric("agent_perron", "An agent's estimate of its Perron weight.", "variant", "agent")
	agentBits   = newMetric("agent_bits", "Bits that an agent sent in one run.", "variant", "agent", "layer")

	agentRows      = newMetric("agent_rows", "Rows that a site of a stream has had.", "variant", "agent")
	agentBacklog   = newMetric("agent_backlog_rows", "About how many of a site's rows are waiting.", "variant", "agent")
	agentDropped   = newMetric("agent_dropped_rows", "A site's rows that could not be read.", "variant", "agent")
	agentOutliers  = newMetric("agent_outlier_rows", "A site's rows that were far from the model.", "variant", "agent")
	agentLastHeard = newMetric("agent_last_heard_timestamp_seconds", "When a site's last row came, in Unix time.", "variant", "agent")

	nodeSessions = newMetric("node_sessions", "Coordinators that the node works for.")
	nodeAgents   = newMetric("node_agents", "Agents at work on the node.")
	nodeSteps    = newMetric("node_agent_steps_total", "Agent-steps done on the node.")
	nodeRejected = newMetric("node_rejected_messages_total", "Messages that failed their checksum or did not decode.")
	nodeBits     = newMetric("node_bits_total", "Bits that the node has sent. Layers overlap: never add them.", "layer")
)

// samples takes the values of one scrape.
type samples chan<- prometheus.Metric

func (out samples) add(m metric, value float64, labels ...string) {
	out <- prometheus.MustNewConstMetric(m.desc, m.kind, value, labels...)
}

func (out samples) addKnown(m metric, value *float64, labels ...string) {
	if value != nil {
		out.add(m, *value, labels...)
	}
}

func (out samples) addEach(m metric, values map[string]float64, labels ...string) {
	for key, value := range values {
		out.add(m, value, append(slices.Clip(labels), key)...)
	}
}

func byLayer(b network.Bits) map[string]float64 {
	return map[string]float64{"formula": b.Formula, "payload": b.Payload, "message": b.Message, "control": b.Control, "socket": b.Socket}
}

// A collector's series come and go, so it describes none in advance.
type collector func(samples)

func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(out chan<- prometheus.Metric) { c(out) }

func metricsHandler(c collector) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(c, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

// A labeller turns users' names into label values that are valid, short and distinct.
type labeller map[string]bool

func (used labeller) label(name string) string {
	base := strings.ToValidUTF8(name[:min(len(name), maxLabelBytes)], "\uFFFD")
	label := base
	for n := 2; used[label]; n++ {
		label = fmt.Sprintf("%s #%d", base, n)
	}
	used[label] = true
	return label
}

func (s *Server) collect(out samples) {
	out.add(stepsDone, float64(s.done.Load()))
	out.add(stepsPlanned, float64(s.total.Load()))
	r := s.result.Load()
	if r == nil {
		return
	}
	results := r.Variants[:min(len(r.Variants), maxVariantSeries)]
	if len(results) == 0 {
		results = []*network.Result{r}
	}
	variants := labeller{}
	for _, v := range results {
		variant := variants.label(v.Name)
		collectLearning(out, v, variant)
		collectTraffic(out, v, variant)
		if len(v.Agents)*len(results) <= maxAgentSeries {
			collectAgents(out, v, variant)
		}
	}
}

func collectLearning(out samples, r *network.Result, variant string) {
	out.add(runs, float64(r.Runs), variant)
	out.add(iterations, float64(r.Iterations), variant)
	out.add(hostEvents, float64(len(r.HostEvents)), variant)
	out.addKnown(mse, r.MSEDB, variant)
	out.addKnown(predicted, r.PredictedDB, variant)

	var down, blewUp float64
	for i := range r.Agents {
		if r.Agents[i].Down {
			down++
		}
	}
	if r.Diverged != nil {
		blewUp = 1
	}
	out.addEach(agents, map[string]float64{"up": float64(len(r.Agents)) - down, "down": down}, variant)
	out.add(diverged, blewUp, variant)

	if r.Curve != nil {
		for _, point := range slices.Backward(r.Curve.MSE) {
			if point > 0 { // a point with no samples holds 0
				out.add(latestMSE, point, variant)
				break
			}
		}
	}
	if r.Fit != nil {
		out.add(fitRMSE, r.RMSE, variant)
		out.add(fitRows, float64(r.Rows), variant)
	}
}

func collectTraffic(out samples, r *network.Result, variant string) {
	if r.Bits != nil {
		out.addEach(bits, byLayer(*r.Bits), variant)
	}
	if l := r.Ledger; l != nil {
		out.addEach(atcBits, map[string]float64{"formula": l.ATC.Formula, "payload": l.ATC.Payload, "message": l.ATC.Message}, variant)
		for _, k := range l.Kinds {
			out.add(messages, k.Messages, variant, k.Kind)
			out.addEach(kindBits, byLayer(k.Bits), variant, k.Kind)
		}
	}
	if f := r.Faults; f != nil {
		out.addEach(faults, map[string]float64{
			"lost": f.Lost, "corrupted": f.Corrupted, "delayed": f.Delayed, "duplicated": f.Duplicated,
			"rejected": f.Rejected, "repaired": f.Repaired, "left_out": f.LeftOut, "taken_back": f.TakenBack,
		}, variant)
	}
}

func collectAgents(out samples, r *network.Result, variant string) {
	names := labeller{}
	for _, a := range r.Agents {
		agent := names.label(a.Name)
		out.addKnown(agentMSE, a.MSEDB, variant, agent)
		out.add(agentRate, float64(a.Rate), variant, agent)
		out.add(agentPerron, a.Perron, variant, agent)
		out.addEach(agentBits, byLayer(a.Bits), variant, agent)
		if a.Stream == nil {
			continue
		}
		out.add(agentRows, float64(a.Rows), variant, agent)
		out.add(agentBacklog, float64(a.Backlog), variant, agent)
		out.add(agentDropped, float64(a.Dropped), variant, agent)
		out.add(agentOutliers, float64(a.Outliers), variant, agent)
		if !a.LastHeard.IsZero() {
			out.add(agentLastHeard, float64(a.LastHeard.UnixMilli())/1000, variant, agent)
		}
	}
}

func collectNode(out samples, stats network.NodeStats) {
	out.add(nodeSessions, float64(stats.Sessions))
	out.add(nodeAgents, float64(stats.Agents))
	out.add(nodeSteps, float64(stats.AgentSteps))
	out.add(nodeRejected, float64(stats.Rejected))
	out.addEach(nodeBits, byLayer(stats.Bits))
}
