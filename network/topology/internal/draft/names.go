package draft

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"actc/internal/table/label"
	"actc/internal/text"
)

// SortByValue puts the agents in ascending order if all their names are numbers.
func (d *Graph) SortByValue() {
	values := make([]float64, len(d.Names))
	order := make([]int, len(d.Names))
	for k, name := range d.Names {
		value, ok := Number(name)
		if !ok {
			return
		}
		values[k], order[k] = value, k
	}
	slices.SortFunc(order, func(a, b int) int {
		if values[a] != values[b] {
			return cmp.Compare(values[a], values[b])
		}
		return cmp.Or(cmp.Compare(d.Names[a], d.Names[b]), a-b) // integers too long for a float
	})
	d.Keep(order)
}

// Number reads a finite decimal number. Names such as "inf" and "0x1p2" are not numbers.
func Number(s string) (float64, bool) {
	if strings.Trim(s, "0123456789+-.eE") != "" || strings.ContainsAny(s, "xX_") {
		return 0, false
	}
	value, err := strconv.ParseFloat(s, 64)
	return value, err == nil && !math.IsInf(value, 0)
}

// RenameRepeats makes the draft's names unique: the second "a" becomes "a-2", unless that is taken.
func (d *Graph) RenameRepeats() {
	taken := make(map[string]bool, len(d.Names))
	for _, name := range d.Names {
		taken[name] = true
	}
	suffix := make(map[string]int, len(d.Names))
	var renamed []string
	for k, name := range d.Names {
		if suffix[name]++; suffix[name] == 1 {
			continue
		}
		for taken[name+"-"+strconv.Itoa(suffix[name])] {
			suffix[name]++
		}
		d.Names[k] = name + "-" + strconv.Itoa(suffix[name])
		taken[d.Names[k]] = true
		renamed = append(renamed, d.Names[k])
	}
	if len(renamed) > 0 {
		d.Notef("numbered the agents whose name repeats: %s", Quote(renamed))
	}
}

// NoteLookalikes points out names that are apart here, and that a table would take for one site.
func (d *Graph) NoteLookalikes() {
	first := map[string]string{}
	for _, name := range d.Names {
		if _, numeric := Number(name); numeric {
			continue
		}
		folded := label.Fold(name)
		if other, seen := first[folded]; seen {
			d.Notef("%.60q and %.60q are two agents of the graph; spell them alike if they are one", other, name)
			return
		}
		first[folded] = name
	}
}

// Quote lists the first few of names, for a message.
func Quote(names []string) string {
	quoted := slices.Clone(names)
	for i, name := range quoted[:min(len(quoted), MostListed)] {
		quoted[i] = fmt.Sprintf("%.60q", name)
	}
	return text.List(quoted, MostListed)
}
