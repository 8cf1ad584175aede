package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"actc/agent"
	"actc/agent/compress"
	"actc/internal/lists"
	"actc/internal/text"
	"actc/network/internal/input"
	"actc/network/result"
	"actc/network/scenario"
)

// CodecFinder looks among a program's own codecs first.
func CodecFinder(own []compress.Codec) func(string) (compress.Codec, error) {
	return func(name string) (compress.Codec, error) {
		var names []string
		for _, codec := range own {
			if codec == nil {
				return nil, errors.New("Options.Codecs has a nil entry; remove it")
			}
			if strings.EqualFold(codec.Name(), name) {
				return codec, nil
			}
			names = append(names, codec.Name())
		}
		codec, err := compress.Named(name)
		if err != nil && len(own) > 0 {
			err = fmt.Errorf("%w; this program adds %s", err, text.List(names, 8))
		}
		return codec, err
	}
}

// ProgramsOwn reports whether a codec is none of the built-in ones.
func ProgramsOwn(codec compress.Codec) bool {
	builtIn, _ := compress.Named(codec.Name())
	return codec != builtIn
}

// checkCodec refuses a codec whose account of itself would put nonsense in a result.
func checkCodec(codec compress.Codec, dimension int) error {
	lowest, highest := codec.Rates(dimension)
	if lowest < 0 || lowest > highest || highest > math.MaxInt32 {
		return fmt.Errorf("codec %s takes rates from %d to %d at dimension %d; they must ascend, within 0 to %d",
			codec.Name(), lowest, highest, dimension, math.MaxInt32)
	}
	for _, rate := range []int{lowest, highest} {
		if c := codec.Cost(dimension, rate); input.AllWithin("", []float64{c.FormulaBits, c.PayloadBits, c.Error}, 0, MaxMagnitude) != nil {
			return fmt.Errorf("codec %s reports %+v at rate %d; its bits and its error must be from 0 to %g",
				codec.Name(), c, rate, MaxMagnitude)
		}
	}
	return nil
}

// chooseCodecs sets each agent's codec and first rate, and the allocation if there is one.
func (e *Experiment) chooseCodecs(fallback scenario.Compression) error {
	n, compression, wanted := len(e.Graph.Names), e.Scenario.Compression, e.Scenario.Allocation
	if compression.Codec == nil && compression.Rate == nil && wanted == nil {
		compression = fallback
	}
	if !e.Strategy.Compresses() {
		compression, wanted = scenario.Compression{Codec: scenario.PerAgent[string]{compress.None{}.Name()}}, nil
	}
	names, namesErr := input.ForEach("compression.codec", compression.Codec, n, compress.Quantizer{}.Name())
	rates, ratesErr := input.ForEach("compression.rate", compression.Rate, n, 0)
	if err := cmp.Or(namesErr, ratesErr); err != nil {
		return err
	}
	e.Codecs, e.Rates, e.Smoothing = make([]compress.Codec, n), rates, slices.Repeat([]float64{defaultSmoothing}, n)
	for k, name := range names {
		codec, err := e.findCodec(name)
		if err == nil && (k == 0 || name != names[k-1]) {
			err = checkCodec(codec, e.Dimension)
		}
		if err != nil {
			return fmt.Errorf("compression.codec: %w", err)
		}
		e.Codecs[k] = codec
		lowest, highest := codec.Rates(e.Dimension)
		if len(compression.Rate) == 0 || lowest == highest { // one rate for all may well skip the uncompressed
			rates[k] = min(max(defaultRate(codec, e.Dimension), lowest), highest)
		} else if rates[k] < lowest || rates[k] > highest {
			return fmt.Errorf("compression.rate is %d for agent %s; at dimension %d the %s takes %d to %d",
				rates[k], e.Graph.Names[k], e.Dimension, codec.Name(), lowest, highest)
		}
	}
	if wanted == nil {
		return nil
	}
	if err := e.checkAllocation(wanted); err != nil {
		return err
	}
	if len(compression.Rate) == 0 {
		e.Rates = e.Allocation.Problem.Equal()
	}
	return nil
}

// defaultRate is the lowest whose true error is at most the power of its input, and for the
// quantizer the paper's 2. A biased codec gets half that, as an unbiased one has once shrunk.
func defaultRate(codec compress.Codec, dimension int) int {
	if _, ok := codec.(compress.Quantizer); ok {
		return 2
	}
	tolerated := 1.0
	if compress.IsBiased(codec) {
		tolerated = 0.5
	}
	lowest, highest := codec.Rates(dimension)
	for lowest < highest {
		if middle := lowest + (highest-lowest)/2; codec.Cost(dimension, middle).Error <= tolerated {
			highest = middle
		} else {
			lowest = middle + 1
		}
	}
	return lowest
}

// Costs returns each agent's codec's cost at its rate.
func (e *Experiment) Costs(rates []int) []compress.Cost {
	costs := make([]compress.Cost, len(rates))
	for k, rate := range rates {
		if k > 0 && rate == rates[k-1] && e.Codecs[k].Name() == e.Codecs[k-1].Name() {
			costs[k] = costs[k-1]
		} else {
			costs[k] = e.Codecs[k].Cost(e.Dimension, rate)
		}
	}
	return costs
}

// Price is the mean payload of one iteration at the given rates.
func (e *Experiment) Price(rates []int) result.RateCost {
	var price result.RateCost
	if e.Strategy.Silent {
		return price
	}
	costs := e.Costs(rates)
	for k, listeners := range e.Graph.Out() {
		price.BroadcastBits += costs[k].PayloadBits
		price.LinkBits += costs[k].PayloadBits * float64(len(listeners))
	}
	price.BroadcastBits /= float64(e.Period)
	price.LinkBits /= float64(e.Period)
	return price
}

func findStrategy(wanted string) (agent.Strategy, error) {
	all := agent.Strategies()
	names := lists.Map(all, func(s agent.Strategy) string { return s.Name })
	name, err := input.OneOf("strategy", strings.NewReplacer("_", "-", " ", "-").Replace(wanted), names...)
	return all[max(slices.Index(names, name), 0)], err
}

// Below wastefulZeta, a period of 10 costs the hub network half a dB and more.
const wastefulZeta = 0.5

// followStrategy sets the pace of step times zeta, and warns of what the strategy does not suit.
func (e *Experiment) followStrategy() {
	if e.Strategy.Paced {
		floats.Scale(e.Zeta, e.Steps)
	}
	if !e.Strategy.Compresses() {
		e.Zeta = 1
	}
	if e.Period > 1 && e.Zeta < wastefulZeta && !e.Strategy.Paced && e.Truth != nil {
		e.Notes = append(e.Notes, "with a period, a low zeta discards much of what agents learn between messages; "+
			"try zeta 1 with a smaller step and finer rates, which actc plan --target-db searches")
	}
	if biased := e.biasedCodec(); biased != "" && !e.Strategy.TakesBias && !e.Scenario.Data.Follow { // a stream makes up for any error
		e.Warnings = append(e.Warnings, fmt.Sprintf("codec %s is biased, and strategy %s counts on an unbiased one, so it may learn "+
			"slowly or settle on a wrong model; use strategy error-feedback or choco", biased, e.Strategy.Name))
	}
	if e.Strategy.Silent && len(e.Scenario.Data.Files) > 0 {
		e.Warnings = append(e.Warnings, "with strategy alone the model is only the mean of the agents' own, "+
			"not that of all rows together; leave out strategy for a model to use")
	}
	if uncovered := e.Uncovered(); uncovered != "" && e.Allocation != nil {
		e.Allocation.borrowed = true
		e.Warnings = append(e.Warnings, fmt.Sprintf("the allocation is worked out for actc with an unbiased codec; "+
			"with %s its rates keep to the budget, but may be neither the best nor stable", uncovered))
	}
}

// Uncovered names the strategy or codec that the paper's analysis does not hold for, if there is one.
// Nothing may then be predicted or bounded.
func (e *Experiment) Uncovered() string {
	if e.Strategy.TakesBias || e.Strategy.Silent {
		return "strategy " + e.Strategy.Name
	}
	if biased := e.biasedCodec(); biased != "" {
		return "the biased codec " + biased
	}
	return ""
}

func (e *Experiment) biasedCodec() string {
	if k := slices.IndexFunc(e.Codecs, compress.IsBiased); k >= 0 {
		return e.Codecs[k].Name()
	}
	return ""
}
