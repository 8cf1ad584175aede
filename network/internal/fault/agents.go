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
func (s Schedule) Condition(now Time) agent.Condition {
	condition := agent.Up
	for _, e := range s {
		condition |= e.kind.onAgent(e.Fault, now)
	}
	return condition
}

func crash(f *messages.Fault, now Time) agent.Condition {
	switch {
	case active(f, now.Iteration):
		return agent.Down
	case f.LoseState && f.Until > 0 && now.Iteration == f.Until:
		return agent.Reborn
	}
	return agent.Up
}

// slow lets an agent step only once in so many rounds.
func slow(f *messages.Fault, now Time) agent.Condition {
	if active(f, now.Iteration) && now.Round%max(f.Rounds, 1) != 0 {
		return agent.Idle
	}
	return agent.Up
}
