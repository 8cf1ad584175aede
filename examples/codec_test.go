package examples_test

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"actc/agent/compress"
	"actc/network"
)

// bfloat16 sends the upper half of each float32. It rounds at random, to be unbiased.
type bfloat16 struct{}

func (bfloat16) Name() string { return "bfloat16" }

func (bfloat16) Rates(int) (lowest, highest int) { return 16, 16 }

func (bfloat16) Encode(dst []byte, x []float64, _ int, seed uint64) []byte {
	random := rand.NewPCG(seed, 0)
	for _, value := range x {
		bits := math.Float32bits(float32(value)) + uint32(random.Uint64()>>48)
		dst = binary.BigEndian.AppendUint16(dst, uint16(bits>>16))
	}
	return dst
}

func (bfloat16) Decode(dst []float64, payload []byte, _ int, _ uint64) error {
	if len(payload) != 2*len(dst) {
		return errors.New("the payload has the wrong length")
	}
	for m := range dst {
		dst[m] = float64(math.Float32frombits(uint32(binary.BigEndian.Uint16(payload[2*m:])) << 16))
		if math.IsNaN(dst[m]) || math.IsInf(dst[m], 0) {
			return errors.New("the payload holds a value that is not finite")
		}
	}
	return nil
}

// Cost rests on the gap between neighbouring values, which is at most 2^-7 of their size.
// Rounding costs at most a quarter of its square, and about an eleventh on average.
func (bfloat16) Cost(dimension, rate int) compress.Cost {
	const gapSquared = 0x1p-14
	bits := float64(dimension * rate)
	return compress.Cost{FormulaBits: bits, PayloadBits: bits, Error: gapSquared / 11, Bound: gapSquared / 4}
}

// A scenario names the program's codec as it would a built-in one.
func Example_ownCodec() {
	scenario, err := network.ParseScenario("scenario", []byte(`
runs: 2
iterations: 1000
step: 0.02
zeta: 0.5
graph: {kind: ring, agents: 5}
data: {dimension: 10, regressor_variance: 1, noise_variance: 0.1}
variants:
  - {name: float32, compression: {codec: none}}
  - {name: bfloat16, compression: {codec: bfloat16, rate: 16}}
`))
	if err != nil {
		log.Fatal(err)
	}
	result, err := network.Run(context.Background(), scenario, network.Options{Codecs: []compress.Codec{bfloat16{}}})
	if err != nil {
		log.Fatal(err)
	}
	whole, half := result.Variants[0], result.Variants[1]
	fmt.Printf("%.0f%% of the payload, and the error differs by %.1f dB\n",
		100*half.Bits.Payload/whole.Bits.Payload, math.Abs(*half.MSEDB-*whole.MSEDB))
	// Output: 50% of the payload, and the error differs by 0.0 dB
}
