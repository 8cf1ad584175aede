package network

import (
	"crypto/sha256"
	"encoding/binary"
	"math"

	"actc/internal/vec"
	"actc/messages"
	"actc/network/internal/ledger"
	"actc/network/internal/source"
)

// seal works out what is wanted of the final estimates, so that they need not be kept.
func (c *coordinator) seal() {
	run := c.run
	hash := sha256.New()
	_ = binary.Write(hash, binary.LittleEndian, run.Estimates) // a hash takes any bytes
	run.Digest = hash.Sum(nil)
	if c.knowsTruth() && run.DivergedAt == 0 {
		truth := source.NewWalk(c.synthetic.truth, c.seed, run.Number).At(int(run.Iteration))
		run.Correlation = correlation(run.Estimates, truth, run.Down)
	}
	if run.Number > 0 {
		run.Estimates = nil
	}
}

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

// merge adds a finished run to its variant's total.
func merge(total *messages.Total, run *messages.Run) {
	total.Warnings = appendOnce(total.Warnings, run.Warnings...)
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
