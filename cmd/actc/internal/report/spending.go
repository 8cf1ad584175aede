package report

import (
	"actc/cmd/actc/internal/report/chart"
	"actc/network"
)

var trafficAxis = chart.Axis{Label: "Bits an iteration", Zero: true, Whole: true}

// A layer is one way to count bits.
type layer struct {
	name string
	of   func(network.Bits) float64
}

var (
	formula = layer{"formula", func(b network.Bits) float64 { return b.Formula }}
	payload = layer{"payload", func(b network.Bits) float64 { return b.Payload }}
	message = layer{"message", func(b network.Bits) float64 { return b.Message }}
	control = layer{"control", func(b network.Bits) float64 { return b.Control }}
	socket  = layer{"socket", func(b network.Bits) float64 { return b.Socket }}
)

// spent returns the bits of this layer up to each point of c.
func (l layer) spent(c *network.Curve) []float64 {
	sums, sum := make([]float64, len(c.Iteration)), 0.0
	for i := range sums {
		if i < len(c.Bits) {
			sum += l.of(c.Bits[i])
		}
		sums[i] = sum
	}
	return sums
}

// perIteration returns the mean bits of this layer in an iteration of r.
func (l layer) perIteration(r *network.Result) float64 {
	return l.of(bitsOf(r)) / float64(r.Iterations)
}

func bitsOf(r *network.Result) network.Bits {
	if r.Bits == nil {
		return network.Bits{}
	}
	return *r.Bits
}

// errorByLayer sets the error of one result against what it had spent, counted in both ways.
func errorByLayer(v variant) *figure {
	r := v.Result
	if bitsOf(r).Message == 0 {
		return nil
	}
	s, c := scaleOf(v), curveOf(r)
	payloads, messages, errors := payload.spent(c), message.spent(c), s.trend(c)
	return figure{
		Title:   "Error against bits spent",
		Caption: "The payload is paid once a broadcast; messages carry headers too, and are paid on every link.",
		sheet: sheet{"error-bits", "iteration,payload_bits,message_bits," + s.trendColumn, func(row rowFunc) {
			for i, iteration := range c.Iteration {
				row(iteration, payloads[i], messages[i], errors[i])
			}
		}},
	}.plotted(&chart.Plot{
		X: chart.Axis{Label: "Bits spent", Log: true}, Y: s.axis,
		Series: []chart.Series{
			{Label: payload.name, X: positive(payloads), Y: errors, Style: second(v.line())},
			{Label: message.name, X: positive(messages), Y: errors, Style: v.line()},
		},
	})
}

// traffic shows the bits of an iteration through the run.
func traffic(v variant) *figure {
	c := curveOf(v.Result)
	if bitsOf(v.Result).Message == 0 || len(c.Bits) < len(c.Iteration) {
		return nil
	}
	p := &chart.Plot{X: iterationAxis, Y: trafficAxis, Marks: marks([]variant{v})}
	styles := []chart.Style{second(v.line()), v.line(), lowerStyle}
	for i, l := range []layer{payload, message, formula} {
		series := chart.Series{Label: l.name, X: floats(c.Iteration), Style: styles[i]}
		for j := range c.Iteration {
			first, last := pointSpan(c, j)
			series.Y = append(series.Y, l.of(c.Bits[j])/float64(last-first+1))
		}
		p.Series = append(p.Series, series)
	}
	return figure{
		Title:   "Traffic through the run",
		Caption: "Three measures of the same traffic. Messages include repairs.",
		sheet: sheet{"traffic", "iteration,payload_bits_per_iteration,message_bits_per_iteration,formula_bits_per_iteration", func(row rowFunc) {
			for i, iteration := range c.Iteration {
				row(iteration, p.Series[0].Y[i], p.Series[1].Y[i], p.Series[2].Y[i])
			}
		}},
	}.plotted(p)
}

// pointSpan returns the first and the last iteration that point i of c covers.
func pointSpan(c *network.Curve, i int) (first, last int) {
	if i == 0 {
		return min(1, c.Iteration[0]), c.Iteration[0]
	}
	return c.Iteration[i-1] + 1, c.Iteration[i]
}
