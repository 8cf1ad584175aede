package agent

import (
	"actc/internal/replica"
	"actc/internal/vec"
	"actc/messages"
)

// A consensus estimates the agent's entry of the Perron vector of the network as it
// is now. In round 0 everyone greets those who hear it, so that the weights cover
// only the neighbours that are there.
//
// The scalar form iterates pi <- A pi from 1/N: an agent sends each neighbour that it
// hears that neighbour's share of its own weight. The paper's vector form combines
// vectors that start as the unit vectors, and all of which tend to pi.
type consensus struct {
	order   *messages.Consensus
	open    bool      // a round is under way
	came    []bool    // by peer, in this round
	values  []float64 // peer by peer, in this round
	weights []float64 // by row
	state   []float64
	perron  float64
}

// speakConsensus opens a round of the consensus and returns what to send.
func (a *Agent) speakConsensus(order *messages.Consensus, round uint32, condition Condition) []Sent {
	a.sent, a.wire = a.sent[:0], a.wire[:0]
	if round == 0 || a.consensus == nil {
		a.consensus = &consensus{came: make([]bool, len(a.peers))}
	}
	c := a.consensus
	c.order, c.open = order, true
	clear(c.came)
	if a.down = condition&Down != 0; a.down {
		return nil
	}
	if c.weights == nil || order.Vector {
		a.sendValues(Broadcast, round, c.state)
		return a.sent
	}
	share := a.scratch[:1]
	for i := range a.peers {
		if p := &a.peers[i]; p.heard() && c.weights[p.row] > 0 {
			share[0] = c.weights[p.row] * c.perron
			a.sendValues(i, round, share)
		}
	}
	return a.sent
}

func (a *Agent) sendValues(to int, round uint32, values []float64) {
	m := a.protocol.Draft(a.origin.ID, messages.Kind_KIND_CONSENSUS, round)
	m.Values = values
	a.send(to, replica.Seal(m, values))
}

func (c *consensus) hear(from int, m *messages.Message) bool {
	if c == nil || !c.open || len(m.Values) != len(c.state) || !replica.Sealed(m, m.Values) {
		return false
	}
	c.came[from] = true
	copy(c.values[from*len(c.state):], m.Values)
	return true
}

// settleConsensus closes a round, summing in the peers' order whatever the arrival order.
func (a *Agent) settleConsensus() {
	c := a.consensus
	c.open = false
	if a.down {
		return
	}
	own := 0
	if c.order.Vector {
		own = int(a.origin.ID)
	}
	if c.weights == nil {
		c.weights = make([]float64, len(a.weights))
		a.weigh(c.weights, func(i int) bool { return c.came[i] })
		c.state = []float64{1 / float64(a.rules.Agents)}
		if c.order.Vector {
			c.state = make([]float64, a.rules.Agents)
			c.state[own] = 1
		}
		c.values = make([]float64, len(a.peers)*len(c.state))
	} else {
		vec.Scale(c.state, c.weights[0], c.state)
		for i, came := range c.came {
			weight := 1.0
			if c.order.Vector {
				weight = c.weights[a.peers[i].row]
			}
			if came {
				vec.AddScaled(c.state, c.state, weight, c.values[i*len(c.state):][:len(c.state)])
			}
		}
	}
	c.perron = c.state[own]
}
