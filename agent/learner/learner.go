// Package learner embeds one agent of a stream in a program. It learns the model
// y = intercept + coefficients·x from its own samples and from its neighbours' messages,
// by the code that `actc node` runs, and needs no coordinator, goroutine or socket.
//
// The program brings the clock and the link, which may lose, repeat, reorder and damage
// packets. It calls [Learner.Learn] with each sample and [Learner.Receive] with each packet,
// and sends what [Learner.Send] returns. Packets are checked for damage but are not
// authenticated, so use a link that keeps strangers out.
package learner

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"actc/agent/compress"
	"actc/internal/online"
	"actc/internal/replica"
	"actc/messages"
)

const (
	maxFeatures  = 4095
	defaultQuiet = 2 * time.Second
)

// Config describes a learner. Only Features must be the same for all.
type Config struct {
	// ID tells the learner from all others, and is not negative. One below 128 takes the fewest bytes.
	ID int
	// Neighbours are the IDs of those that it exchanges packets with. Each must name it in turn.
	Neighbours []int
	// Features is the length of x.
	Features int
	// Period is the samples between two packets. The default is 3.5 for each coefficient,
	// and at least 12.
	Period int
	// Quiet is how long it waits, once samples have stopped, before each last word. It should
	// exceed the link's round trip; the default is 2 s.
	Quiet time.Duration
}

// A Packet is for one neighbour, or for All. Others that get it too take no harm, so a
// radio or a broker may give every packet to everyone.
type Packet struct {
	To   int
	Data []byte
}

// All stands for every neighbour.
const All = -1

// A Learner is one agent. It is not safe for concurrent use.
type Learner struct {
	config online.Config
	agent  *online.Agent
}

// New returns a learner with no model. It has one as soon as it hears a neighbour that
// has, or else after 100 samples, or four for each coefficient if that is more.
func New(c Config) (*Learner, error) {
	ids := slices.Sorted(slices.Values(append([]int{c.ID}, c.Neighbours...)))
	switch {
	case c.Features < 1 || c.Features > maxFeatures:
		return nil, fmt.Errorf("learner: Features is %d; it must be from 1 to %d", c.Features, maxFeatures)
	case ids[0] < 0 || int64(ids[len(ids)-1]) > math.MaxInt32 || len(slices.Compact(ids)) <= len(c.Neighbours):
		return nil, fmt.Errorf("learner: ID is %d and Neighbours %v; they must all differ, and be from 0 to %d", c.ID, c.Neighbours, math.MaxInt32)
	case c.Period < 0 || c.Quiet < 0:
		return nil, fmt.Errorf("learner: Period is %d and Quiet %s; neither may be negative", c.Period, c.Quiet)
	}
	dimension, agents := c.Features+1, len(c.Neighbours)+1
	codec, rate := compress.Dithered{}, online.DitheredRate(dimension)
	config := online.Config{
		ID: uint32(c.ID), Features: c.Features, Metropolis: true, Agents: agents,
		Gain: online.Gain(agents, dimension), Period: cmp.Or(c.Period, online.Period(dimension)), Quiet: cmp.Or(c.Quiet, defaultQuiet),
		Voice:     online.Voice{Name: codec.Name(), Codec: codec, Rate: uint32(rate), Error: codec.Cost(dimension, rate).Error},
		Codec:     func(name string) (replica.Codec, error) { return compress.Named(name) },
		Incidents: new(messages.Incidents),
	}
	for _, id := range c.Neighbours {
		config.Peers = append(config.Peers, online.Peer{ID: uint32(id), Weight: 1 / float64(agents), Listens: true})
	}
	return &Learner{config: config, agent: online.New(config)}, nil
}

// Learn takes one sample, in any units. One that the model cannot explain has little
// effect, unless more of its kind follow. The error is for an x of the wrong length, or
// a value that is not a number within 1e100; such a sample is passed over.
func (l *Learner) Learn(x []float64, y float64) error {
	switch {
	case len(x) != l.config.Features:
		return fmt.Errorf("learner: the sample has %d features, not %d", len(x), l.config.Features)
	case !online.Usable(x, y):
		return errors.New("learner: the sample holds a value that is not a number within 1e100")
	}
	l.agent.Learn(x, y)
	return nil
}

// Predict returns the model's y for x. It is not ok before there is a model, or for an x of the wrong length.
func (l *Learner) Predict(x []float64) (y float64, ok bool) {
	linear, ok := l.agent.Model()
	if !ok || len(x) != l.config.Features {
		return 0, false
	}
	return linear.At(x), true
}

// Coefficients returns the model, in the units of the samples. They are nil before there is one.
func (l *Learner) Coefficients() (coefficients []float64, intercept float64) {
	linear, _ := l.agent.Model()
	return linear.Coefficients, linear.Intercept
}

// Send returns the packets that are due, which are the caller's to keep. Call it at the
// start, after Learn or Receive, and at next, or simply about once a second. If next is
// zero, the learner stays silent until it gets a sample or a packet.
func (l *Learner) Send(now time.Time) (packets []Packet, next time.Time) {
	sent, wait := l.agent.Speak(now)
	for _, s := range sent {
		packet := Packet{To: All, Data: s.Bytes}
		if s.Peer != online.Broadcast {
			packet.To = int(l.config.Peers[s.Peer].ID)
		}
		packets = append(packets, packet)
	}
	if wait != online.Never {
		next = now.Add(wait)
	}
	return packets, next
}

// Receive takes the Data of a packet, and does not keep the slice. The error only informs:
// a packet that cannot be used changes nothing, and what it held is asked for again.
func (l *Learner) Receive(data []byte) error {
	if err := l.agent.Hear(data); err != nil {
		return fmt.Errorf("learner: %w", err)
	}
	return nil
}
