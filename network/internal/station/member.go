package station

import (
	"fmt"
	"math"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"actc/agent"
	"actc/agent/compress"
	"actc/internal/online"
	"actc/internal/replica"
	"actc/messages"
	"actc/network/internal/fault"
	"actc/network/internal/ledger"
	"actc/network/internal/progress"
	"actc/network/internal/score"
)

// An agent's rows have stopped after so long a wait. On nodes it must exceed a slow round trip.
const localQuiet, nodeQuiet = time.Second, 2 * time.Second

// A member is one agent, with its account and its side of its links.
type member struct {
	setup   *messages.AgentSetup
	config  online.Config
	agent   *online.Agent
	account *messages.AgentProgress // but for what progress adds
	score   score.Score
	limit   uint64 // of its rows; 0 for none

	codec       compress.Codec
	voice       online.Voice
	formulaBits uint64
	links       []link
	formerLinks []*messages.LinkProgress // to neighbours under earlier plans
	faults      fault.Schedule
	forgets     bool // a crash takes its model

	wakeAt  time.Time // zero if it has nothing left to do
	pulse   pulse
	changed bool // since the last report
}

type link struct {
	name  string
	line  *fault.Line // nil if no fault touches it
	bits  ledger.Row
	heard uint64 // messages from the peer, while the agent has had no row
}

// A row is in the user's units.
type row struct {
	x []float64
	y float64
	// warm marks one that the first model was made from, and stray one of another site.
	warm, stray bool
}

func newMember(plan *messages.StreamPlan, setup *messages.AgentSetup, host *Config, basis *online.Basis, known *messages.AgentProgress, incidents *messages.Incidents) (*member, error) {
	rules, features := plan.Setup.Rules, basis.Dimension()-1
	m := &member{setup: setup, account: &messages.AgentProgress{Name: plan.Names[setup.Id]}, limit: uint64(plan.Iterations), wakeAt: time.Unix(0, 0)}
	proto.Merge(m.account, known)
	m.config = online.Config{
		ID: setup.Id, Features: features, Agents: len(plan.Names), Gain: 2 * setup.Step, Period: int(rules.Period), Quiet: nodeQuiet,
		Codec: func(name string) (replica.Codec, error) { return host.Codec(name) }, Seed: plan.Setup.Seed, Incidents: incidents,
	}
	if host.Local {
		m.config.Quiet = localQuiet
	}
	// A crash is by the crashed agent's own rows, which no neighbour knows.
	m.faults = fault.NewSchedule(plan.Setup.Faults, plan.Setup.Seed, 0).Of(setup.Id)
	m.forgets = slices.ContainsFunc(plan.Setup.Faults, func(f *messages.Fault) bool { return f.LoseState && slices.Contains(f.Agents, setup.Id) })
	onLinks := fault.NewSchedule(slices.DeleteFunc(slices.Clone(plan.Setup.Faults), func(f *messages.Fault) bool { return f.Kind == fault.Crash }), plan.Setup.Seed, 0)
	m.formerLinks, m.account.Links = m.account.Links, nil
	for i, peer := range setup.Peers {
		l := link{name: plan.Names[peer], line: onLinks.Line(setup.Id, peer)}
		if former := slices.IndexFunc(m.formerLinks, func(f *messages.LinkProgress) bool { return f.To == l.name }); former >= 0 {
			copy(l.bits[:], m.formerLinks[former].Bits)
			m.formerLinks = slices.Delete(m.formerLinks, former, former+1)
		}
		m.links, m.config.Peers = append(m.links, l), append(m.config.Peers, online.Peer{ID: peer, Weight: setup.Weights[i], Listens: setup.Listens[i]})
	}

	start, ok := progress.Unpack(m.account.Model, features)
	if !ok {
		start = basis.Fit()
	}
	m.agent, m.score = online.New(m.config), score.New(m.account, basis, start, plan.PerSite)
	m.agent.Start(basis, start)
	m.account.Down = m.condition()&agent.Down != 0
	m.codec, _ = host.Codec(rules.Codecs[setup.Codec]) // the plan has been vetted
	return m, m.setRate(setup.Rate)
}

func (m *member) setRate(rate uint32) error {
	dimension := m.config.Features + 1
	if lowest, highest := m.codec.Rates(dimension); int64(rate) < int64(lowest) || int64(rate) > int64(highest) {
		return fmt.Errorf("agent %s's rate is %d, and its codec %s takes %d to %d", m.account.Name, rate, m.codec.Name(), lowest, highest)
	}
	if m.voice.Codec == nil || m.voice.Rate != rate {
		cost := m.codec.Cost(dimension, int(rate))
		m.voice, m.formulaBits = online.Voice{Name: m.codec.Name(), Codec: m.codec, Rate: rate, Error: cost.Error}, uint64(math.Round(cost.FormulaBits))
		m.agent.SetVoice(m.voice)
	}
	return nil
}

// iteration is its rows. One that has had none counts a period for each message of its busiest neighbour.
func (m *member) iteration() uint32 {
	rows := m.account.Rows
	if rows == 0 {
		for i := range m.links {
			rows = max(rows, m.links[i].heard*uint64(m.config.Period))
		}
	}
	return uint32(min(rows, math.MaxUint32))
}

func (m *member) condition() agent.Condition {
	return m.faults.Condition(fault.At(max(m.iteration(), 1), uint32(m.config.Period)))
}

// spent reports whether it has had all the rows that it may.
func (m *member) spent() bool { return m.limit > 0 && m.account.Rows >= m.limit }

// overhear keeps the time of an agent that only relays.
func (m *member) overhear(encoded []byte) {
	var g messages.Gossip
	if m.account.Rows > 0 || g.UnmarshalVT(encoded) != nil || len(g.Message) == 0 {
		return
	}
	if i := slices.Index(m.setup.Peers, g.Sender); i >= 0 {
		m.links[i].heard++
		m.suffer()
	}
}

// suffer applies the faults of its present iteration.
func (m *member) suffer() agent.Condition {
	if len(m.faults) == 0 {
		return agent.Up
	}
	condition, wasDown := m.condition(), m.account.Down
	m.account.Down = condition&agent.Down != 0
	if wasDown && !m.account.Down && m.forgets {
		basis := m.agent.Basis()
		m.agent = online.New(m.config)
		m.agent.SetVoice(m.voice)
		m.agent.Start(basis, basis.Fit())
	}
	m.changed = m.changed || wasDown != m.account.Down
	return condition
}

// take counts a row, and learns it unless a fault has the agent miss it.
func (m *member) take(r row, now time.Time) (squaredError float64, scored, wild bool) {
	m.account.Rows++
	m.pulse.beat(now)
	switch {
	case m.suffer()&(agent.Down|agent.Idle) != 0:
		return 0, false, false
	case r.warm:
		m.score.Teach(online.Row{X: r.x, Y: r.y}, r.stray)
		first, _ := m.agent.Model()
		return score.Square(r.y - first.At(r.x)), true, false // for the curve alone, which should have no gap
	case r.stray:
		m.score.Fix(m.agent)
	}
	out := m.agent.Learn(r.x, r.y)
	m.account.Distortion += float32(m.setup.Smoothing * (min(out.Step, math.MaxFloat32) - float64(m.account.Distortion)))
	squaredError, scored = m.score.Add(online.Row{X: r.x, Y: r.y}, r.stray, out)
	if out.Wild {
		m.account.Outliers++
	}
	return squaredError, scored, out.Wild
}

func (m *member) due(now time.Time) bool { return !m.wakeAt.IsZero() && !now.Before(m.wakeAt) }

func (m *member) speak(now time.Time) []online.Sent {
	if m.wakeAt = (time.Time{}); m.account.Down {
		return nil
	}
	sent, wait := m.agent.Speak(now)
	if wait != online.Never {
		m.wakeAt = now.Add(wait)
	}
	return sent
}

// progress is a copy of all that a restart needs.
func (m *member) progress(now time.Time) *messages.AgentProgress {
	m.score.Fix(m.agent)
	p := proto.CloneOf(m.account)
	linear, _ := m.agent.Model()
	p.Model, p.Noise, p.Links, p.HeardUnixMs = progress.Pack(linear), m.agent.Noise(), slices.Clone(m.formerLinks), 0
	if !m.pulse.last.IsZero() {
		p.QuietMs = uint64(max(now.Sub(m.pulse.last).Milliseconds(), 0))
	}
	m.score.Describe(p)
	for i := range m.links {
		if l := &m.links[i]; l.bits[ledger.Messages] > 0 {
			p.Links = append(p.Links, &messages.LinkProgress{To: l.name, Bits: slices.Clone(l.bits[:])})
		}
	}
	return p
}
