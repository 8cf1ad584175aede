package montecarlo

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"time"

	"actc/messages"
	"actc/network/internal/checkpoint"
	"actc/network/internal/input"
	"actc/network/internal/session"
)

const defaultCheckpointEvery = 2 * time.Second

// checkpoints writes the coordinator's checkpoints, and finds the one to resume from.
type checkpoints struct {
	pacer
	dir         string
	resume      bool
	found       []*messages.Checkpoint // sound ones not yet tried, the newest first
	fingerprint []byte
	finished    int // the runs that the newest checkpoint sums up
}

func newCheckpoints(o *Config) *checkpoints {
	k := &checkpoints{pacer: pacer{every: cmp.Or(o.CheckpointEvery, defaultCheckpointEvery)}, dir: o.CheckpointDir, resume: o.Resume}
	k.did(time.Now())
	return k
}

// read loads the checkpoints if the run is resumed, and names each damaged one.
func (k *checkpoints) read(warn func(string)) error {
	if !k.resume {
		return nil
	}
	names, err := checkpoint.Sound(k.dir, warn)
	for _, name := range names {
		saved := new(messages.Checkpoint)
		k.found, err = append(k.found, saved), cmp.Or(err, checkpoint.Read(k.dir, name, saved))
	}
	return input.Bad(err)
}

// lastRun is the first run as the newest checkpoint has it, if any.
func (k *checkpoints) lastRun() *messages.Run {
	if len(k.found) == 0 || len(k.found[0].Totals) == 0 {
		return nil
	}
	return cmp.Or(k.found[0].Totals[0].First, k.found[0].Totals[0].Diverged, k.found[0].Current)
}

func (k *checkpoints) hasSpare() bool { return len(k.found) > 0 }

// take returns the next checkpoint to try, or an empty one to start from.
func (k *checkpoints) take(fingerprint []byte, variants int) (*messages.Checkpoint, error) {
	k.fingerprint = fingerprint
	if len(k.found) == 0 {
		fresh := new(messages.Checkpoint)
		for range variants {
			fresh.Totals = append(fresh.Totals, new(messages.Total))
		}
		return fresh, nil
	}
	from := k.found[0]
	k.found = k.found[1:]
	if !bytes.Equal(from.Fingerprint, fingerprint) || len(from.Totals) != variants {
		return nil, input.Bad(fmt.Errorf("the checkpoint in %s is of another scenario, seed, number of runs or iterations, graph or data; "+
			"resume with the same flags and files as at the start, or start again without --resume", k.dir))
	}
	k.finished = int(from.Finished)
	return from, nil
}

func (k *checkpoints) series() string { return fmt.Sprintf("%x-", k.fingerprint[:4]) }

func (k *checkpoints) name(job int, iteration uint32) string {
	return fmt.Sprintf("%s%08d-%010d", k.series(), job, iteration)
}

// keep commits a checkpoint of the finished runs, and of the next if its hosts have saved it.
func (p *study) keep(current *messages.Run, hosts []*messages.Saved) error {
	k := p.checkpoints
	if k.dir == "" {
		return nil
	}
	name := k.name(p.merged, current.GetIteration())
	saved := &messages.Checkpoint{
		Fingerprint: k.fingerprint, Finished: uint64(p.merged), Totals: p.totals, Current: current, Hosts: hosts, Complete: p.merged == p.jobs,
	}
	if err := checkpoint.Write(k.dir, name, saved); err != nil {
		return err
	}
	k.finished = p.merged
	checkpoint.Prune(k.dir, k.series(), name, 1)
	checkpoint.KeepOnly(k.dir, k.series())
	return nil
}

// release commits the finished work, and lets the nodes delete their parts of older checkpoints.
func (p *study) release(s *session.Session) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.merged < p.jobs || p.checkpoints.dir == "" {
		return nil
	}
	if err := p.keep(nil, nil); err != nil {
		return err
	}
	// Every run is done, so a host that is lost now costs only some stale files.
	_, _ = s.Exchange(func(int) *messages.Order {
		return &messages.Order{Task: &messages.Order_Forget{Forget: p.checkpoints.series()}}
	})
	return nil
}

// fingerprint covers all that a resumed run must share with the one that was saved.
func (p *study) fingerprint() []byte {
	if p.checkpoints.dir == "" {
		return nil
	}
	state := []byte(p.text())
	for _, w := range p.workloads {
		e := w.Deployment()
		for k, heard := range e.Graph.In {
			state = append(state, e.Graph.Names[k]...)
			for _, link := range heard {
				// Rounded, so that another architecture's last bit is no change.
				state = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(state, uint32(link.From)), math.Float32bits(float32(link.Weight)))
			}
		}
		state = append(state, w.Identity()...)
	}
	sum := sha256.Sum256(state)
	return sum[:]
}
