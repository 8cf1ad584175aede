package station

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"actc/agent/compress"
	"actc/internal/table"
	"actc/messages"
)

// MaxSums bounds a station's agents times the square of the dimension. Each agent keeps
// about six times that many numbers, so this is 3 GiB.
const MaxSums = 1 << 26

// vet refuses a plan that disagrees with itself, or would exhaust the machine.
func vet(plan *messages.StreamPlan, findCodec func(string) (compress.Codec, error)) (*table.Layout, error) {
	layout, err := decodeLayout(plan.GetLayout())
	if err != nil {
		return nil, err
	}
	agents, rules, m := plan.Setup.GetAgents(), plan.Setup.GetRules(), int64(len(layout.Features)+1)
	if int64(len(agents))*m*m > MaxSums {
		return nil, fmt.Errorf("%d agents with %d features would hold over 3 GiB of sums; use fewer agents or more hosts, or name fewer columns with --features", len(agents), m-1)
	}
	for _, name := range rules.GetCodecs() {
		if _, err := findCodec(name); err != nil {
			return nil, err
		}
	}
	within := func(limit int, values ...uint32) bool {
		return !slices.ContainsFunc(values, func(value uint32) bool { return int64(value) >= int64(limit) })
	}
	hosts := max(len(plan.Addresses), 1)
	sound := int64(rules.GetDimension()) == m && rules.Period > 0 && within(hosts, plan.Place) && len(plan.Sites) == len(agents)
	for _, a := range agents {
		n := len(a.Peers)
		sound = sound && within(len(plan.Names), a.Id) && within(len(plan.Names), a.Peers...) && within(hosts, a.PeerHosts...) &&
			within(len(rules.Codecs), a.Codec) && len(a.PeerHosts) == n && len(a.Weights) == n && len(a.Listens) == n && a.Step > 0
	}
	for _, file := range plan.Files {
		sound = sound && within(len(agents), file.Agents...)
	}
	if !sound {
		return nil, errors.New("the plan does not fit together; install the same actc on every host")
	}
	return layout, nil
}

func decodeLayout(encoded []byte) (*table.Layout, error) {
	layout := new(table.Layout)
	if err := json.Unmarshal(encoded, layout); err != nil || len(layout.Features) == 0 || len(layout.Features) > table.MaxFeatures {
		return nil, fmt.Errorf("the choice of columns is damaged (%d bytes)", len(encoded))
	}
	return layout, nil
}
