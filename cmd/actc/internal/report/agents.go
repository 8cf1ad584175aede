package report

import (
	"cmp"
	"slices"

	"actc/cmd/actc/internal/report/chart"
	"actc/internal/lists"
	"actc/internal/text"
	"actc/network"
)

// Up to maxNamedAgents, figures and tables name every agent.
const maxNamedAgents = 40

// byAgent plots series that have one value for each agent. Many agents become a
// distribution: each series is sorted, and set against the share of the agents.
func byAgent(agents []network.AgentResult, y chart.Axis, series ...chart.Series) *chart.Plot {
	p := &chart.Plot{Y: y, X: chart.Axis{Label: "Agent"}}
	var positions []float64
	if len(agents) <= maxNamedAgents {
		p.Wide = len(agents) > 20
		for k, a := range agents {
			p.X.Names, positions = append(p.X.Names, a.Name), append(positions, float64(k))
		}
	} else {
		p.X = chart.Axis{Label: "Share of the " + text.Counted(len(agents), "agent") + " (%)", Zero: true, Tight: true}
	}
	for _, s := range series {
		if y.Log {
			s.Y = positive(s.Y)
		}
		known := slices.DeleteFunc(slices.Clone(s.Y), func(v float64) bool { return !finite(v) })
		if len(known) == 0 {
			continue
		}
		if s.X = positions; positions == nil {
			s.X, s.Y = quantiles(known)
			s.Low, s.High = nil, nil
			if s.Line, s.Marker, s.Width = chart.Solid, 0, 1.4; s.Hollow {
				s.Style = second(s.Style)
			}
		}
		p.Series = append(p.Series, s)
	}
	return p
}

// quantiles sorts values, and returns them as a staircase against percentages, in at most 500 steps.
func quantiles(values []float64) (percents, levels []float64) {
	slices.Sort(values)
	steps := min(len(values), 500)
	for i := range steps {
		v := values[i*(len(values)-1)/max(steps-1, 1)]
		percents = append(percents, 100*float64(i)/float64(steps), 100*float64(i+1)/float64(steps))
		levels = append(levels, v, v)
	}
	return percents, levels
}

// sorted adds to a caption how many agents are drawn.
func sorted(agents []network.AgentResult, caption string) string {
	if len(agents) > maxNamedAgents {
		return caption + " Each line ranks the agents from least to greatest."
	}
	return caption
}

func rates(r variant) *figure {
	if !slices.ContainsFunc(r.Agents, func(a network.AgentResult) bool { return a.Rate > 0 && a.Codec != "none" }) {
		return nil
	}
	before := lists.Map(r.Agents, func(a network.AgentResult) float64 { return float64(a.InitialRate) })
	after := lists.Map(r.Agents, func(a network.AgentResult) float64 { return float64(a.Rate) })
	series := []chart.Series{
		{Label: "before", Y: before, Style: second(r.bars())},
		{Label: "after reallocation", Y: after, Style: r.bars()},
	}
	f := figure{Title: "Rates before and after", Caption: sorted(r.Agents, "At the start and the end of the first run.")}
	if slices.Equal(before, after) {
		f.Title, f.Caption = "Rates", sorted(r.Agents, "The same at the start and the end of the first run.")
		series = series[1:]
		series[0].Label = ""
	}
	f.sheet = sheet{"rates", "agent,codec,perron,distortion,initial_rate,rate", func(row rowFunc) {
		for _, a := range r.Agents {
			row(a.Name, a.Codec, a.Perron, a.Distortion, a.InitialRate, a.Rate)
		}
	}}
	if r.Allocation == nil && slices.Min(after) == slices.Max(after) {
		return &f // one number is no picture
	}
	label := map[string]string{
		"quantizer": "Rate (bits a component)", "sparsifier": "Rate (components kept)", "top-k": "Rate (components kept)",
		"dithered": "Rate (bits a message)",
	}[codecOf(r.Result)]
	return f.plotted(byAgent(r.Agents, chart.Axis{Label: cmp.Or(label, "Rate"), Zero: true, Whole: true}, series...))
}

func agentErrors(r variant) *figure {
	if len(r.Agents) == 0 {
		return nil
	}
	f := figure{Title: "Each agent's error", sheet: sheet{"agent-errors", "agent,mse_db,rmse,alone_rmse,rows,down,own_rmse,own_alone_rmse,mse_low_db,mse_high_db", func(row rowFunc) {
		for _, a := range r.Agents {
			low, high := ends(a.MSECIDB)
			row(a.Name, a.MSEDB, a.RMSE, a.AloneRMSE, a.Rows, a.Down, a.OwnRMSE, a.OwnAloneRMSE, low, high)
		}
	}}}
	points := func(label string, style chart.Style, value func(network.AgentResult) *float64) chart.Series {
		return chart.Series{Label: label, Style: style,
			Y: lists.Map(r.Agents, func(a network.AgentResult) float64 { return orMissing(value(a)) })}
	}
	if r.Fit == nil {
		f.Caption = sorted(r.Agents, "Over the last quarter of the iterations.")
		measured := chart.Series{Label: "agent", Style: r.points()}
		for _, a := range r.Agents {
			low, high := ends(a.MSECIDB)
			measured.Add(0, orMissing(a.MSEDB), low, high)
		}
		p := byAgent(r.Agents, scaleOf().steadyAxis(), measured)
		if len(r.Agents) <= maxNamedAgents {
			f.Caption += intervalRemark("Bars", r)
		}
		p.Series = append(levelSeries("network", r.MSEDB, predictedStyle), p.Series...)
		return f.plotted(p)
	}
	if r.Own != nil {
		f.Caption = sorted(r.Agents, "The error on its own unseen rows, of the model that it would use and of learning alone.")
		return f.plotted(byAgent(r.Agents, chart.Axis{Label: "RMSE of " + r.Target, Log: true, MinSpan: 0.02 * r.RMSE},
			points("learning alone", second(r.points()), func(a network.AgentResult) *float64 { return a.OwnAloneRMSE }),
			points("in the network", r.points(), func(a network.AgentResult) *float64 { return a.OwnRMSE })))
	}
	f.Caption = sorted(r.Agents, "The error of its model on the rows of all agents.")
	p := byAgent(r.Agents, chart.Axis{Label: "RMSE of " + r.Target, Log: true, MinSpan: 0.02 * r.RMSE},
		points("learning alone", second(r.points()), func(a network.AgentResult) *float64 { return a.AloneRMSE }),
		points("in the network", r.points(), func(a network.AgentResult) *float64 { return a.RMSE }))
	p.Series = append(levelSeries("pooled", r.PooledRMSE, predictedStyle), p.Series...)
	return f.plotted(p)
}

func agentTraffic(r variant) *figure {
	if bitsOf(r.Result).Message == 0 {
		return nil
	}
	sent := func(l layer, style chart.Style) chart.Series {
		return chart.Series{Label: l.name, Style: style,
			Y: lists.Map(r.Agents, func(a network.AgentResult) float64 { return l.of(a.Bits) / float64(r.Iterations) })}
	}
	series := []chart.Series{sent(payload, second(r.points())), sent(message, r.points())}
	return figure{
		Title:   "What each agent sent",
		Caption: sorted(r.Agents, "As a mean over the run."),
		sheet: sheet{"agent-traffic", "agent,payload_bits_per_iteration,message_bits_per_iteration", func(row rowFunc) {
			for k, a := range r.Agents {
				row(a.Name, series[0].Y[k], series[1].Y[k])
			}
		}},
	}.plotted(byAgent(r.Agents, trafficAxis, series...))
}

// perronWeights stands in for a graph that is too large to draw.
func perronWeights(r variant) *figure {
	if len(r.Agents) <= maxDrawnAgents {
		return nil
	}
	weights := lists.Map(r.Agents, func(a network.AgentResult) float64 { return a.Perron * float64(len(r.Agents)) })
	return figure{
		Title:   "Perron weights",
		Caption: sorted(r.Agents, "The graph is too large to draw."),
		sheet: sheet{"perron", "agent,perron", func(row rowFunc) {
			for _, a := range r.Agents {
				row(a.Name, a.Perron)
			}
		}},
	}.plotted(byAgent(r.Agents, chart.Axis{Label: "Perron weight, over the mean", Log: true},
		chart.Series{Y: weights, Style: r.line()}))
}
