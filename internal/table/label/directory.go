package label

import (
	"fmt"
	"slices"

	"actc/internal/text"
)

// A Directory finds columns by name.
type Directory struct {
	Names []string
	exact map[string]int
	keyed map[string]int
}

// NewDirectory lists names, in their order.
func NewDirectory(names []string) *Directory {
	d := &Directory{Names: names, exact: map[string]int{}, keyed: map[string]int{}}
	for i, name := range slices.Backward(names) {
		d.exact[name], d.keyed[Key(name)] = i, i
	}
	return d
}

// Find prefers the exact spelling, so that t and T can be two columns.
func (d *Directory) Find(name string) (int, bool) {
	if i, ok := d.exact[name]; ok {
		return i, true
	}
	i, ok := d.keyed[Key(name)]
	return i, ok
}

// Lacks words the error for a column that file does not have.
func (d *Directory) Lacks(file, name string) error {
	return fmt.Errorf("%s has no column %q; the nearest is %q (its columns are %s)",
		file, name, text.Nearest(name, d.Names), text.List(d.Names, 20))
}
