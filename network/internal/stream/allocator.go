package stream

import (
	"math"

	"actc/internal/lists"
	"actc/network/internal/placement"
)

// An allocator shares out the budget anew once the busiest agent of every host has had the rows for it.
type allocator struct {
	*placement.Deployment
	record *record
	rates  []uint32
	next   int
	// redo is set while rates that were chosen under another plan, or by another coordinator, are yet to be chosen again.
	redo bool
}

func newAllocator(d *placement.Deployment, r *record) allocator {
	a := allocator{Deployment: d, record: r, rates: lists.Convert[uint32](d.Rates), next: d.Allocation.Next(0)}
	if a.redo = d.Allocation != nil && len(r.ReallocatedAt) > 0; a.redo {
		a.next = d.Allocation.Next(int(r.iteration()))
	}
	return a
}

// tuning is what a host must know of it.
func (a *allocator) tuning(h int) (rates []uint32, reportAt uint64) {
	if a.Allocation == nil {
		return nil, 0
	}
	if a.next < math.MaxInt {
		reportAt = uint64(a.next)
	}
	return placement.OnHost(a.Placement, h, a.rates), reportAt
}

// work reports whether the hosts must be told of a change.
func (a *allocator) work(down []bool, warn func(string)) bool {
	if a.Allocation == nil || !a.redo && !a.due(down) {
		return false
	}
	distortions := lists.Map(a.Graph.Names, func(name string) float64 { return float64(a.record.agents[name].GetDistortion()) })
	solved, err := a.Allocation.Solve(a.rates, a.Graph.Perron(), distortions, down)
	if err != nil {
		warn(err.Error())
	}
	if solved && !a.redo && len(a.record.ReallocatedAt) < lists.MaxRecorded {
		a.record.ReallocatedAt = append(a.record.ReallocatedAt, uint32(a.next))
	}
	a.redo, a.next = false, a.Allocation.Next(int(a.record.iteration()))
	return true
}

func (a *allocator) due(down []bool) (due bool) {
	for _, members := range a.Members {
		var busiest uint64
		live := false
		for _, k := range members {
			busiest, live = max(busiest, a.record.agents[a.Graph.Names[k]].GetRows()), live || !down[k]
		}
		if live && busiest > 0 && busiest < uint64(a.next) {
			return false
		}
		due = due || busiest >= uint64(a.next)
	}
	return due
}
