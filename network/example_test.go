package network_test

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"actc/agent/compress"
	"actc/agent/data"
	"actc/network"
	"actc/network/topology"
)

func ExampleRun() {
	result, err := network.Run(context.Background(), &network.Scenario{
		Seed: 1, Runs: 4,
		Graph:      topology.Spec{Kind: "star", Agents: 6},
		Allocation: &network.Allocation{Budget: 12, At: 1000},
	}, network.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("about %.0f dB; the hub sends at rate %d\n", *result.PredictedDB, result.Agents[0].Rate)
	// Output: about -29 dB; the hub sends at rate 3
}

// Each agent sees only one of three inputs, yet all learn all three weights.
func ExampleRun_source() {
	weights := []float64{2, -1, 0.5}
	source := func(run, agent int) data.Source {
		rng := rand.New(rand.NewPCG(uint64(run), uint64(agent)))
		return data.Func(func(_ int, u []float64) (float64, bool) {
			clear(u)
			u[agent] = rng.NormFloat64()
			return weights[agent]*u[agent] + 0.01*rng.NormFloat64(), true
		})
	}
	result, err := network.Run(context.Background(), &network.Scenario{
		Step:  network.PerAgent[float64]{0.05},
		Graph: topology.Spec{Kind: "ring", Agents: 3},
		Data:  network.Data{Dimension: 3},
	}, network.Options{Source: source})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", result.Agents[0].Estimate)
	// Output: [2.0 -1.0 0.5]
}

// signs sends the largest magnitude, and one random bit for each component.
type signs struct{}

func (signs) Name() string                    { return "signs" }
func (signs) Rates(int) (lowest, highest int) { return 1, 1 }

func (signs) Cost(dimension, _ int) compress.Cost {
	m := float64(dimension)
	return compress.Cost{FormulaBits: 64 + m, PayloadBits: 64 + 8*math.Ceil(m/8), Error: 1.6 * math.Log(m), Bound: m - 1}
}

func (signs) Encode(dst []byte, x []float64, _ int, seed uint64) []byte {
	largest, rng := 0.0, rand.New(rand.NewPCG(seed, 0))
	for _, value := range x {
		largest = max(largest, math.Abs(value))
	}
	bits := make([]byte, (len(x)+7)/8)
	for i, value := range x {
		if (2*rng.Float64()-1)*largest < value { // so the mean of ±largest is value
			bits[i/8] |= 1 << (i % 8)
		}
	}
	return append(binary.LittleEndian.AppendUint64(dst, math.Float64bits(largest)), bits...)
}

func (signs) Decode(dst []float64, payload []byte, _ int, _ uint64) error {
	if len(payload) != 8+(len(dst)+7)/8 {
		return errors.New("wrong length")
	}
	largest := math.Float64frombits(binary.LittleEndian.Uint64(payload))
	if !(largest <= math.MaxFloat64) {
		return errors.New("not finite")
	}
	for i := range dst {
		if dst[i] = -largest; payload[8+i/8]>>(i%8)&1 == 1 {
			dst[i] = largest
		}
	}
	return nil
}

func ExampleRun_codec() {
	result, err := network.Run(context.Background(), &network.Scenario{
		Graph:       topology.Spec{Kind: "ring", Agents: 5},
		Compression: network.Compression{Codec: network.PerAgent[string]{"signs"}},
	}, network.Options{Codecs: []compress.Codec{signs{}}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Bits.Payload/float64(result.Iterations), "bits an iteration; below -15 dB:", *result.MSEDB < -15)
	// Output: 480 bits an iteration; below -15 dB: true
}

func ExamplePlan() {
	forecast, err := network.Plan(&network.Scenario{
		Graph:       topology.Spec{Kind: "ring", Agents: 10},
		Compression: network.Compression{Codec: network.PerAgent[string]{"sparsifier"}, Rate: network.PerAgent[int]{1}},
		Zeta:        0.5,
	}, network.PlanOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("stable:", *forecast.Stable)
	// Output: stable: false
}
