package outlier

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"actc/internal/model"
	"actc/internal/vec"
	"actc/messages"
)

// MaxNamed is the most outliers that an agent describes, and that a search returns.
const MaxNamed = 3

// A Judge applies a screen to rows, on their host. It is not for concurrent use.
type Judge struct {
	screen  *messages.Screen
	scaling *model.Scaling // of the trusted rows; nil if the bands are ranges
	rows    float64
	u       []float64
}

// NewJudge checks a screen, which may have come from another host. A nil one passes every row.
func NewJudge(screen *messages.Screen, agents, features int) (*Judge, error) {
	j := &Judge{screen: screen, u: make([]float64, features+1)}
	if screen == nil {
		return j, nil
	}
	ranged := len(screen.Trusted) == 0
	unsound := func(b *messages.Band) bool {
		if ranged {
			return len(b.GetLow()) != features+1 || len(b.GetHigh()) != features+1
		}
		return len(b.GetModel()) != features+1
	}
	trusted, ok := model.Unpack(screen.Trusted, features)
	if !ok && !ranged || len(screen.Bands) != 1 && len(screen.Bands) != agents || slices.ContainsFunc(screen.Bands, unsound) {
		return nil, errors.New("the order's screen for outliers does not fit its agents and features")
	}
	if !ranged {
		j.scaling, j.rows = trusted.Scaling(), float64(trusted.Rows)
	}
	return j, nil
}

func (j *Judge) band(agent int) *messages.Band {
	return j.screen.Bands[min(agent, len(j.screen.Bands)-1)]
}

// Passes reports whether a row of the host's agent counts.
func (j *Judge) Passes(agent int, x []float64, y float64) bool {
	if j.screen == nil {
		return true
	}
	band := j.band(agent)
	if j.scaling == nil {
		for i, value := range x {
			if value < band.Low[i] || value > band.High[i] {
				return false
			}
		}
		return band.Low[len(x)] <= y && y <= band.High[len(x)]
	}
	residual := y - model.AsLinear(band.Model).At(x)
	if j.screen.MaxLeverage > 0 {
		return residual*residual <= band.Tolerance && j.leverage(x) <= j.screen.MaxLeverage
	}
	return residual*residual <= band.Tolerance || residual*residual <= band.Tolerance+band.Widening*j.leverage(x)
}

// leverage is the variance of the prediction at x, over that of the noise. It is infinite if x varies
// a column that the trusted rows do not, since they cannot say what that should do.
func (j *Judge) leverage(x []float64) float64 {
	for i, gain := range j.scaling.Gains {
		if mean := j.scaling.Means[i]; gain == 0 && math.Abs(x[i]-mean) > 1e-12*math.Abs(mean) {
			return math.Inf(1)
		}
	}
	j.scaling.Apply(x, 0, j.u)
	return vec.Dot(j.u, j.u) / j.rows
}

// Describe names the cell to blame for a row that has failed, but not its file and line. That is the most
// unusual one among the target and the features whose usual value would mend most of the residual.
// It returns nil under a screen that only looks for rows to trust.
func (j *Judge) Describe(agent int, x []float64, y float64) *messages.Outlier {
	if j.scaling == nil || j.screen.MaxLeverage > 0 {
		return nil
	}
	const unusual = 3 // standard deviations
	fit, leverage := model.AsLinear(j.band(agent).Model), j.leverage(x)
	residual := y - fit.At(x)
	o := &messages.Outlier{
		Column: uint32(len(x)), Value: y, Expected: fit.At(x),
		Leverage: leverage, Influence: math.Abs(residual) * math.Sqrt(leverage) / (1 + leverage),
	}
	farthest := max(unusual, math.Abs(y-j.scaling.TargetMean)/j.scaling.TargetDeviation)
	for i, mean := range j.scaling.Means {
		mended := residual + fit.Coefficients[i]*(x[i]-mean)
		if distance := math.Abs(x[i]-mean) * j.scaling.Gains[i]; distance > farthest && 2*math.Abs(mended) < math.Abs(residual) {
			farthest, o.Column, o.Value, o.Expected = distance, uint32(i), x[i], mean
		}
	}
	return o
}

// Worst adds outliers to a list of the most influential. Nil ones are passed over.
func Worst(worst []*messages.Outlier, more ...*messages.Outlier) []*messages.Outlier {
	worst = slices.DeleteFunc(append(worst, more...), func(o *messages.Outlier) bool { return o == nil })
	slices.SortStableFunc(worst, func(a, b *messages.Outlier) int { return cmp.Compare(b.Influence, a.Influence) })
	return worst[:min(len(worst), MaxNamed)]
}
