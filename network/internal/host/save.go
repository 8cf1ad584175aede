package host

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"

	"actc/messages"
	"actc/network/internal/checkpoint"
	"actc/network/internal/timing"
)

// spareCheckpoints is one more than the coordinator keeps, since the newest here may
// never have been committed there.
const spareCheckpoints = 2

// checkpointName is a series and a place in it. It comes off the wire, so it must not be a path.
var checkpointName = regexp.MustCompile(`^([0-9a-f]{1,64}-)[0-9-]{0,64}$`)

// fileName returns a checkpoint's name on this host's disk, and the prefix of its series.
func (h *host) fileName(name string) (file, series string, err error) {
	match := checkpointName.FindStringSubmatch(name)
	if match == nil {
		return "", "", fmt.Errorf("%q is not the name of a checkpoint", name)
	}
	own := fmt.Sprintf("host%d-", h.index+1)
	return own + name, own + match[1], nil
}

// save writes the agents' state to disk if the host has a folder that takes it, and
// otherwise hands it to the coordinator.
func (h *host) save(name string) (*messages.Saved, error) {
	state := new(messages.HostState)
	for i := range h.shard.members {
		state.Agents = append(state.Agents, h.shard.members[i].actor.Agent.Save())
	}
	for i := range h.shard.links {
		if line := h.shard.links[i].line; line != nil {
			for _, held := range line.Held() {
				state.Delayed = append(state.Delayed, &messages.Delayed{Link: uint32(i), Due: held.Due, Message: held.Message})
			}
		}
	}
	if h.StateDir == "" {
		return &messages.Saved{State: state}, nil
	}
	file, series, err := h.fileName(name)
	if err != nil {
		return nil, err
	}
	err = h.onDisk(timing.Write(state.SizeVT()), func() error {
		err := checkpoint.Write(h.StateDir, file, state)
		if err == nil {
			checkpoint.Prune(h.StateDir, series, file, spareCheckpoints)
		}
		return err
	})
	if err != nil {
		h.Log(fmt.Sprintf("%v; the coordinator keeps this checkpoint instead", err))
		return &messages.Saved{State: state}, nil
	}
	return &messages.Saved{Name: name}, nil
}

func (h *host) forget(name string) error {
	_, series, err := h.fileName(name)
	if err == nil && h.StateDir != "" {
		_ = h.onDisk(timing.Write(0), func() error { // files that stay do no harm
			checkpoint.Prune(h.StateDir, series, "", 0)
			return nil
		})
	}
	return err
}

// onDisk waits for a job no longer than the limit, and starts none while an earlier one hangs.
func (h *host) onDisk(limit time.Duration, job func() error) error {
	if h.writing != nil {
		select {
		case <-h.writing:
		default:
			return fmt.Errorf("the disk of %s still does not answer", h.StateDir)
		}
	}
	var err error
	done := make(chan struct{})
	h.writing = done
	go func() {
		defer close(done)
		err = job()
	}()
	select {
	case <-done:
		return err
	case <-time.After(limit):
		return fmt.Errorf("the disk of %s has not answered in %s", h.StateDir, limit.Round(time.Second))
	}
}

func (h *host) restore(saved *messages.Saved) error {
	state := saved.State
	if saved.Name != "" {
		if h.StateDir == "" {
			return errors.New("its part of the checkpoint is on its own disk; start the node with the same --state as before")
		}
		file, _, err := h.fileName(saved.Name)
		if err != nil {
			return err
		}
		state = new(messages.HostState)
		if err := checkpoint.Read(h.StateDir, file, state); err != nil {
			return err
		}
	}
	s := h.shard
	stray := func(held *messages.Delayed) bool {
		return held.Link >= uint32(len(s.links)) || s.links[held.Link].line == nil
	}
	if len(state.GetAgents()) != len(s.members) || slices.ContainsFunc(state.GetDelayed(), stray) {
		return fmt.Errorf("the checkpoint holds %d agents for it, not these %d; resume with the same --hosts, in the same order",
			len(state.GetAgents()), len(s.members))
	}
	for i, own := range state.GetAgents() {
		if err := s.members[i].actor.Agent.Restore(own); err != nil {
			return fmt.Errorf("the checkpoint does not fit: %w", err)
		}
	}
	for _, held := range state.GetDelayed() {
		s.links[held.Link].line.Hold(held.Message, held.Due)
	}
	return nil
}
