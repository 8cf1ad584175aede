package coordinator

import (
	"context"
	"slices"

	"actc/internal/lists"
)

// react estimates the Perron vector if the network has changed, and then reallocates if
// that is due or was done for the old network. A run that has no use for the estimate
// skips it, unless it is the one that is reported. To react twice, as after a resume, changes nothing.
func (c *Coordinator) react(ctx context.Context) error {
	run, now := c.Run, int(c.Run.Iteration)
	if run.DivergedAt > 0 || c.Strategy.Silent {
		return nil
	}
	weights := c.workload.Weights()
	changed := !run.PerronCurrent && (c.Allocation != nil || weights != nil || run.Number == 0)
	if changed {
		if err := c.estimatePerron(ctx); err != nil {
			return err
		}
		if weights != nil {
			run.StepScales, run.Retune = stepScales(weights, run.Perron, run.Down), true
		}
	}
	due := c.Allocation.Next(now-1) == now || changed && len(run.ReallocatedAt) > 0
	if !due || now == c.Iterations {
		return nil
	}
	solved, err := c.Allocation.Solve(run.Rates, run.Perron, run.Distortions, run.Down)
	if err != nil {
		c.Note(err.Error())
	}
	if solved && len(run.ReallocatedAt) < lists.MaxRecorded && !slices.Contains(run.ReallocatedAt, run.Iteration) {
		run.ReallocatedAt = append(run.ReallocatedAt, run.Iteration)
	}
	run.Retune = run.Retune || solved
	return nil
}

// stepScales returns weight_k / pi_k, with the weights summing to 1 over the live agents. With equal
// steps the network would weigh each agent's samples by its centrality.
func stepScales(weights, perron []float64, down []bool) []float64 {
	scales, total := slices.Clone(weights), 0.0
	for k, weight := range weights {
		if !down[k] {
			total += weight
		}
	}
	for k := range scales {
		if down[k] || perron[k] < 1e-12 || total == 0 {
			scales[k] = 1
		} else {
			scales[k] /= total * perron[k]
		}
	}
	return scales
}
