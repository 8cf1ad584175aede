package placement

import (
	"slices"

	"actc/messages"
)

// Gather joins what several hosts in one process saved, for a deployment that is now on one:
// the first release split a large network as [Local] does. Anything else it returns as it is.
func (d *Deployment) Gather(saved []*messages.Saved) []*messages.Saved {
	if len(d.Addresses) > 0 || len(d.Members) > 1 || len(saved) <= 1 {
		return saved
	}
	before := Local(d.Graph, d.Dimension)
	if !slices.EqualFunc(before.Members, saved, func(members []int, s *messages.Saved) bool { return len(members) == len(s.GetState().GetAgents()) }) {
		return saved
	}
	whole := &messages.HostState{Agents: make([]*messages.AgentState, len(d.Agents))}
	for h, members := range before.Members {
		var links []uint32 // the network's number for each of the host's
		for i, k := range members {
			whole.Agents[k] = saved[h].State.Agents[i]
			for link := d.FirstLink[k]; link < d.FirstLink[k+1]; link++ {
				links = append(links, uint32(link))
			}
		}
		for _, held := range saved[h].State.Delayed {
			if held.Link >= uint32(len(links)) {
				return saved
			}
			whole.Delayed = append(whole.Delayed, &messages.Delayed{Link: links[held.Link], Due: held.Due, Message: held.Message})
		}
	}
	return []*messages.Saved{{State: whole}}
}
