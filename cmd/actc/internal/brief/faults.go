package brief

import (
	"fmt"
	"strings"

	"actc/internal/text"
	"actc/network"
)

const faultsHeading = "Faults and changes, counted for one run"

func (p *page) faults(f *network.FaultResult) {
	if f != nil {
		p.list(faultsHeading, faultLines(f))
	}
}

func faultLines(f *network.FaultResult) []string {
	var lines, fates []string
	for _, fate := range []struct {
		messages float64
		name     string
	}{{f.Lost, "lost"}, {f.Corrupted, "corrupted"}, {f.Delayed, "delayed"}, {f.Duplicated, "duplicated"}, {f.Rejected, "rejected"}} {
		if fate.messages > 0 {
			fates = append(fates, Mean(fate.messages)+" "+fate.name)
		}
	}
	if len(fates) > 0 {
		lines = append(lines, "messages: "+strings.Join(fates, ", "))
	}
	if f.RepairBits > 0 {
		lines = append(lines, fmt.Sprintf("repair: %s for requests and answers; catch-ups taken: %s", Bits(f.RepairBits), Mean(f.Repaired)))
	}
	if f.StaleRounds > 0 {
		lines = append(lines, fmt.Sprintf("stale copies: %s link-rounds, at most %s behind",
			Mean(f.StaleRounds), text.Counted(f.LongestStale, "round")))
	}
	if f.LeftOut > 0 {
		lines = append(lines, fmt.Sprintf("silent neighbours: %s left out, %s taken back", Mean(f.LeftOut), Mean(f.TakenBack)))
	}
	if len(f.Parts) > 1 {
		var parts []string
		for _, part := range f.Parts {
			parts = append(parts, "{"+text.List(part, 5)+"}")
		}
		lines = append(lines, fmt.Sprintf("the network ended in %d parts: %s", len(parts), text.List(parts, 6)))
	}
	for _, e := range f.Events {
		lines = append(lines, event(e))
	}
	return lines
}

func event(e network.Event) string {
	if e.From <= 1 && e.Until == 0 {
		return e.Label + " throughout"
	}
	span := " at iteration " + Count(max(e.From, 1)) + when(e.Until > 0, ", until "+Count(e.Until))
	if e.RecoveryIterations == nil {
		return e.Label + span + ": the error did not settle"
	}
	return fmt.Sprintf("%s%s: settled %s later", e.Label, span, text.Counted(*e.RecoveryIterations, "iteration"))
}

func hostEvents(r *network.Result) []string {
	var lines []string
	for _, e := range r.HostEvents {
		lines = append(lines, fmt.Sprintf("%s %s at iteration %s of run %d%s",
			e.Host, e.Event, Count(e.Iteration), e.Run, when(e.Cause != "", ": "+e.Cause)))
	}
	return lines
}
