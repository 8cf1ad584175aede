package report

import (
	"fmt"

	"actc/cmd/actc/internal/report/chart"
	"actc/internal/text"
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
	return []sheet{sheetOf("events", "kind,label,from,until,recovery_iterations", results, variant.name, func(r variant, row rowFunc) {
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

func eventsTable(r *network.Result) *table {
	if r.Faults == nil {
		return nil
	}
	t := newTable("Injected", names("Event"), numbers("From"), numbers("Until"), numbers("Iterations to recover"))
	t.Note = "Recovery runs from the event's end, or from its start if it has none, until the error is at most 1 dB above the steady state."
	for _, e := range r.Faults.Events {
		until, recovery := dash, "not settled"
		if e.Until > 0 {
			until = whole(e.Until)
		}
		switch {
		case e.RecoveryIterations != nil:
			recovery = whole(*e.RecoveryIterations)
		case max(e.From, e.Until) <= 1: // there was no time before it to recover to
			recovery = dash
		}
		t.add(e.Label, whole(e.From), until, recovery)
	}
	return t.trimmed()
}

func faultsTable(r *network.Result) *table {
	f := r.Faults
	if f == nil {
		return nil
	}
	t := newTable("Damage and repair", names("In one run"), numbers("Count"))
	for _, row := range []struct {
		label string
		value float64
	}{
		{"Messages lost", f.Lost}, {"Messages corrupted", f.Corrupted}, {"Messages delayed", f.Delayed},
		{"Messages duplicated", f.Duplicated}, {"Messages rejected by their receiver", f.Rejected},
		{"Copies brought up to date", f.Repaired}, {"Neighbours left out", f.LeftOut}, {"Neighbours taken back", f.TakenBack},
		{"Rounds with a stale copy, summed over links", f.StaleRounds}, {"Longest lag in any run, in rounds", float64(f.LongestStale)},
		{"Message bits spent on repair", f.RepairBits},
	} {
		if row.value > 0 {
			t.add(row.label, count(row.value))
		}
	}
	for i, part := range f.Parts {
		t.add(fmt.Sprintf("Agents in separated part %d: %s", i+1, text.List(part, 8)), whole(len(part)))
	}
	return t
}

func hostEventsTable(r *network.Result) *table {
	t := newTable("Hosts that failed", names("Host"), names("Event"), numbers("Run"), numbers("Iteration"), prose("Cause"))
	t.Note = "These failures were real, so the seed will not repeat this result."
	for _, e := range r.HostEvents {
		t.add(e.Host, e.Event, whole(e.Run), whole(e.Iteration), e.Cause)
	}
	return t.trimmed()
}
