package compress

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"actc/internal/random"
	"actc/internal/vec"
)

var codecs = []Codec{None{}, Quantizer{}, Sparsifier{}, Dithered{}, TopK{}, Sign{}}

// shapes turn a white Gaussian vector into the kinds that tables give.
var shapes = []struct {
	name  string
	apply func(i int, v float64) float64
}{
	{"gaussian", func(_ int, v float64) float64 { return v }},
	{"flat", func(_ int, v float64) float64 { return math.Copysign(1, v) }},
	{"spike", func(i int, v float64) float64 { return v * float64(1-min(i, 1)) }},
	{"decaying", func(i int, v float64) float64 { return v / float64(1+i*i) }},
	{"heavy-tailed", func(_ int, v float64) float64 { return v * math.Exp(v*v) }},
}

func input(key random.Key, m, shape int, norm float64) []float64 {
	x := make([]float64, m)
	key.Normals(x)
	for i, v := range x {
		x[i] = shapes[shape].apply(i, v)
	}
	vec.Scale(x, norm/math.Sqrt(vec.Dot(x, x)), x)
	return x
}

// someRates returns the two ends of the range, and two low rates.
func someRates(c Codec, m int) []int {
	lowest, highest := c.Rates(m)
	span := highest - lowest
	return slices.Compact([]int{lowest, lowest + span/20, lowest + span/4, highest})
}

// An estimate is the mean of the values added, with its standard error.
type estimate struct{ n, sum, squares float64 }

func (e *estimate) add(v float64) { e.n, e.sum, e.squares = e.n+1, e.sum+v, e.squares+v*v }
func (e *estimate) mean() float64 { return e.sum / e.n }

// margin is five standard errors.
func (e *estimate) margin() float64 {
	return 5 * math.Sqrt(max(0, e.squares/e.n-e.mean()*e.mean())/e.n)
}

// measurement describes many messages, relative to |x|².
type measurement struct {
	bits, omega estimate
	along       estimate // the error in the direction of x
	bias        float64  // the squared norm of the mean error
}

func measure(t *testing.T, c Codec, rate, messages int, next func(seed uint64) []float64) (got measurement) {
	t.Helper()
	m := len(next(0))
	y, bias := make([]float64, m), make([]float64, m)
	var payload []byte
	for i := range uint64(messages) {
		seed := uint64(rate)<<32 | i
		x := next(seed)
		payload = c.Encode(payload[:0], x, rate, seed)
		if err := c.Decode(y, payload, rate, seed); err != nil {
			t.Fatalf("%s, M %d, rate %d, seed %d: %v", c.Name(), m, rate, seed, err)
		}
		power := vec.Dot(x, x)
		vec.Sub(y, y, x)
		vec.AddScaled(bias, bias, 1/(float64(messages)*math.Sqrt(power)), y)
		got.bits.add(float64(8 * len(payload)))
		got.omega.add(vec.Dot(y, y) / power)
		got.along.add(vec.Dot(y, x) / power)
	}
	got.bias = vec.Dot(bias, bias)
	return got
}

// float32Omega is the largest omega that rounding to float32 causes.
const float32Omega = 0x1p-48

func TestUnbiasedAndWithinBound(t *testing.T) {
	norms := []float64{1e-30, 1, 1e30}
	for _, c := range codecs {
		for _, m := range []int{1, 2, 7, 30, 4096} {
			for k, rate := range someRates(c, m) {
				for shape := range shapes {
					norm, messages := norms[(k+shape)%len(norms)], 60+16_000/(m+4)
					x := input(random.Key(m), m, shape, norm)
					got := measure(t, c, rate, messages, func(uint64) []float64 { return x })
					name := fmt.Sprintf("%s, M and seed %d, rate %d, %s, norm %g", c.Name(), m, rate, shapes[shape].name, norm)
					bound := c.Cost(m, rate).Bound
					// An error that comes from rare messages has too small a sample variance.
					rare := 5 * bound * math.Sqrt(bound/float64(messages))
					if !(got.omega.mean() <= bound+max(got.omega.margin(), rare)+float32Omega) {
						t.Errorf("%s: omega is %g, above the bound %g", name, got.omega.mean(), bound)
					}
					// Without bias, averaging n messages divides the squared error by n.
					noise := 25*bound/float64(messages) + float32Omega
					if !IsBiased(c) && !(got.bias <= noise) {
						t.Errorf("%s: the squared bias is %g, above the noise %g", name, got.bias, noise)
					}
				}
			}
		}
	}
}

func TestCostMatchesGaussianInput(t *testing.T) {
	for _, c := range codecs {
		for _, m := range []int{2, 3, 30, 200} {
			for _, rate := range someRates(c, m) {
				got := measure(t, c, rate, 200_000/(m+10), func(seed uint64) []float64 {
					return input(^random.Key(seed), m, 0, 1)
				})
				want := c.Cost(m, rate)
				name := fmt.Sprintf("%s, M %d, rate %d, seeds from rate·2³²", c.Name(), m, rate)
				if !(math.Abs(got.omega.mean()-want.Error) <= got.omega.margin()+float32Omega) {
					t.Errorf("%s: omega is %g, want %g", name, got.omega.mean(), want.Error)
				}
				if !IsBiased(c) && !(math.Abs(got.along.mean()) <= got.along.margin()+math.Sqrt(float32Omega)) {
					t.Errorf("%s: x is scaled by 1%+g", name, got.along.mean())
				}
				if _, varies := c.(Dithered); !varies && got.bits.mean() != want.PayloadBits {
					t.Errorf("%s: %g payload bits, want %g", name, got.bits.mean(), want.PayloadBits)
				}
			}
		}
	}
}

func TestErrorFallsWithEveryRate(t *testing.T) {
	for _, c := range codecs {
		for _, m := range []int{2, 3, 5, 11, 30, 100, 4096} {
			lowest, highest := c.Rates(m)
			previous := Cost{Error: math.Inf(1)}
			for rate := lowest; rate <= highest; rate++ {
				cost := c.Cost(m, rate)
				if !(cost.Error < previous.Error && cost.Error <= cost.Bound && cost.FormulaBits > previous.FormulaBits) {
					t.Fatalf("%s, M %d: %+v at rate %d follows %+v", c.Name(), m, cost, rate, previous)
				}
				previous = cost
			}
		}
	}
}

func TestBitsAsThePaperCountsThem(t *testing.T) {
	for _, test := range []struct {
		codec                   Codec
		m, rate                 int
		formula, payload, bound float64
	}{
		{None{}, 30, 32, 960, 960, 0},
		{Quantizer{}, 30, 2, 122, 128, math.Sqrt(30) / 3},
		{Quantizer{}, 30, 6, 242, 248, 30.0 / (63 * 63)},
		{Sparsifier{}, 30, 15, 555, 480, 1},
		{Sparsifier{}, 32, 8, 296, 256, 3},
		{Sparsifier{}, 1, 1, 32, 32, 0},
		{TopK{}, 30, 3, 111, 112, 0.9},
		{Sign{}, 32, 1, 64, 64, 31.0 / 32},
	} {
		got := test.codec.Cost(test.m, test.rate)
		if got.FormulaBits != test.formula || got.PayloadBits != test.payload || got.Bound != test.bound {
			t.Errorf("%+v: got %+v", test, got)
		}
	}
}

func TestEncodeOnlyAppends(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, m := rapid.SampledFrom(codecs).Draw(t, "codec"), rapid.IntRange(1, 100).Draw(t, "M")
		rate, seed := rapid.IntRange(c.Rates(m)).Draw(t, "rate"), rapid.Uint64().Draw(t, "seed")
		x := rapid.SliceOfN(rapid.Float64Range(-1e30, 1e30), m, m).Draw(t, "x")
		before, prefix := slices.Clone(x), []byte{0xff, 0}
		payload := c.Encode(nil, x, rate, seed)
		used := slices.Concat(prefix, bytes.Repeat([]byte{0xff}, 1000))[:len(prefix)]
		if got := c.Encode(used, x, rate, seed); !bytes.Equal(got, append(prefix, payload...)) || !slices.Equal(x, before) {
			t.Fatalf("got %x, want %x after %x, and x unchanged", got, payload, prefix)
		}
		if err := c.Decode(x, payload, rate, seed); err != nil {
			t.Fatal(err)
		}
	})
}

func TestZeroDecodesToZero(t *testing.T) {
	for _, c := range codecs {
		for _, m := range []int{1, 30, 4096} {
			for _, rate := range someRates(c, m) {
				y := input(1, m, 0, 1)
				err := c.Decode(y, c.Encode(nil, make([]float64, m), rate, 1), rate, 1)
				if err != nil || vec.Dot(y, y) != 0 {
					t.Errorf("%s, M %d, rate %d: squared norm %g, error %v", c.Name(), m, rate, vec.Dot(y, y), err)
				}
			}
		}
	}
}

func TestLargestDimension(t *testing.T) {
	const m = 65_536
	for _, c := range codecs {
		_, rate := c.Rates(m)
		for shape := range shapes {
			x := input(1, m, shape, 1)
			if got := measure(t, c, rate, 1, func(uint64) []float64 { return x }); !(got.omega.mean() < c.Cost(m, rate).Bound+1e-9) {
				t.Errorf("%s, %s: omega is %g", c.Name(), shapes[shape].name, got.omega.mean())
			}
		}
	}
}

func TestSteadyStateDoesNotAllocate(t *testing.T) {
	x, y, buffer := input(1, 30, 0, 1), make([]float64, 30), make([]byte, 0, 256)
	for _, c := range codecs {
		for _, rate := range someRates(c, 30) {
			if n := testing.AllocsPerRun(10, func() { _ = c.Decode(y, c.Encode(buffer, x, rate, 1), rate, 1) }); n > 0 {
				t.Errorf("%s, rate %d: %g allocations", c.Name(), rate, n)
			}
		}
	}
}

func TestNamed(t *testing.T) {
	_, unknown := Named("zip")
	for _, c := range codecs {
		if got, err := Named(strings.ToUpper(c.Name())); got != c || err != nil {
			t.Errorf("%s: got %v, %v", c.Name(), got, err)
		}
		if unknown == nil || !strings.Contains(unknown.Error(), c.Name()) {
			t.Errorf("the error %v does not offer %s", unknown, c.Name())
		}
	}
}
