package coordinator

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"actc/internal/lists"
	"actc/internal/vec"
	"actc/messages"
	"actc/network/internal/ledger"
	"actc/network/internal/source"
)

// Finish ends a run whose Drive returned nil. It works out what is wanted of the final estimates,
// so that only the first run's need be kept.
func (c *Coordinator) Finish() error {
	if err := c.Collect(Booked); err != nil {
		return err
	}
	if err := c.checkWhole(); err != nil {
		return err
	}
	run := c.Run
	hash := sha256.New()
	var bytes []byte
	for estimate := range slices.Chunk(run.Estimates, c.Dimension) {
		bytes = bytes[:0]
		for _, v := range estimate {
			bytes = binary.LittleEndian.AppendUint64(bytes, math.Float64bits(v))
		}
		hash.Write(bytes)
	}
	run.Digest = hash.Sum(nil)
	if c.Truth != nil && run.DivergedAt == 0 {
		truth := source.NewWalk(c.Truth.Walk, c.Seed, run.Number).At(int(run.Iteration))
		run.Correlation = correlation(run.Estimates, truth, run.Down)
	}
	if run.Number > 0 {
		run.Estimates = nil
	}
	return nil
}

// checkWhole fails a run whose network fell into parts although its hosts live. The algorithm is meant
// to outlast a dead host, and the summary warns of that; but this is a fault of the deployment.
func (c *Coordinator) checkWhole() error {
	cutOff := func(k int) bool { return c.Session.CutOff(int(c.HostOf[k])) }
	first := slices.IndexFunc(c.Members, func(members []int) bool { return len(members) > 0 && cutOff(members[0]) })
	if first < 0 {
		return nil
	}
	parts := c.Graph.Components(func(from, to int) bool { return !cutOff(from) && !cutOff(to) })
	if parts = slices.DeleteFunc(parts, func(part []int) bool { return cutOff(part[0]) }); len(parts) < 2 {
		return nil
	}
	return fmt.Errorf("the network has split into %d parts, which learnt different models, because host %s and another could not reach "+
		"each other; open the way between them, and run again", len(parts), c.HostName(first))
}

// FlushTrace writes out the rest of the trace, however the run has ended.
func (c *Coordinator) FlushTrace() error { return c.trace.Flush() }

// correlation is the mean cosine between two live agents' errors. The sum over all pairs
// is the squared length of the sum of the unit errors, less one for each agent.
func correlation(estimates, truth []float64, down []bool) *float64 {
	m, n := len(truth), 0.0
	sum, gap := make([]float64, m), make([]float64, m)
	for k := range down {
		vec.Sub(gap, estimates[k*m:][:m], truth)
		if length := math.Sqrt(vec.Dot(gap, gap)); !down[k] && length > 0 {
			vec.AddScaled(sum, sum, 1/length, gap)
			n++
		}
	}
	if n < 2 {
		return nil
	}
	return new((vec.Dot(sum, sum) - n) / (n * (n - 1)))
}

// Merge adds a finished run to its variant's total.
func Merge(total *messages.Total, run *messages.Run) {
	total.Warnings = lists.AppendOnce(total.Warnings, run.Warnings...)
	room := max(maxHostEvents-len(total.HostEvents), 0)
	total.HostEvents = append(total.HostEvents, run.HostEvents[:min(len(run.HostEvents), room)]...)
	if run.DivergedAt > 0 {
		total.Diverged = run
		return
	}
	if total.Runs++; total.First == nil {
		total.First, total.Tally, run.Tally = run, run.Tally, nil
	} else {
		ledger.Merge(total.Tally, run.Tally)
	}
	digest := sha256.Sum256(append(total.Digest, run.Digest...))
	total.Digest = digest[:]
	if run.Correlation != nil {
		total.CorrelationSum += *run.Correlation
		total.CorrelationCount++
	}
}
