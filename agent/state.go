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
		Residual: slices.Clone(a.residual), Rate: a.rate, StepScale: a.stepScale, Distortion: a.distortion,
		Down: a.down, Joining: a.joining, JoiningUntil: a.joiningUntil,
	}
	a.origin.Save(state)
	for _, p := range a.peers {
		saved := &messages.PeerState{
			HeardAt: p.heardAt, AskedAt: p.askedAt, LeftOut: p.leftOut, Owed: p.owed, OwedFrom: p.owedFrom, OwedWhole: p.owedWhole,
		}
		p.Save(saved)
		state.Peers = append(state.Peers, saved)
	}
	return state
}

// Restore takes up what Save returned, in an agent fresh from the same setup.
func (a *Agent) Restore(state *messages.AgentState) error {
	if len(state.Vectors) != len(a.vectors) || len(state.Estimate) != len(a.w) || len(state.Peers) != len(a.peers) ||
		state.Summed > 0 && len(state.Sum) != len(a.w) || len(state.Residual) > 0 && len(state.Residual) != len(a.w) {
		return errors.New("it was saved by an agent with other links or another dimension")
	}
	copy(a.vectors, state.Vectors)
	copy(a.w, state.Estimate)
	if a.summed = state.Summed; a.summed > 0 {
		a.sum = slices.Clone(state.Sum)
	}
	a.residual, a.stepScale, a.distortion = append([]float64(nil), state.Residual...), state.StepScale, state.Distortion
	a.down, a.joining, a.joiningUntil = state.Down, state.Joining, state.JoiningUntil
	a.SetRate(state.Rate)
	a.origin.Restore(state, len(a.w))
	for i, saved := range state.Peers {
		p := &a.peers[i]
		p.Restore(saved)
		p.heardAt, p.askedAt, p.leftOut = saved.HeardAt, saved.AskedAt, saved.LeftOut
		p.owed, p.owedFrom, p.owedWhole = saved.Owed, saved.OwedFrom, saved.OwedWhole
	}
	a.owing = true
	a.reweigh()
	return nil
}
