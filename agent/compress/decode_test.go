package compress

import (
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"actc/internal/vec"
)

var update = flag.Bool("update", false, "rewrite the samples in testdata")

// The samples pin the formats, and the decoded bits on every architecture. A
// change to them needs a new version of the wire protocol.
func TestPayloadsMatchTheSamples(t *testing.T) {
	const path = "testdata/payloads.txt"
	var got strings.Builder
	fmt.Fprintln(&got, "# codec, M, rate, payload for seed 0, checksum of the values decoded for 100 seeds")
	for _, c := range codecs {
		for _, m := range []int{1, 5, 30} {
			for _, rate := range someRates(c, m) {
				x, y, sum := make([]float64, m), make([]float64, m), uint32(0)
				var payload []byte
				for seed := 99; seed >= 0; seed-- {
					for i := range x {
						x[i] = float64((seed+i)*(seed+i)%23-9) / 70
					}
					payload = c.Encode(nil, x, rate, uint64(seed))
					if err := c.Decode(y, payload, rate, uint64(seed)); err != nil {
						t.Fatal(err)
					}
					sum = vec.Checksum(sum, y)
				}
				fmt.Fprintf(&got, "%s %d %d [%x] %08x\n", c.Name(), m, rate, payload, sum)
			}
		}
	}
	if *update {
		if err := os.WriteFile(path, []byte(got.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(strings.Fields(got.String()), strings.Fields(string(want))) {
		t.Errorf("payloads differ from %s:\n%s", path, &got)
	}
}

func TestDecodeRejects(t *testing.T) {
	const m = 30
	y := make([]float64, m)
	for _, c := range codecs {
		lowest, highest := c.Rates(m)
		x := input(1, m, 0, 1)
		payload := c.Encode(nil, x, highest, 1)
		reject := func(what string, payload []byte, rate int) {
			if c.Decode(y, payload, rate, 1) == nil {
				t.Errorf("%s accepts %s", c.Name(), what)
			}
		}
		reject("too low a rate", payload, lowest-1)
		reject("too high a rate", payload, highest+1)
		reject("a trailing zero", append(slices.Clone(payload), 0), highest)
		reject("trailing bytes", append(slices.Clone(payload), 0, 0, 1), highest)
		reject("half a payload", payload[:len(payload)/2], highest)
		for _, x[3] = range []float64{math.NaN(), math.Inf(1), math.Inf(-1), 1e41, -1e200} {
			reject(fmt.Sprint("a component of ", x[3]), c.Encode(nil, x, highest, 1), highest)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for i, c := range codecs {
		for _, m := range []int{1, 6, 30} {
			for _, rate := range someRates(c, m) {
				f.Add(uint8(i), uint8(m), rate, uint64(1), c.Encode(nil, input(1, m, 0, 1), rate, 1))
			}
		}
	}
	f.Fuzz(func(t *testing.T, codec, m uint8, rate int, seed uint64, payload []byte) {
		c, y := codecs[int(codec)%len(codecs)], slices.Repeat([]float64{math.NaN()}, int(m))
		if c.Decode(y, payload, rate, seed) != nil {
			return
		}
		lowest, highest := c.Rates(len(y))
		if power := vec.Dot(y, y); !(power <= math.MaxFloat64) || rate < lowest || rate > highest {
			t.Errorf("%s at rate %d decodes %v", c.Name(), rate, y)
		}
	})
}
