package compress

import (
	"fmt"
	"testing"

	"actc/internal/random"
)

func BenchmarkCodecs(b *testing.B) {
	const messages = 512 // enough that the processor cannot learn their branches
	for _, m := range []int{30, 4096} {
		inputs := make([]float64, messages*m)
		random.Key(1).Normals(inputs)
		for _, c := range []struct {
			Codec
			rate int
		}{{None{}, 32}, {Quantizer{}, 2}, {Quantizer{}, 12}, {Sparsifier{}, m / 2}, {Dithered{}, 3 * m / 2}, {Dithered{}, 4 * m}, {TopK{}, m / 10}, {Sign{}, 1}} {
			payloads := make([][]byte, messages)
			encode := func(i int) {
				payloads[i] = c.Encode(payloads[i][:0], inputs[i*m:(i+1)*m], c.rate, uint64(i))
			}
			for i := range messages {
				encode(i)
			}
			run := func(operation string, f func(i int)) {
				b.Run(fmt.Sprintf("%s/M=%d/rate=%d/%s", c.Name(), m, c.rate, operation), func(b *testing.B) {
					b.ReportAllocs()
					for i := 0; b.Loop(); i++ {
						f(i % messages)
					}
				})
			}
			dst := make([]float64, m)
			run("Encode", encode)
			run("Decode", func(i int) {
				if err := c.Decode(dst, payloads[i], c.rate, uint64(i)); err != nil {
					b.Fatal(err)
				}
			})
			run("Cost", func(int) { c.Cost(m, c.rate) })
		}
	}
}
