package agent

import (
	"math"

	"actc/internal/replica"
	"actc/internal/vec"
	"actc/messages"
)

// learn opens an iteration, and reports whether it is a round. If it is, the agent must
// speak, hear and settle before it is measured.
func (a *Agent) learn(iteration uint32, condition Condition) (round bool) {
	a.now, a.round, a.surprise = iteration, iteration/a.period, -1
	if condition&Reborn != 0 {
		a.reset(true)
	}
	a.down = condition&Down != 0 || a.divergedAt > 0
	if a.idle = a.down || a.joining || condition&Idle != 0; !a.idle {
		a.adapt()
	}
	return a.round*a.period == iteration
}

// adapt takes the LMS step psi = w + 2 mu u (d - u·w), and leaves psi in w.
func (a *Agent) adapt() {
	u := a.scratch
	d, ok := a.source.Sample(int(a.now), u)
	if !ok {
		a.distortion *= 1 - a.smoothing
		return
	}
	gain := 2 * a.step * a.stepScale
	if a.rules.Decay != 0 {
		gain *= math.Exp(-a.rules.Decay * float64(a.now))
	}
	power := vec.Dot(u, u)
	if a.rules.Normalised {
		gain /= 1 + gain*power
	}
	residual := d - vec.Dot(u, a.w)
	gain *= residual
	vec.AddScaled(a.w, a.w, gain, u)
	a.surprise = residual * residual
	a.distortion += a.smoothing * (gain*gain*power - a.distortion)
}

// speak returns what to send in a round.
func (a *Agent) speak() []Sent {
	a.sent, a.wire = a.sent[:0], a.wire[:0]
	if a.owing && !a.down {
		a.repair()
	}
	if a.idle {
		return a.sent
	}
	q, x := a.vector(0), a.scratch
	a.strategy.method.offer(x, &a.estimates)
	m := a.protocol.Advance(&a.origin, q, x, a.round, a.rate)
	if m == nil {
		a.divergedAt = a.now // only a vector beyond float32 fails to decode
		return a.sent
	}
	a.strategy.method.spoke(a.protocol.Decoded(), &a.estimates)
	a.recent.note(m, a.send(Broadcast, m), q)
	return a.sent
}

// send encodes a message.
func (a *Agent) send(to int, m *messages.Message) []byte {
	start := len(a.wire)
	a.wire = a.protocol.Append(a.wire, m, a.round)
	a.sent = append(a.sent, Sent{Peer: to, Kind: m.Kind, Rate: m.Rate, PayloadBytes: len(m.Payload), Bytes: a.wire[start:]})
	return a.wire[start:]
}

// hear takes one encoded message from a peer. No bytes can harm the agent.
func (a *Agent) hear(from int, encoded []byte) {
	if a.down {
		return
	}
	p := &a.peers[from]
	if known, base := a.recent.find(p.ID, a.round, encoded, len(a.w)); known != nil && p.heard() && !a.rules.Bare &&
		p.Position < a.round && a.protocol.Follows(&p.Copy, base) {
		p.Adopt(a.vector(p.row), known, a.round)
		p.heardAt = a.round
	} else if !a.protocol.Parse(&a.in, encoded, p.ID, a.round) || !a.accept(from, &a.in, encoded) {
		a.incidents.Rejected++
	}
}

// accept reports whether a message was sound, even if it was of no use.
func (a *Agent) accept(from int, m *messages.Message, encoded []byte) bool {
	p := &a.peers[from]
	switch {
	case m.Kind == messages.Kind_KIND_CONSENSUS:
		return a.consensus.hear(from, m)
	case m.Kind == messages.Kind_KIND_REQUEST:
		return !a.rules.Bare && a.setup.Listens[from] && a.noteRequest(p, m)
	case !p.heard():
		return false
	case a.rules.Bare:
		p.Position = m.Iteration
		return a.protocol.Apply(a.vector(p.row), a.vector(p.row), &p.Sender, m.Iteration, m.Rate, m.Payload)
	case m.Iteration > a.round:
		return false
	}
	outcome := a.protocol.Update(&p.Copy, a.vector(p.row), m)
	switch outcome {
	case replica.Advanced:
		p.heardAt = a.round
		a.recent.note(m, encoded, a.vector(p.row))
	case replica.Repaired:
		p.heardAt = a.round
		a.incidents.Repaired++
	default:
		a.owing = a.owing || p.Gap
	}
	return outcome != replica.Unsound
}

// settle closes a round by combining.
func (a *Agent) settle() {
	if a.down || a.divergedAt > 0 {
		return
	}
	a.review()
	if !a.joining || a.join() {
		a.strategy.method.combine(&a.estimates, a.rules.Zeta, a.scratch)
	}
}

// measure closes an iteration, and returns the squared error. It is negative if there is
// none to report.
func (a *Agent) measure() float64 {
	if a.down || a.joining || a.divergedAt > 0 {
		return -1
	}
	if from := a.rules.AverageFrom; from > 0 && a.now >= from {
		if a.sum == nil {
			a.sum = make([]float64, len(a.w))
		}
		vec.AddScaled(a.sum, a.sum, 1, a.w)
		a.summed++
	}
	squaredError := a.surprise
	if a.truth != nil {
		squaredError = vec.Distance2(a.w, a.truth(int(a.now)))
	}
	if !(squaredError <= a.rules.ErrorLimit) { // so that NaN is caught too
		a.divergedAt = a.now
		return -1
	}
	return squaredError
}
