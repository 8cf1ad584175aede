//go:build !race

package examples_test

import (
	"math"
	"slices"
	"testing"

	"actc/examples"
	"actc/network"
)

// claims holds what each example's description and comments say, and the runs that it takes to show.
// Variants share their samples, so their differences need few.
var claims = map[string]struct {
	runs  int
	check func(outcome)
}{
	"hub": {8, func(o outcome) {
		o.within("the gain", *o.Allocation.GainDB, 1.5, 2.6)
		o.within("the bits after, over those before", o.Allocation.After.BroadcastBits/o.Allocation.Before.BroadcastBits, 0.9, 1)
	}},
	"figure1": {4, func(o outcome) {
		o.falling("2 bits", "3 bits", "4 bits", "6 bits")
		o.within("6 bits above ATC", o.db("6 bits")-o.db("ATC"), -0.05, 0.2)
	}},
	"figure2": {1, func(o outcome) {
		for _, a := range o.Agents {
			for _, b := range o.Agents {
				if a.Perron > 1.5*b.Perron && a.Distortion > 2*b.Distortion && a.Rate <= b.Rate {
					o.Errorf("agent %s is more central and noisier than %s, but has %d bits to its %d", a.Name, b.Name, a.Rate, b.Rate)
				}
			}
		}
		o.within("the hub's rate", float64(o.Agents[0].Rate), 5, 7)
	}},
	"figure3": {6, func(o outcome) {
		for codec, gain := range map[string]float64{"quantizer": 2, "sparsifier": 3.3} {
			o.within(codec+"'s gain", o.db(codec+" uniform")-o.db(codec+" optimized"), gain-0.6, gain+0.6)
			o.falling(codec+" optimized", "ATC")
		}
	}},
	"codecs": {4, func(o outcome) {
		o.falling("sparsifier 1920", "quantizer 1080", "dithered 440")
		o.falling("dithered 300", "dithered 800")
		headers := func(name string) float64 { return o.variant(name).Bits.Message / o.variant(name).Bits.Payload }
		o.within("the weight of headers at 300 bits, over that at 800", headers("dithered 300")/headers("dithered 800"), 1.3, 3)
	}},
	"starved": {6, func(o outcome) {
		o.within("the gain", o.db("uniform")-o.db("optimal"), 7, 9)
	}},
	"period": {16, func(o outcome) {
		tenth := o.variant("period 10")
		o.within("the error above uncompressed", *tenth.MSEDB-o.db("uncompressed"), 0, 0.35)
		o.within("payload bits an iteration", tenth.Bits.Payload/4000, 75, 80)
		o.within("message bits an iteration", tenth.Bits.Message/4000, 200, 340)
		o.within("the saving over period 1", o.variant("period 1").Bits.Message/tenth.Bits.Message, 5, 10)
	}},
	"rivals": {4, func(o outcome) {
		o.falling("actc quantizer 2", "error-feedback quantizer 2", "choco quantizer 2", "alone")
		o.within("how much longer agents alone take", o.reach("alone", -17)/o.reach("uncompressed", -17), 1.8, 3)
	}},
	"loss": {6, func(o outcome) {
		o.within("the cost of repaired loss", o.db("10% loss with repair")-o.db("no loss"), -0.3, 0.3)
		bare := outcome{o.T, o.variant("1% loss without repair")}
		o.within("the rise without repair", bare.level(3500, 4000)-bare.level(1500, 2000), 1, 30)
	}},
	"hub-crash": {10, func(o outcome) {
		before := o.level(1200, 2000)
		o.within("the change without the hub", o.level(2350, 2500)-before, -6, -0.5)
		o.within("the change in the end", *o.MSEDB-before, -0.6, 0.6)
	}},
	"partition": {8, func(o outcome) {
		o.within("the rise while split", o.level(3000, 3500)-*o.MSEDB, 1.5, 3.5)
		o.within("the parts in the end", float64(len(o.Faults.Parts)), 0, 0)
	}},
	"tracking": {6, func(o outcome) {
		before := o.level(2500, 3500)
		o.within("the jump", o.level(3504, 3540)-before, 12, 22)
		o.within("the change in the end", *o.MSEDB-before, -0.7, 0.7)
		o.within("reallocations", float64(len(o.Allocation.At)), 7, 7)
	}},
}

func TestEachExampleShowsWhatItSays(t *testing.T) {
	for _, name := range examples.Names() {
		t.Run(name, func(t *testing.T) {
			claim, found := claims[name]
			if !found {
				t.Fatal("the example has no entry in claims")
			}
			source, _ := examples.Scenario(name)
			s, err := network.ParseScenario(name, source)
			if err != nil {
				t.Fatal(err)
			}
			s.Runs = claim.runs
			t.Logf("seed %d", s.Seed)
			r, err := network.Run(t.Context(), s, network.Options{})
			if err != nil {
				t.Fatal(err)
			}
			claim.check(outcome{t, r})
		})
	}
}

type outcome struct {
	*testing.T
	*network.Result
}

func (o outcome) within(what string, got, low, high float64) {
	o.Helper()
	if o.Logf("%s: %.2f", what, got); !(low <= got && got <= high) {
		o.Errorf("%s is %g, want %g to %g", what, got, low, high)
	}
}

func (o outcome) variant(name string) *network.Result {
	i := slices.IndexFunc(o.Variants, func(v *network.Result) bool { return v.Name == name })
	if i < 0 {
		o.Fatalf("there is no variant %q", name)
	}
	return o.Variants[i]
}

func (o outcome) db(name string) float64 { return *o.variant(name).MSEDB }

// falling checks that each variant's error is below that of the one before.
func (o outcome) falling(names ...string) {
	o.Helper()
	for i, name := range names[1:] {
		o.within(names[i]+" above "+name, o.db(names[i])-o.db(name), 0, math.Inf(1))
	}
}

// level is the curve's mean between two iterations, in dB.
func (o outcome) level(from, until int) float64 {
	var sum, points float64
	for i, iteration := range o.Curve.Iteration {
		if from < iteration && iteration <= until {
			sum, points = sum+o.Curve.MSE[i], points+1
		}
	}
	return 10 * math.Log10(sum/points)
}

// reach is the iteration at which a variant first falls to a level.
func (o outcome) reach(name string, db float64) float64 {
	curve := o.variant(name).Curve
	i := slices.IndexFunc(curve.MSE, func(mse float64) bool { return 10*math.Log10(mse) <= db })
	if i < 0 {
		o.Fatalf("%s never reaches %g dB", name, db)
	}
	return float64(curve.Iteration[i])
}
