package report

import (
	"math"
	"slices"

	"actc/cmd/actc/internal/report/chart"
	"actc/internal/lists"
	"actc/network"
)

var (
	iterationAxis = chart.Axis{Label: "Iteration", Zero: true, Whole: true, Tight: true}
	decibelAxis   = chart.Axis{Label: "Network MSE (dB)", MinSpan: 1}
)

// curveOf returns the curve of r, which may have no points.
func curveOf(r *network.Result) *network.Curve {
	if r.Curve == nil {
		return &network.Curve{}
	}
	return r.Curve
}

// A scale says how errors are shown: in dB where w_o is known, else as RMSE in the target's units.
type scale struct {
	prequential bool
	axis        chart.Axis
	// column and trendColumn head the values, and the trend, in a CSV file.
	column, trendColumn string
	of                  func(mse float64) float64
}

func scaleOf(results ...variant) scale {
	for _, r := range results {
		if curveOf(r.Result).Prequential {
			axis := chart.Axis{Label: "RMSE", Log: true}
			if r.Fit != nil && r.Target != "" {
				axis.Label = "RMSE of " + r.Target
			}
			return scale{true, axis, "rmse", "smoothed_rmse", math.Sqrt}
		}
	}
	return scale{false, decibelAxis, "mse_db", "mse_db", decibels}
}

// steadyAxis is for errors that have settled.
func (s scale) steadyAxis() chart.Axis {
	if !s.prequential {
		s.axis.Label = "Steady-state MSE (dB)"
	}
	return s.axis
}

// values returns the first n points of a curve on this scale.
func (s scale) values(mse []float64, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = s.of(at(mse, i))
	}
	return values
}

// trend returns the errors of c as they are drawn. A prequential curve has the noise of
// single samples, so each point is averaged with its neighbours: over a window that widens
// once the early fall is past, and only with those of its own size, so that a jump stays sharp.
func (s scale) trend(c *network.Curve) []float64 {
	n := len(c.Iteration)
	if !s.prequential {
		return s.values(c.MSE, n)
	}
	means := make([]float64, n)
	for i := range means {
		reach := min(i/4, n/80)
		sum, points := 0.0, 0.0
		for j := i - reach; j <= i+reach; j++ {
			if v := at(c.MSE, j); v < 4*at(c.MSE, i) && at(c.MSE, i) < 4*v {
				sum, points = sum+v, points+1
			}
		}
		means[i] = sum / points
	}
	return s.values(means, n)
}

func levelSeries(label string, value *float64, style chart.Style) []chart.Series {
	if !finite(orMissing(value)) {
		return nil
	}
	return []chart.Series{{Label: label, Y: []float64{*value}, Style: style}}
}

func lowerBound(all []variant) []chart.Series {
	return levelSeries("lower bound", shared(all, func(v variant) *float64 { return v.LowerBoundDB }), lowerStyle)
}

func bounds(all []variant) []chart.Series {
	return append(lowerBound(all), levelSeries("first-order estimate", shared(all, func(v variant) *float64 { return v.UpperBoundDB }), upperStyle)...)
}

// shared returns the figure that all results give, if they agree on it.
func shared(results []variant, figure func(variant) *float64) *float64 {
	first := figure(results[0])
	for _, r := range results {
		if agree := math.Abs(orMissing(figure(r))-orMissing(first)) < 0.005; !agree {
			return nil
		}
	}
	return first
}

// pooledRMSE is the level that the curve of r should reach. The curve counts agents equally and
// pooled least squares counts rows, so they compare only if the agents have about as many each.
func pooledRMSE(r variant) *float64 {
	rows := lists.Map(r.Agents, func(a network.AgentResult) float64 { return float64(a.Rows) })
	if r.Fit == nil || len(rows) == 0 || slices.Max(rows) > 1.2*slices.Min(rows) {
		return nil
	}
	return r.PooledRMSE
}

func learningCurve(results []variant) *figure {
	s := scaleOf(results...)
	drawn, remark := legible(results)
	p := &chart.Plot{Wide: true, X: iterationAxis, Y: s.axis, Marks: marks(drawn), Magnify: !s.prequential}
	var predictions []chart.Series
	for _, v := range drawn {
		c := curveOf(v.Result)
		x := iterations(c)
		measured := s.curve(v, x)
		if len(results) == 1 {
			measured.Label, measured.Style, measured.Runaway = "measured", v.line(), false
			if s.prequential {
				measured.Label = "smoothed"
				p.Series = append(p.Series, chart.Series{Label: "error on each row before learning from it", X: x, Y: s.values(c.MSE, len(x)),
					Style: chart.Style{Colour: chart.Faint(v.look.Colour, 0.3), Line: chart.Solid, Width: 0.5}})
			}
		}
		p.Series = append(p.Series, measured)
		if len(c.Predicted) > 0 {
			predictions = append(predictions, chart.Series{X: x, Y: s.values(c.Predicted, len(x)), Style: predictedStyle, Runaway: v.Diverged != nil})
		}
	}
	if len(predictions) > 0 {
		predictions[0].Label = "predicted"
	}
	p.Series = slices.Concat(p.Series, predictions, bounds(results), levelSeries("pooled least squares", shared(results, pooledRMSE), predictedStyle))

	f := figure{Title: "Learning curve", sheet: curveSheet(listed(results), s), picture: true,
		Caption: "Squared distance from the true model, as a mean over runs and live agents."}
	if s.prequential {
		f.Caption = "Each row is predicted before it is learnt from, so the error includes the noise that no model can remove. " +
			"Agents count equally here, however many rows they have."
	}
	f.Caption += intervalRemark("Bands", drawn...) + remark
	return f.plotted(p)
}

// curve returns the error of v against x, as it stands among other variants.
func (s scale) curve(v variant, x []float64) chart.Series {
	c := curveOf(v.Result)
	return chart.Series{Label: v.label(), X: x, Y: s.trend(c), Low: s.values(c.Low, len(c.Low)), High: s.values(c.High, len(c.High)),
		Style: v.look, Dense: true, Runaway: v.runaway()}
}

// intervalRemark tells a caption what its bands or bars are, if it has any.
func intervalRemark(marks string, drawn ...variant) string {
	if slices.ContainsFunc(drawn, func(v variant) bool { return v.MSECIDB != nil }) {
		return " " + marks + " are 95% confidence intervals."
	}
	return ""
}

func curveSheet(results []variant, s scale) sheet {
	header := "iteration,mse,mse_db,predicted_db,lower_bound_db,upper_bound_db,mse_low_db,mse_high_db"
	if s.prequential {
		header = "iteration,mse,rmse," + s.trendColumn
	}
	return sheetOf("learning-curve", header, results, func(r variant, row rowFunc) {
		c := curveOf(r.Result)
		for i, trend := range s.trend(c) {
			if mse := at(c.MSE, i); s.prequential {
				row(c.Iteration[i], mse, s.of(mse), trend)
			} else {
				row(c.Iteration[i], mse, trend, decibels(at(c.Predicted, i)), r.LowerBoundDB, r.UpperBoundDB, decibels(at(c.Low, i)), decibels(at(c.High, i)))
			}
		}
	})
}
