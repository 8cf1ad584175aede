package vec

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"actc/internal/random"
)

func normals(key random.Key, n int) []float64 {
	x := make([]float64, n)
	key.Normals(x)
	return x
}

// A kernel is one function in three forms, each of which writes into dst.
type kernel struct {
	name                    string
	public, portable, gonum func(dst, x, y []float64)
}

var kernels = []kernel{
	{
		"Dot",
		func(dst, x, y []float64) { dst[0] = Dot(x, y) },
		func(dst, x, y []float64) { dst[0] = dotGo(x, y) },
		func(dst, x, y []float64) { dst[0] = floats.Dot(x, y) },
	}, {
		"Distance2",
		func(dst, x, y []float64) { dst[0] = Distance2(x, y) },
		func(dst, x, y []float64) { dst[0] = distance2Go(x, y) },
		func(dst, x, y []float64) { dst[0] = square(floats.Distance(x, y, 2)) },
	}, {
		"AddScaled",
		func(dst, x, y []float64) { AddScaled(dst, x, 0.3, y) },
		func(dst, x, y []float64) { addScaledGo(dst, x, 0.3, y) },
		func(dst, x, y []float64) { floats.AddScaledTo(dst, x, 0.3, y) },
	}, {
		"Scale",
		func(dst, _, y []float64) { Scale(dst, 0.3, y) },
		func(dst, _, y []float64) { scaleGo(dst, 0.3, y) },
		func(dst, _, y []float64) { floats.ScaleTo(dst, 0.3, y) },
	},
	{"Sub", Sub, subGo, func(dst, x, y []float64) { floats.SubTo(dst, x, y) }},
	{"Mul", Mul, mulGo, func(dst, x, y []float64) { floats.MulTo(dst, x, y) }},
}

func TestKernelsMatchPortableBitsAndGonum(t *testing.T) {
	for _, k := range kernels {
		for m := 1; m <= 70; m++ {
			x, y := normals(random.Key(m), m), normals(random.Key(m).With(1), m)
			// Each works in place, beside an element that it must not touch.
			run := func(f func(dst, x, y []float64)) []float64 {
				dst := append(slices.Clone(x), 7)
				f(dst[:m], dst[:m], y)
				return dst
			}
			got := run(k.public)
			if want := run(k.portable); !slices.Equal(got, want) {
				t.Errorf("%s, M and seed %d: got %v, portable %v", k.name, m, got, want)
			}
			if want := run(k.gonum); !floats.EqualApprox(got, want, 1e-13) {
				t.Errorf("%s, M and seed %d: got %v, gonum %v", k.name, m, got, want)
			}
		}
	}
}

func TestCombineIsAMatrixProduct(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, n := rapid.IntRange(1, 70).Draw(t, "M"), rapid.IntRange(1, 9).Draw(t, "rows")
		key := random.Key(rapid.Uint64().Draw(t, "seed"))
		weights, rows := normals(key.With(0), n), normals(key.With(1), n*m)
		got, portable := normals(key, m+1), normals(key, m+1)
		Combine(got[:m], weights, rows)
		combineGo(portable[:m], weights, rows)
		var want mat.VecDense
		want.MulVec(mat.NewDense(n, m, rows).T(), mat.NewVecDense(n, weights))
		if !slices.Equal(got, portable) || !floats.EqualApprox(got[:m], want.RawVector().Data, 1e-13) {
			t.Fatalf("got %v, portable %v, gonum %v", got, portable, want.RawVector().Data)
		}
	})
}

func TestEmptySumsAreZero(t *testing.T) {
	dst := []float64{1, 2}
	Combine(dst, nil, nil)
	if Dot(nil, nil) != 0 || !slices.Equal(dst, []float64{0, 0}) {
		t.Errorf("Dot gives %v and Combine %v", Dot(nil, nil), dst)
	}
}

func TestUnequalLengthsPanic(t *testing.T) {
	for _, k := range append(slices.Clone(kernels), kernel{name: "Combine", public: Combine}) {
		t.Run(k.name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			k.public(make([]float64, 8), make([]float64, 8), make([]float64, 7))
		})
	}
}

func TestChecksumIsCRC32C(t *testing.T) {
	for m := range 300 {
		x := normals(random.Key(m), m)
		var bytes []byte
		for _, v := range x {
			bytes = binary.LittleEndian.AppendUint64(bytes, math.Float64bits(v))
		}
		if got, want := Checksum(uint32(m), x), crc32.Update(uint32(m), castagnoli, bytes); got != want {
			t.Errorf("M and seed %d: got %#x, want %#x", m, got, want)
		}
	}
}

// The pinned value also holds on arm64, where a fused operation would change it.
func TestSameBitsEverywhere(t *testing.T) {
	var sum uint32
	for m := 1; m <= 40; m++ {
		x, y, dst := normals(1, m), normals(2, m), make([]float64, m)
		for _, k := range kernels {
			k.public(dst, x, y)
			sum = Checksum(sum, dst)
		}
		Combine(dst, normals(3, 3), normals(4, 3*m))
		sum = Checksum(sum, dst)
	}
	if want := uint32(0x65d757e0); sum != want {
		t.Errorf("checksum of all results is %#x, want %#x", sum, want)
	}
}

func BenchmarkKernels(b *testing.B) {
	for _, m := range []int{30, 4096} {
		dst, weights, rows := make([]float64, m), normals(1, 3), normals(2, 3*m)
		all := append(slices.Clone(kernels), kernel{
			name:     "Combine",
			public:   func(dst, _, _ []float64) { Combine(dst, weights, rows) },
			portable: func(dst, _, _ []float64) { combineGo(dst, weights, rows) },
		}, kernel{
			name:     "Checksum",
			public:   func(dst, x, _ []float64) { dst[0] = float64(Checksum(1, x)) },
			portable: func(dst, x, _ []float64) { dst[0] = float64(checksumGo(1, x)) },
		})
		for _, k := range all {
			for i, f := range []func(dst, x, y []float64){k.public, k.portable} {
				b.Run(fmt.Sprintf("%s/M=%d/portable=%t", k.name, m, i == 1), func(b *testing.B) {
					for b.Loop() {
						f(dst, rows[:m], rows[m:2*m])
					}
				})
			}
		}
	}
}
