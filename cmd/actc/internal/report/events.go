package report

import (
	"actc/cmd/actc/internal/report/chart"
	"actc/network"
)

const reallocation = "reallocation"

// timeline lists all that happened in r, as events.
func timeline(r *network.Result) (events []network.Event) {
	if r.Diverged != nil {
		events = append(events, network.Event{Kind: "divergence", Label: "diverged", From: r.Diverged.Iteration})
	}
	if r.Faults != nil {
		events = append(events, r.Faults.Events...)
	}
	for _, e := range r.HostEvents {
		events = append(events, network.Event{Kind: "host", Label: "host " + e.Host + " " + e.Event, From: e.Iteration})
	}
	if r.Allocation != nil {
		for _, iteration := range r.Allocation.At {
			events = append(events, network.Event{Kind: reallocation, Label: reallocation, From: iteration})
		}
	}
	return events
}

// marks returns the events of the results, each once. One that befell a single variant of
// several takes its colour. Only the first reallocation is labelled.
func marks(results []variant) (all []chart.Mark) {
	seen := map[chart.Mark]int{}
	firstReallocation := -1
	for _, r := range results {
		for _, e := range timeline(r.Result) {
			key := chart.Mark{Kind: e.Kind, Label: e.Label, From: float64(e.From), Until: float64(e.Until)}
			if j, found := seen[key]; found {
				if e.Kind != reallocation {
					all[j].Colour = chart.Ink
				}
				continue
			}
			m := key
			switch m.Colour = chart.Ink; {
			case e.Kind == reallocation && firstReallocation < 0:
				m.Colour, firstReallocation = chart.Grey, len(all)
			case e.Kind == reallocation:
				m.Colour, m.Label, all[firstReallocation].Label = chart.Grey, "", "first reallocation"
			case len(results) > 1:
				m.Colour = r.look.Colour
			}
			if e.From <= 1 && e.Until == 0 && e.Kind != reallocation {
				m.Label += " from the start"
			}
			seen[key], all = len(all), append(all, m)
		}
	}
	return all
}

// eventsSheet holds the marks of the learning curve, if it has any.
func eventsSheet(results []variant) []sheet {
	if len(marks(results)) == 0 {
		return nil
	}
	return []sheet{sheetOf("events", "kind,label,from,until,recovery_iterations", results, func(r variant, row rowFunc) {
		for _, e := range timeline(r.Result) {
			var until, recovery any = "", ""
			if e.Until > 0 {
				until = e.Until
			}
			if e.RecoveryIterations != nil {
				recovery = *e.RecoveryIterations
			}
			row(e.Kind, e.Label, e.From, until, recovery)
		}
	})}
}
