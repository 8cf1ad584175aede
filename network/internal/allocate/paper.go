package allocate

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// wholeSlack keeps a rate that is whole but for rounding from being floored to the one below.
const wholeSlack = 1e-9

// kkt solves the paper's problem over the reals, then floors.
func (p Problem) kkt() []int {
	relaxed := p.kktOverReals()
	if rates := floor(relaxed, wholeSlack); p.cost(rates) <= p.allowance() {
		return rates
	}
	return floor(relaxed, 0)
}

// kktOverReals minimises the sum of pi_k² d_k omega(x_k) over real x_k in their
// boxes. By the KKT conditions each x_k is the point at which its term falls at
// the common slope lambda_0, clipped; lambda_0 is the one that spends the budget.
func (p Problem) kktOverReals() []float64 {
	stationary := math.Sqrt // sparsifier: omega = M/x - 1
	if isQuantizer(p.Agents[0].Codec) {
		stationary = quantizerStationary
	}
	worth, size := p.worth(), p.sizeOfRate()
	relaxed := make([]float64, len(p.Agents))
	fits := func(logLambda float64) bool {
		lambda, spent := math.Exp(logLambda), 0.0
		for k, a := range p.Agents {
			relaxed[k] = p.clip(a, stationary(worth[k]/lambda))
			spent += p.price(a) * size(relaxed[k])
		}
		return spent <= p.allowance()
	}
	fits(boundary(logSlopeRange, -logSlopeRange, fits))
	return relaxed
}

// quantizerStationary solves (2^x - 1)³ / 2^x = t, the condition for
// omega = M/(2^x - 1)², as the cubic y³ = t(y + 1) in y = 2^x - 1.
func quantizerStationary(t float64) float64 {
	scale, z := 2*math.Sqrt(t/3), 1.5*math.Sqrt(3/t)
	if z <= 1 {
		return math.Log2(1 + scale*math.Cos(math.Acos(z)/3))
	}
	return math.Log2(1 + scale*math.Cosh(math.Acosh(z)/3))
}

// closedForm is the paper's x_k = X/N + log2(pi_k/pi_av) + log2(d_k/d_av)/2,
// clipped and floored. Raising rates to their minimum can break the budget;
// then all are lowered alike until they fit. A budget in bits has no X/N, so
// there the rates are as high as fits.
func (p Problem) closedForm() []int {
	offsets := p.worth()
	for k, w := range offsets {
		offsets[k] = math.Log2(w) / 2
	}
	rates, size := make([]int, len(p.Agents)), p.sizeOfRate()
	fits := func(level float64) bool {
		var spent float64
		for k, a := range p.Agents {
			rates[k] = int(p.clip(a, level+offsets[k]+wholeSlack))
			spent += p.price(a) * size(float64(rates[k]))
		}
		return spent <= p.allowance()
	}
	level := float64(logSlopeRange)
	if !p.InBits {
		level = min(level, (p.Budget-floats.Sum(offsets))/float64(len(offsets)))
	}
	if !fits(level) {
		fits(boundary(-logSlopeRange, level, fits))
	}
	return rates
}

// worth returns the paper's weights pi_k² d_k, for each unit of budget.
func (p Problem) worth() []float64 {
	perron, worth := p.estimates()
	for k, a := range p.Agents {
		worth[k] *= perron[k] * perron[k] / max(p.price(a), 1)
	}
	return worth
}

func (p Problem) clip(a Agent, rate float64) float64 {
	lowest, highest := p.box(a)
	return min(max(rate, float64(lowest)), float64(highest))
}

// sizeOfRate returns the size of a message by rate, for the one codec that all
// agents use. Between whole rates it interpolates.
func (p Problem) sizeOfRate() func(rate float64) float64 {
	lowest, highest := p.Agents[0].Codec.Rates(p.Dimension)
	sizes := make([]float64, highest+2)
	for rate := lowest; rate <= highest; rate++ {
		sizes[rate] = p.size(p.Agents[0], rate)
	}
	return func(rate float64) float64 {
		whole := int(rate)
		return sizes[whole] + (rate-float64(whole))*(sizes[whole+1]-sizes[whole])
	}
}

func floor(relaxed []float64, slack float64) []int {
	rates := make([]int, len(relaxed))
	for k, x := range relaxed {
		rates[k] = int(x + slack)
	}
	return rates
}
