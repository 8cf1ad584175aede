package compress

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"actc/internal/random"
	"actc/internal/vec"
)

func TestLevelKernelsMatchThePortableLoops(t *testing.T) {
	for m := 1; m <= 70; m++ {
		for rate := 1; rate <= 9; rate++ {
			for seed := range uint64(8) {
				key := random.Key(seed).With(uint64(m)).With(uint64(rate))
				x := make([]float64, m+1) // the last element of each slice is a guard
				key.Normals(x)
				scale := float64(topLevel(rate)) / math.Sqrt(vec.Dot(x[:m], x[:m]))
				n := quantizerBytes(m, rate)
				got, want := bytes.Repeat([]byte{0xaa}, n+1), bytes.Repeat([]byte{0xaa}, n+1)
				packLevels(got[:n], x[:m], scale, rate, uint64(key))
				packLevelsGo(want[:n], x[:m], scale, rate, uint64(key))
				if !bytes.Equal(got, want) {
					t.Fatalf("M %d, rate %d, seed %d: packed %x, want %x", m, rate, seed, got, want)
				}

				spoil := seed%2 == 1
				if spoil {
					level := key.Below(m)
					for bit := level * (rate + 1); bit < (level+1)*(rate+1); bit++ {
						got[valueBytes+bit/8] |= 1 << (bit % 8)
					}
				}
				y := slices.Clone(x)
				valid, validGo := unpackLevels(x[:m], got[:n], 0.3, rate), unpackLevelsGo(y[:m], got[:n], 0.3, rate)
				if valid == spoil || validGo == spoil || vec.Checksum(0, x) != vec.Checksum(0, y) {
					t.Fatalf("M %d, rate %d, seed %d: unpacked %v %t, want %v %t", m, rate, seed, x, valid, y, validGo)
				}
			}
		}
	}
}
