package allocate

import (
	"cmp"
	"reflect"
	"slices"
	"sort"

	"actc/agent/compress"
)

// denseRates thins a very wide range of rates: up to twice this rate every one
// is tried, and above it neighbours differ by one part in denseRates.
const denseRates = 1 << 14

// option is one rate that an agent may take.
type option struct {
	rate  int
	size  float64 // of a message, in the unit of the budget
	omega float64 // the codec's true error
}

// menu holds the rates of one codec and box that are worth their size.
type menu struct {
	options []option // size rises strictly and omega falls strictly; never empty
	hull    []int    // the options on the lower convex hull, first and last included
}

// menus returns each agent's menu. Agents with one codec and box share theirs.
func (p Problem) menus() []*menu {
	type key struct {
		codec    compress.Codec
		min, max int
	}
	shared := make(map[key]*menu)
	menus := make([]*menu, len(p.Agents))
	for k, a := range p.Agents {
		if !reflect.ValueOf(a.Codec).Comparable() {
			menus[k] = p.newMenu(a)
			continue
		}
		key := key{a.Codec, a.Min, a.Max}
		if shared[key] == nil {
			shared[key] = p.newMenu(a)
		}
		menus[k] = shared[key]
	}
	return menus
}

func (p Problem) newMenu(a Agent) *menu {
	var all []option
	lowest, highest := p.box(a)
	for rate := lowest; ; rate += min(max(1, rate/denseRates), highest-rate) {
		if cost := a.Codec.Cost(p.Dimension, rate); usable(cost) {
			all = append(all, option{rate, p.size(a, rate), cost.Error})
		}
		if rate == highest {
			break
		}
	}
	slices.SortStableFunc(all, func(x, y option) int {
		return cmp.Or(cmp.Compare(x.size, y.size), cmp.Compare(x.omega, y.omega))
	})
	m := new(menu)
	for _, o := range all {
		if len(m.options) == 0 || o.omega < m.options[m.last()].omega {
			m.add(o)
		}
	}
	return m
}

// add appends an option, and drops from the hull those that it leaves above it.
func (m *menu) add(c option) {
	for n := len(m.hull); n >= 2; n-- {
		a, b := m.options[m.hull[n-2]], m.options[m.hull[n-1]]
		if (a.omega-b.omega)*(c.size-b.size) >= (b.omega-c.omega)*(b.size-a.size) {
			break
		}
		m.hull = m.hull[:n-1]
	}
	m.hull = append(m.hull, len(m.options))
	m.options = append(m.options, c)
}

func (m *menu) last() int { return len(m.options) - 1 }

// within returns the best option no larger than size, or else the smallest.
func (m *menu) within(size float64) int {
	return max(sort.Search(len(m.options), func(i int) bool { return m.options[i].size > size })-1, 0)
}

// hullAfter returns the options of the hull that come after option i.
func (m *menu) hullAfter(i int) []int {
	return m.hull[sort.SearchInts(m.hull, i+1):]
}
