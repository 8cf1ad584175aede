package label

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"actc/internal/text"
)

// several stands for the place of a name that more than one column answers to.
const several = -1

// A Directory finds columns by name.
type Directory struct {
	Names []string
	exact map[string]int
	keyed map[string]int

	// Of the names that hold a serial number: what is left without it, and
	// their places by the Key of that, with and without a unit.
	stems        map[int]string
	byStem, bare map[string]int
	starts       []string // how each name's Key starts, without a serial number
}

// NewDirectory lists names, in their order.
func NewDirectory(names []string) *Directory {
	d := &Directory{exact: map[string]int{}, keyed: map[string]int{}, stems: map[int]string{}, byStem: map[string]int{}, bare: map[string]int{}}
	d.Add(names)
	return d
}

// Add lists more names, which come from one header.
func (d *Directory) Add(names []string) {
	for i, stem := range stems(names) {
		place := len(d.Names)
		d.Names = append(d.Names, names[i])
		keepFirst(d.exact, names[i], place)
		keepFirst(d.keyed, Key(names[i]), place)
		start := Key(withoutUnit(cmp.Or(stem, names[i])))
		d.starts = append(d.starts, start[:min(len(start), 4)])
		if stem != "" {
			d.stems[place] = stem
			keepSole(d.byStem, Key(stem), place)
			keepSole(d.bare, Key(withoutUnit(stem)), place)
		}
	}
}

func keepFirst(places map[string]int, key string, place int) {
	if _, taken := places[key]; !taken {
		places[key] = place
	}
}

func keepSole(places map[string]int, key string, place int) {
	if _, taken := places[key]; taken {
		place = several
	}
	places[key] = place
}

// Find prefers the exact spelling, so that t and T can be two columns. A column with a logger's
// serial number in its name also answers to the rest of that name, with or without its unit,
// and to the same name with another serial number, unless a second column would too.
func (d *Directory) Find(name string) (int, bool) {
	if i, ok := d.exact[name]; ok {
		return i, true
	}
	if i, ok := d.keyed[Key(name)]; ok || len(d.stems) == 0 {
		return i, ok
	}
	i, ok := d.bySerial(name)
	return max(i, 0), ok && i != several
}

func (d *Directory) bySerial(name string) (int, bool) {
	for _, spelling := range spellings(name) {
		if i, ok := d.byStem[Key(spelling)]; ok {
			return i, true
		}
	}
	i, ok := d.bare[Key(name)]
	return i, ok
}

// Match returns the place of each of another header's names, or -1. No place is given
// twice, and a name that is spelt the same has the first claim.
func (d *Directory) Match(names []string) []int {
	places, taken := slices.Repeat([]int{-1}, len(names)), map[int]bool{}
	exactly := func(name string) (int, bool) { place, ok := d.exact[name]; return place, ok }
	for _, find := range []func(string) (int, bool){exactly, d.Find} {
		for i, name := range names {
			if place, ok := find(name); ok && !taken[place] && places[i] < 0 {
				places[i], taken[place] = place, true
			}
		}
	}
	return places
}

// Asks reports whether one of d's names would find a column of this name.
func (d *Directory) Asks(column string) bool {
	key := Key(column)
	if _, ok := d.keyed[key]; ok {
		return true
	}
	// Looking for serial numbers is slow, and most of what is asked about is a row of data.
	if !slices.ContainsFunc(d.starts, func(start string) bool { return strings.Contains(key, start) }) {
		return false
	}
	_, ok := d.Find(column)
	return ok || slices.ContainsFunc(spellings(column)[1:], func(stem string) bool {
		_, whole := d.keyed[Key(stem)]
		_, bare := d.keyed[Key(withoutUnit(stem))]
		return whole || bare
	})
}

// Shared is the name of a column without a serial number that it may hold.
func (d *Directory) Shared(place int) string {
	if stem, ok := d.stems[place]; ok {
		return stem
	}
	return d.Names[place]
}

// Lacks words the error for a column that file does not have.
func (d *Directory) Lacks(file, name string) error {
	if i, ok := d.bySerial(name); ok && i == several {
		return fmt.Errorf("%s has several columns that could be %q; name one in full (its columns are %s)", file, name, text.List(d.Names, 20))
	}
	return fmt.Errorf("%s has no column %q; the nearest is %q (its columns are %s)",
		file, name, text.Nearest(name, d.Names), text.List(d.Names, 20))
}
