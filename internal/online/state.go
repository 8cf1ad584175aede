package online

import (
	"errors"
	"fmt"
	"slices"

	"actc/messages"
)

var errState = errors.New("its numbers do not fit together")

// Save returns what the agent has learnt. What it knows of its neighbours it will ask for again.
func (a *Agent) Save() *messages.LearnerState {
	state := &messages.LearnerState{Features: uint32(a.config.Features), Number: a.origin.Number}
	if a.filter != nil {
		state.Filter = a.filter.save()
	}
	for _, r := range a.warmup {
		state.Warmup = append(append(state.Warmup, r.X...), r.Y)
	}
	return state
}

// Restore takes up what Save returned, in a new agent. Its links may have changed.
func (a *Agent) Restore(state *messages.LearnerState) error {
	c := a.config
	switch {
	case state.Features != uint32(c.Features):
		return fmt.Errorf("it has %d features, not %d", state.Features, c.Features)
	case len(state.Warmup)%len(a.q) != 0 || !Usable(state.Warmup, 0):
		return errState
	case state.Filter != nil:
		f, err := restoreFilter(state.Filter, c.Features, c.Gain, c.Agents, c.ID)
		if err != nil {
			return err
		}
		a.filter = f
	}
	for row := range slices.Chunk(state.Warmup, len(a.q)) {
		a.Learn(row[:c.Features], row[c.Features])
	}
	a.origin.Number, a.restoredAt = state.Number, state.Number
	return nil
}

func (f *Filter) save() *messages.FilterState {
	return &messages.FilterState{
		Epoch: f.basis.name.epoch, Scaling: f.basis.packed, Previous: f.previous.Pack(), Recent: f.recent.Pack(),
		Estimate: slices.Clone(f.w), Noise: f.noise, Rest: f.rest, NextRest: f.nextRest,
	}
}

func restoreFilter(state *messages.FilterState, features int, gain float64, agents int, id uint32) (*Filter, error) {
	b := UnpackBasis(state.GetEpoch(), state.GetScaling(), features)
	previous, previousOK := unpack(state.GetPrevious(), features)
	recent, recentOK := unpack(state.GetRecent(), features)
	if b == nil || !previousOK || !recentOK || len(state.Estimate) != features+1 || !sound(state.Estimate) || state.Noise <= 0 || !finite(state.Noise) {
		return nil, errState
	}
	f := newFilter(b, b.fit, gain, agents, id)
	copy(f.w, state.Estimate)
	f.noise, f.previous, f.recent, f.rest, f.nextRest = state.Noise, previous, recent, state.Rest, state.NextRest
	if previous.Rows > 0 {
		f.due = f.block
	}
	return f, nil
}
