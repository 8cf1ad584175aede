package spread

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dustin/go-humanize"

	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/internal/placement"
	"actc/network/internal/synthetic"
	"actc/network/internal/workload"
	"actc/network/scenario"
	"actc/network/topology"
)

// newBrief writes down a variant for the nodes.
func newBrief(variant int, d *placement.Deployment) *messages.Brief {
	s := *d.Scenario
	s.Seed, s.Runs, s.Iterations, s.Graph.Edges, s.Graph.File = d.Seed, d.Runs, d.Iterations, nil, ""
	brief := &messages.Brief{Variant: uint32(variant), Scenario: []byte(s.YAML()), Directed: d.Graph.Directed}
	for k, links := range d.Graph.In {
		vertex := &messages.Vertex{Name: []byte(d.Graph.Names[k]), SelfWeight: d.Graph.Self[k]}
		for _, link := range links {
			vertex.Heard, vertex.Weights = append(vertex.Heard, uint32(link.From)), append(vertex.Weights, link.Weight)
		}
		brief.Agents = append(brief.Agents, vertex)
	}
	return brief
}

// readBrief puts a variant through the checks of any scenario, and refuses one that names files or
// would take more memory than is free.
func readBrief(brief *messages.Brief, codecs []compress.Codec, freeBytes float64) (workload.Workload, error) {
	s, err := scenario.Parse("the scenario that was sent", brief.Scenario)
	if err != nil {
		return nil, err
	}
	if len(s.Variants)+len(s.Sweep)+len(s.Data.Files) > 0 || s.Graph.File != "" {
		return nil, errors.New("whole runs must be of one variant, and name no file")
	}
	variants, err := experiment.Check(s, codecs)
	if err != nil {
		return nil, err
	}
	graph, err := readGraph(brief)
	if err != nil {
		return nil, err
	}
	dimension, err := synthetic.Dimension(s)
	if err != nil {
		return nil, err
	}
	// The statistics alone may be too large, so this cannot wait for the experiment.
	if err := fits(experiment.VectorBytes(len(graph.Names), graph.Links(), dimension), freeBytes); err != nil {
		return nil, err
	}
	variants[0].Prebuilt = graph
	checked, err := workload.Check(variants, false)
	if err != nil {
		return nil, err
	}
	workloads, err := workload.Prepare(context.Background(), checked, workload.Hosts{})
	if err != nil {
		return nil, err
	}
	return workloads[0], fits(workloads[0].Deployment().Bytes(), freeBytes)
}

func fits(bytes, freeBytes float64) error {
	if bytes > freeBytes {
		return fmt.Errorf("a whole run needs %s, and it has %s left; leave it out of --hosts, or use --spread agents",
			humanize.IBytes(uint64(bytes)), humanize.IBytes(uint64(max(freeBytes, 0))))
	}
	return nil
}

func readGraph(brief *messages.Brief) (*topology.Graph, error) {
	n := len(brief.Agents)
	g := &topology.Graph{Names: make([]string, n), In: make([][]topology.Link, n), Self: make([]float64, n), Directed: brief.Directed}
	for k, vertex := range brief.Agents {
		g.Names[k], g.Self[k] = string(vertex.Name), vertex.SelfWeight
		sound, sum := len(vertex.Heard) == len(vertex.Weights) && vertex.SelfWeight >= 0, vertex.SelfWeight
		for i := 0; sound && i < len(vertex.Heard); i++ {
			from, weight := vertex.Heard[i], vertex.Weights[i]
			sound = from < uint32(n) && from != uint32(k) && (i == 0 || from > vertex.Heard[i-1]) && weight > 0
			g.In[k], sum = append(g.In[k], topology.Link{From: int(from), Weight: weight}), sum+weight
		}
		if !sound || !(math.Abs(sum-1) < 1e-3) {
			return nil, fmt.Errorf("the graph that was sent gives agent %d links or weights that no graph has", k)
		}
	}
	if n == 0 || len(g.Components(func(int, int) bool { return true })) != 1 {
		return nil, errors.New("the graph that was sent is not connected")
	}
	return g, nil
}
