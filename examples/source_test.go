package examples_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"actc/agent/data"
	"actc/network"
	"actc/network/topology"
)

// Each of three sensors sees only one component of the model, so none could learn it
// alone. Together they do.
func Example_ownSource() {
	truth := []float64{1.5, -2, 0.5}
	sensor := func(run, agent int) data.Source {
		random := rand.New(rand.NewPCG(uint64(run), uint64(agent)))
		return data.Func(func(_ int, u []float64) (d float64, ok bool) {
			clear(u)
			u[agent] = random.NormFloat64()
			return truth[agent]*u[agent] + 0.01*random.NormFloat64(), true
		})
	}

	result, err := network.Run(context.Background(), &network.Scenario{
		Runs:        1,
		Iterations:  3000,
		Step:        []float64{0.05},
		Zeta:        0.3,
		Graph:       topology.Spec{Kind: "path", Agents: 3},
		Data:        network.Data{Dimension: len(truth)},
		Compression: network.Compression{Codec: []string{"quantizer"}, Rate: []int{2}},
	}, network.Options{Source: sensor})
	if err != nil {
		log.Fatal(err)
	}
	for _, agent := range result.Agents {
		fmt.Printf("agent %s learnt %.1f\n", agent.Name, agent.Estimate)
	}
	// Output:
	// agent 1 learnt [1.5 -2.0 0.5]
	// agent 2 learnt [1.5 -2.0 0.5]
	// agent 3 learnt [1.5 -2.0 0.5]
}
