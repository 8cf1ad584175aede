package compress_test

import (
	"fmt"
	"log"

	"actc/agent/compress"
)

// One message is coarse, but the mean of many is the vector itself.
func Example() {
	const rate, messages = 1, 100_000
	codec := compress.Quantizer{}
	x := []float64{0.3, -0.4, 1.2}

	var payload []byte
	decoded, mean := make([]float64, len(x)), make([]float64, len(x))
	for seed := range uint64(messages) {
		payload = codec.Encode(payload[:0], x, rate, seed)
		if err := codec.Decode(decoded, payload, rate, seed); err != nil {
			log.Fatal(err)
		}
		for i, v := range decoded {
			mean[i] += v / messages
		}
	}
	fmt.Printf("last: %.1f in %d bytes\nmean: %.1f\n", decoded, len(payload), mean)
	// Output:
	// last: [0.0 0.0 1.3] in 5 bytes
	// mean: [0.3 -0.4 1.2]
}

// What 128 bits buy, for a vector of 30 components.
func ExampleCost() {
	show := func(codec compress.Codec, rate int) {
		cost := codec.Cost(30, rate)
		fmt.Printf("%-10s %.0f bits, error %.3f\n", codec.Name(), cost.PayloadBits, cost.Error)
	}
	show(compress.Sparsifier{}, 4)
	show(compress.Quantizer{}, 2)
	show(compress.Dithered{}, 128)
	// Output:
	// sparsifier 128 bits, error 6.500
	// quantizer  128 bits, error 0.556
	// dithered   128 bits, error 0.007
}
