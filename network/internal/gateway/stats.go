package gateway

import (
	"sync"

	"actc/messages"
	"actc/network/internal/ledger"
)

// Stats count what a node has done since it started.
type Stats struct {
	Sessions, Agents     int
	AgentSteps, Rejected uint64
	Traffic              ledger.Row
}

// A meter adds up the reports of all of a node's hosts.
type meter struct {
	mu     sync.Mutex
	totals Stats
	agents map[*tenant]int
}

func (m *meter) open(t *tenant) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.agents == nil {
		m.agents = map[*tenant]int{}
	}
	m.agents[t] = 0
}

func (m *meter) close(t *tenant) {
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.agents, t)
}

func (m *meter) count(t *tenant, report *messages.Report) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if _, open := m.agents[t]; open && report != nil {
		m.agents[t] = len(report.Agents)
	}
	kinds := ledger.Table(report.GetTally().GetKinds())
	m.totals.Traffic.Add(kinds.Sum(0, kinds.Rows()))
	m.totals.Rejected += report.GetTally().GetIncidents().GetRejected()
	for _, steps := range report.GetTally().GetAgentCounts() {
		m.totals.AgentSteps += steps
	}
}

// Stats may be called at any time. Its socket bits are all that the node has written.
func (g *Gateway) Stats() Stats {
	g.stats.mu.Lock()
	defer g.stats.mu.Unlock()
	stats := g.stats.totals
	stats.Sessions = len(g.stats.agents)
	for _, agents := range g.stats.agents {
		stats.Agents += agents
	}
	stats.Traffic[ledger.Socket] += 8 * g.link.Written()
	return stats
}
