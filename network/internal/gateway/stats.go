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
	agents map[*seat]int
}

func (m *meter) open(s *seat) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.agents == nil {
		m.agents = map[*seat]int{}
	}
	m.agents[s] = 0
}

func (m *meter) close(s *seat) {
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.agents, s)
}

func (m *meter) count(s *seat, report *messages.Report) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if _, open := m.agents[s]; open && report != nil {
		m.agents[s] = len(report.Agents)
	}
	kinds := ledger.Table(report.GetTally().GetKinds())
	m.totals.Traffic.Add(kinds.Sum(0, kinds.Rows()))
	m.totals.Rejected += report.GetTally().GetIncidents().GetRejected()
	for _, steps := range report.GetTally().GetAgentCounts() {
		m.totals.AgentSteps += steps
	}
}

// Stats may be called at any time. Its socket bits are those written on connections that the node dialled.
func (g *Gateway) Stats() Stats {
	g.stats.mu.Lock()
	defer g.stats.mu.Unlock()
	stats := g.stats.totals
	stats.Sessions = len(g.stats.agents)
	for _, agents := range g.stats.agents {
		stats.Agents += agents
	}
	for _, traffic := range g.link.Traffic() {
		stats.Traffic[ledger.Socket] += 8 * traffic.Written
	}
	return stats
}
