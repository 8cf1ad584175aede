package brief

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"actc/internal/text"
	"actc/network"
)

// Forecast words what theory says of a scenario.
func Forecast(f *network.Forecast, room Room) []Section {
	p := page{room: room}
	name := when(f.Name != "", f.Name+": ")
	if len(f.Variants) > 0 {
		p.heading("%s%s, from theory alone", name, settings(len(f.Variants), f.Swept))
		p.topic = Comparison
		p.forecasts(f.Variants, f.Swept)
		return p.sections
	}
	size := text.Counted(len(f.Agents), "agent")
	if f.Links != nil {
		size += ", " + text.Counted(*f.Links, "directed link")
	}
	p.heading("%s%s; %s", name, size, stability(f))

	p.topic = Errors
	errors := NewGrid("<", "", "<")
	errors.Add("predicted", Decibels(f.PredictedDB), when(f.PredictedDB != nil, "over the last quarter of the iterations"))
	errors.Add("steady state", Decibels(f.SteadyDB))
	errors.addBounds(f.LowerBoundDB, f.UpperBoundDB)
	if len(errors.rows) > 0 {
		p.heading("Mean-square error, from theory alone")
		p.table(errors)
	}
	p.list("Budget", spending(f))
	p.cheapest(f, "")

	p.topic = Agents
	agents := NewGrid("<agent", "Perron", "<codec", "rate", "steady state")
	for _, a := range first(f.Agents, p.room.Rows) {
		agents.Add(p.short(a.Name), significant(a.Perron), a.Codec, when(a.Rate > 0, Count(a.Rate)), Decibels(a.PredictedDB))
	}
	p.heading("Agents")
	p.table(agents)
	p.more(len(f.Agents) - p.room.Rows)
	p.topic = Notes
	p.list("Notes", f.Notes)
	return p.sections
}

func stability(f *network.Forecast) string {
	if f.Stable == nil {
		return "theory cannot tell"
	}
	return when(!*f.Stable, "un") + "stable" + when(f.LeavesOut != "", " without "+f.LeavesOut)
}

func budget(f *network.Forecast) string {
	if f.InBits {
		return Mean(f.Budget) + " payload bits an iteration"
	}
	return "rates that sum to " + Mean(f.Budget)
}

func target(f *network.Forecast) []string {
	switch {
	case f.TargetMet == nil:
		return nil
	case *f.TargetMet:
		return []string{fmt.Sprintf("the least budget that reaches %s: %s", Decibels(f.TargetDB), budget(f))}
	}
	return []string{"no budget reaches " + Decibels(f.TargetDB) + when(f.Cheapest != nil, " at the scenario's own period, step and zeta")}
}

func spending(f *network.Forecast) []string {
	lines := target(f)
	if len(lines) == 0 && f.Budget > 0 {
		lines = append(lines, budget(f))
	}
	if f.Cost != nil {
		lines = append(lines, fmt.Sprintf("payload bits an iteration: %s once a broadcast, %s once a link",
			Mean(f.Cost.BroadcastBits), Mean(f.Cost.LinkBits)))
	}
	return lines
}

func (p *page) cheapest(f *network.Forecast, whose string) {
	c := f.Cheapest
	if c == nil {
		return
	}
	p.heading("Cheapest setting of any period that reaches %s%s", Decibels(f.TargetDB), whose)
	speed := "learns as fast as"
	switch percent := math.Round(100 * (c.Slowdown - 1)); {
	case percent > 0:
		speed = fmt.Sprintf("learns %.0f%% slower than", percent)
	case percent < 0:
		speed = fmt.Sprintf("needs %.0f%% fewer iterations than", -percent)
	}
	p.line("%s message bits an iteration, for a steady state of %s", Mean(c.MessageBits), Decibels(&c.SteadyDB))
	p.line("it %s the scenario would uncompressed; paste it in place of the same keys:", speed)
	p.add(Block{Verbatim: c.YAML})
}

func (p *page) forecasts(variants []*network.Forecast, swept []string) {
	t := p.settingsGrid(swept, "<", "predicted", "lower bound", "payload", "<rates")
	var targets, notes remarks
	for _, v := range variants {
		var payload string
		if v.Cost != nil {
			payload = Mean(v.Cost.BroadcastBits)
		}
		var rates []string
		for _, a := range first(v.Agents, p.room.Agents) {
			rates = append(rates, when(a.Rate > 0, strconv.Itoa(a.Rate)))
		}
		t.Add(p.settingCells(v.Name, v.Variant, swept, v.Values, stability(v), Decibels(v.PredictedDB), Decibels(v.LowerBoundDB), payload,
			strings.TrimSpace(strings.Join(rates, " ")+when(len(v.Agents) > p.room.Agents, " ...")))...)
		targets.add(v.Name, target(v)...)
		notes.add(v.Name, v.Notes...)
	}
	p.heading("Error, and payload bits an iteration")
	p.table(t)
	p.remarks("Budget", targets, len(variants))
	for rest := slices.Clone(first(variants, p.room.Rows)); len(rest) > 0; {
		one, names := rest[0], []string(nil)
		rest = slices.DeleteFunc(rest, func(v *network.Forecast) bool {
			alike := reflect.DeepEqual(v.Cheapest, one.Cheapest)
			if alike {
				names = append(names, p.short(v.Name))
			}
			return alike
		})
		p.cheapest(one, ", for "+text.List(names, p.room.Agents))
	}
	p.topic = Notes
	p.remarks("Notes", notes, len(variants))
}
