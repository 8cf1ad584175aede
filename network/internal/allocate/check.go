package allocate

import (
	"errors"
	"fmt"

	"actc/agent/compress"
)

// Check reports a budget or a box that no rates can meet. It needs no estimates.
func (p Problem) Check() error {
	if len(p.Agents) == 0 {
		return errors.New("allocation needs at least one agent")
	}
	if !finite(p.Budget) {
		return fmt.Errorf("%s: give a finite number", p.stated())
	}
	var least float64
	for _, a := range p.Agents {
		if first := p.Agents[0].Codec.Name(); !p.InBits && a.Codec.Name() != first {
			return fmt.Errorf("%s, but the rates of %s and %s cannot be added: give allocation.budget_bits instead",
				p.stated(), first, a.Codec.Name())
		}
		if err := p.checkBox(a); err != nil {
			return err
		}
		lowest, _ := p.box(a)
		cost := a.Codec.Cost(p.Dimension, lowest)
		if !usable(cost) {
			return fmt.Errorf("codec %s reports %g payload bits and an error of %g at rate %d: both must be finite and not negative",
				a.Codec.Name(), cost.PayloadBits, cost.Error, lowest)
		}
		least += p.price(a) * p.size(a, lowest)
	}
	if p.allowance() < least {
		return fmt.Errorf("%s, but the %d agents need %.12g at their lowest rates: raise it to at least %.12g%s",
			p.stated(), len(p.Agents), least/p.iterations(), p.budgetFor(least), p.minimumRemedy())
	}
	return nil
}

func (p Problem) checkBox(a Agent) error {
	from, to := a.Codec.Rates(p.Dimension)
	outside := func(key string, rate int) error {
		return fmt.Errorf("%s is %d, but in dimension %d codec %s takes rates from %d to %d: choose one of those, or leave it out",
			key, rate, p.Dimension, a.Codec.Name(), from, to)
	}
	switch lowest, highest := p.box(a); {
	case lowest < from || lowest > to:
		return outside("allocation.min", lowest)
	case highest < from || highest > to:
		return outside("allocation.max", highest)
	case lowest > highest:
		return fmt.Errorf("allocation.min is %d, above allocation.max, which is %d: lower the one or raise the other", lowest, highest)
	}
	return nil
}

// minimumRemedy offers a lower allocation.min if some codec allows one.
func (p Problem) minimumRemedy() string {
	for _, a := range p.Agents {
		if lowest, _ := a.Codec.Rates(p.Dimension); a.Min > lowest {
			return ", or lower allocation.min"
		}
	}
	return ""
}

// CheckMethod reports a method that is unknown or cannot serve the codecs.
func CheckMethod(method string, codecs []compress.Codec) error {
	var needs string
	switch method {
	case MethodOptimal:
		return nil
	case MethodKKT:
		needs = "every agent to use the quantizer, or every agent the sparsifier"
	case MethodClosedForm:
		needs = "every agent to use the quantizer"
	default:
		return fmt.Errorf("allocation.method is %q: choose %s, %s or %s", method, MethodOptimal, MethodKKT, MethodClosedForm)
	}
	for _, c := range codecs {
		solvable := isQuantizer(c) || method == MethodKKT && isSparsifier(c)
		if !solvable || c.Name() != codecs[0].Name() {
			return fmt.Errorf("allocation.method is %s, which needs %s, but one uses %s: choose %s",
				method, needs, c.Name(), MethodOptimal)
		}
	}
	return nil
}

func isQuantizer(c compress.Codec) bool  { return c.Name() == compress.Quantizer{}.Name() }
func isSparsifier(c compress.Codec) bool { return c.Name() == compress.Sparsifier{}.Name() }

// usable reports whether a codec's account of a rate makes sense.
func usable(c compress.Cost) bool {
	return finite(c.PayloadBits) && c.PayloadBits >= 0 && finite(c.Error) && c.Error >= 0
}
