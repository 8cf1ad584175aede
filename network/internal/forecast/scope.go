package forecast

import (
	"actc/agent/compress"
	"actc/network/internal/theory"
)

// unrepaired names faults that may spoil copies for good, so that a forecast without them is no guide.
func (p *Predictor) unrepaired() string {
	if p.Bare && p.Strategy.Compresses() && len(p.Faults) > 0 {
		return "faults without repair"
	}
	return ""
}

func noTheory(reason string) string {
	return "there is no prediction and there are no bounds: theory does not cover " + reason
}

// leftOut names what the scenario adds to a setting that theory covers.
func (p *Predictor) leftOut() string {
	switch truth := p.Truth.Walk; {
	case len(p.Faults) > 0:
		return "faults"
	case truth.Drift > 0 || len(truth.Jumps) > 0:
		return "a moving model"
	}
	return ""
}

const noBounds = "there are no bounds: agents learn alone for so long that Theorem 1 does not hold"

// outlastsBounds reports a period that takes the error below the lower bound, as one does
// that shields quiet agents from a noisy hub.
func (p *Predictor) outlastsBounds(prediction *theory.Prediction, lowerDB *float64) bool {
	return p.Period > 1 && prediction.Stable && lowerDB != nil && decibels(prediction.SteadyMSE) < *lowerDB
}

// rough warns of a quantizer with so few levels that its error depends on the direction of its
// input, where that input is far from white.
func (p *Predictor) rough(rates []int) []string {
	const coarse, uneven = 0.4, 1.35
	problem := p.problem()
	for k, cost := range p.Costs(rates) {
		if _, ok := p.Codecs[k].(compress.Quantizer); ok && cost.Error > coarse && problem.Unevenness(k) > uneven {
			return []string{"the prediction may be off by 1 dB or so: the quantizer is coarse, and the regressors are far from white"}
		}
	}
	return nil
}
