package stream

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"slices"

	"actc/agent/compress"
	"actc/internal/lists"
	"actc/internal/online"
	"actc/internal/table"
	"actc/messages"
	"actc/network/internal/dataset"
	"actc/network/internal/experiment"
	"actc/network/internal/placement"
	"actc/network/internal/station"
	"actc/network/scenario"
)

// allocationZeta is what the rates are shared out for. An agent of a stream is stable at any rate.
const allocationZeta = 0.3

type plan struct {
	*messages.StreamPlan
	checksum uint32
}

// replan forms the agents, with one for each site that has been seen by now. If the new sites do not
// fit the graph or the hosts, it makes do without them. It reports whether any plan has changed.
func (p *planner) replan(files []fileSurvey) (bool, error) {
	surveys := lists.Map(files, func(f fileSurvey) table.Survey { return f.Survey })
	strays := lists.Map(p.files.Data.Files, func(name string) []string { return p.record.files[name].GetStrays() })
	d, err := dataset.OpenStream(p.variant, p.files, p.record.columns, surveys, strays, p.holders, p.addresses)
	if err != nil && p.record.columns.SiteFiles != nil {
		cause := err
		if d, err = dataset.OpenStream(p.variant, p.files, p.record.columns, make([]table.Survey, len(files)), nil, p.holders, p.addresses); err == nil {
			p.warn(fmt.Sprintf("new sites get no agents of their own: %v", cause))
		}
	}
	var deployment *placement.Deployment
	if err == nil {
		deployment, err = deploy(p.variant, d)
	}
	switch {
	case err != nil && p.plans == nil:
		return false, err
	case err != nil:
		p.warn(fmt.Sprintf("the stream goes on without the files of a host that has come: %v", err))
		return false, nil
	}
	plans := make([]plan, len(d.Members))
	for h := range plans {
		plans[h].StreamPlan = p.planOf(h, d, deployment)
		plans[h].checksum = station.Checksum(plans[h].StreamPlan)
	}
	if slices.EqualFunc(plans, p.plans, func(a, b plan) bool { return a.checksum == b.checksum }) {
		return false, nil
	}
	p.dataset, p.deployment, p.plans, p.record.columns = d, deployment, plans, d.Columns
	p.record.nameReleased(d.Graph.Names)
	return true, nil
}

// deploy settles what the scenario leaves open by the recipe of package online.
func deploy(v *experiment.Variant, d *dataset.Dataset) (*placement.Deployment, error) {
	s, n, m := v.Scenario, len(d.Graph.Names), d.Dimension()
	shape := experiment.Shape{
		Graph: d.Graph, Dimension: m, Notes: d.Notes, Warnings: d.Warnings, Zeta: 1,
		Period:      min(online.Period(m), cmp.Or(v.Iterations, experiment.MaxPeriod)),
		Compression: scenario.Compression{Codec: scenario.PerAgent[string]{compress.Dithered{}.Name()}, Rate: scenario.PerAgent[int]{online.DitheredRate(m)}},
	}
	if s.Allocation != nil {
		shape.Zeta = allocationZeta
	}
	if v.Bare || v.Vector || s.Patience > 0 {
		shape.Notes = append(slices.Clip(shape.Notes), "repair, patience and consensus have no effect on a stream, whose agents always repair and wait for nobody")
	}
	shape.Step = online.Gain(n, m) / 2 / cmp.Or(s.Zeta, shape.Zeta)
	e, err := experiment.New(v, shape)
	if err != nil {
		return nil, v.Origin.Locate(err)
	}
	deployment := placement.Deploy(e, d.Placement, new(messages.Rules))
	deployment.Rules.Period = uint32(e.Period)
	for k, pi := range d.Graph.Perron() {
		// With equal steps, an agent's rows would count by its centrality.
		a := deployment.Agents[k]
		if a.Step *= e.Zeta / max(float64(n)*pi, 1e-6); v.Strategy.Silent {
			a.Peers, a.PeerHosts, a.Weights, a.Listens = nil, nil, nil, nil
		}
	}
	return deployment, nil
}

func (p *planner) planOf(h int, d *dataset.Dataset, deployment *placement.Deployment) *messages.StreamPlan {
	plan := &messages.StreamPlan{
		Setup: deployment.Setup(h, 0), Addresses: p.addresses, Place: uint32(h), Names: d.Graph.Names,
		Options: dataset.Encode(p.files.Options()), Layout: dataset.Encode(d.Layout), Iterations: uint32(deployment.Iterations), PerSite: d.Data.PerSite,
	}
	// A station that still has an older plan numbers the agents otherwise. The seed is under
	// the checksum of every message, so nothing that it says is taken for another's.
	plan.Setup.Seed ^= uint64(crc32.ChecksumIEEE(dataset.Encode(d.Graph.Names))) << 32
	byFile := map[uint32]*messages.FollowedFile{}
	for i, name := range d.Data.Files {
		if p.holders[i] == h {
			byFile[uint32(i)] = &messages.FollowedFile{Name: name, Path: d.Names[i]}
			plan.Files = append(plan.Files, byFile[uint32(i)])
		}
	}
	for place, k := range d.Members[h] {
		plan.Sites = append(plan.Sites, d.SiteOf(k))
		for _, i := range d.Selections[k].Files {
			byFile[i].Agents = append(byFile[i].Agents, uint32(place))
		}
	}
	return plan
}
