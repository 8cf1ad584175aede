package fault

import (
	"actc/agent"
	"actc/messages"
)

// Of keeps the faults that set one agent's condition.
func (s Schedule) Of(id uint32) Schedule {
	var own Schedule
	for _, e := range s {
		if e.kind.OnAgent() && e.names(id) {
			own = append(own, e)
		}
	}
	return own
}

// Condition is all that the faults of one agent make of it in an iteration.
func (s Schedule) Condition(iteration uint32) agent.Condition {
	condition := agent.Up
	for _, e := range s {
		condition |= e.kind.onAgent(e.Fault, iteration)
	}
	return condition
}

func crash(f *messages.Fault, iteration uint32) agent.Condition {
	switch {
	case active(f, iteration):
		return agent.Down
	case f.LoseState && f.Until > 0 && iteration == f.Until:
		return agent.Reborn
	}
	return agent.Up
}

// slow lets an agent step only once in so many rounds.
func slow(f *messages.Fault, iteration uint32) agent.Condition {
	if active(f, iteration) && iteration%max(f.Rounds, 1) != 0 {
		return agent.Idle
	}
	return agent.Up
}
