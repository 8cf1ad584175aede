package report

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"actc/cmd/actc/internal/brief"
	"actc/cmd/actc/internal/report/chart"
	"actc/internal/lists"
	"actc/network"
)

// Bits are always on a logarithmic axis, since methods differ in them by factors.
var trafficAxis = chart.Axis{Label: "Bits an iteration", Log: true, MinSpan: 1}

// A layer is one way to count bits.
type layer struct {
	name string
	of   func(network.Bits) float64
}

var (
	formula = layer{"formula", func(b network.Bits) float64 { return b.Formula }}
	payload = layer{"payload", func(b network.Bits) float64 { return b.Payload }}
	message = layer{"message", func(b network.Bits) float64 { return b.Message }}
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
	onLinks := s.curve(v, positive(messages))
	onLinks.Label, onLinks.Style, onLinks.Runaway = message.name, v.line(), false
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
			onLinks,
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
	reach, caption := 0, "Three measures of the same traffic. Messages include repairs."
	if brief.IsStream(v.Result) { // whose sites speak in no rounds
		reach, caption = len(c.Iteration)/50, caption+" Each point is a mean over its neighbours."
	}
	var flows [3][]float64
	styles := []chart.Style{second(v.line()), v.line(), lowerStyle}
	for i, l := range []layer{payload, message, formula} {
		flows[i] = l.flow(c, max(v.Period, 1), reach)
		p.Series = append(p.Series, chart.Series{Label: l.name, X: iterations(c), Y: positive(flows[i]), Style: styles[i]})
	}
	return figure{
		Title:   "Traffic through the run",
		Caption: caption,
		sheet: sheet{"traffic", "iteration,payload_bits_per_iteration,message_bits_per_iteration,formula_bits_per_iteration", func(row rowFunc) {
			for i, iteration := range c.Iteration {
				row(iteration, flows[0][i], flows[1][i], flows[2][i])
			}
		}},
	}.plotted(p)
}

// flow returns the bits an iteration at each point of c, taken with reach points on either side. A round's
// bits are spread over its period, or points that hold different numbers of rounds would make the line saw.
func (l layer) flow(c *network.Curve, period, reach int) []float64 {
	flow, current := make([]float64, len(c.Iteration)), math.NaN()
	for i := range flow {
		from, to := max(i-reach, 0), min(i+reach, len(flow)-1)
		first, _ := pointSpan(c, from)
		if rounds := c.Iteration[to]/period - (first-1)/period; rounds > 0 {
			current = floats.Sum(lists.Map(c.Bits[from:to+1], l.of)) / float64(rounds*period)
		}
		flow[i] = current
	}
	return flow
}

// pointSpan returns the first and the last iteration that point i of c covers.
func pointSpan(c *network.Curve, i int) (first, last int) {
	if i == 0 {
		return min(1, c.Iteration[0]), c.Iteration[0]
	}
	return c.Iteration[i-1] + 1, c.Iteration[i]
}
