package agent

import (
	"errors"
	"slices"

	"actc/messages"
)

// Save returns all that the agent needs to go on from the end of an iteration.
func (a *Agent) Save() *messages.AgentState {
	state := &messages.AgentState{
		Vectors: slices.Clone(a.vectors), Estimate: slices.Clone(a.w), Sum: slices.Clone(a.sum), Summed: a.summed,
		Iteration: a.iteration, Rate: a.rate, StepScale: a.stepScale, Distortion: a.distortion,
		Down: a.down, Joining: a.joining, JoiningUntil: a.joiningUntil, HistoryBase: a.history.base,
	}
	for _, r := range a.history.entries {
		state.History = append(state.History, &messages.Remembered{Iteration: r.Iteration, Rate: r.Rate, Payload: slices.Clone(r.Payload)})
	}
	for _, p := range a.peers {
		state.Peers = append(state.Peers, &messages.PeerState{
			Position: p.position, HeardAt: p.heardAt, AskedAt: p.askedAt, LeftOut: p.leftOut,
			Gap: p.gap, Distrust: p.distrust, Owed: p.owed, OwedFrom: p.owedFrom, OwedWhole: p.owedWhole,
		})
	}
	return state
}

// Restore takes up what Save returned, in an agent fresh from the same setup.
func (a *Agent) Restore(state *messages.AgentState) error {
	if len(state.Vectors) != len(a.vectors) || len(state.Estimate) != len(a.w) || len(state.Peers) != len(a.peers) ||
		state.Summed > 0 && len(state.Sum) != len(a.w) {
		return errors.New("it was saved by an agent with other links or another dimension")
	}
	copy(a.vectors, state.Vectors)
	copy(a.w, state.Estimate)
	if a.summed = state.Summed; a.summed > 0 {
		a.sum = slices.Clone(state.Sum)
	}
	a.iteration, a.rate, a.stepScale, a.distortion = state.Iteration, state.Rate, state.StepScale, state.Distortion
	a.down, a.joining, a.joiningUntil = state.Down, state.Joining, state.JoiningUntil
	a.history = history{base: state.HistoryBase}
	for _, r := range state.History {
		a.history.add(r.Iteration, r.Rate, r.Payload, 8*a.dimension)
	}
	for i, saved := range state.Peers {
		p := &a.peers[i]
		p.position, p.heardAt, p.askedAt, p.leftOut = saved.Position, saved.HeardAt, saved.AskedAt, saved.LeftOut
		p.gap, p.distrust, p.owed, p.owedFrom, p.owedWhole = saved.Gap, saved.Distrust, saved.Owed, saved.OwedFrom, saved.OwedWhole
	}
	a.owing = true
	a.reweigh()
	return nil
}
