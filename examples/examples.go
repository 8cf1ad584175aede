// Package examples embeds the scenarios that `actc examples` lists. Its Go examples show
// how a program runs a network with its own data source or its own codec.
package examples

import (
	"embed"
	"io/fs"
	"slices"
	"strings"
)

//go:embed *.yaml
var scenarios embed.FS

// Names lists the scenarios in alphabetical order.
func Names() []string {
	names, _ := fs.Glob(scenarios, "*.yaml") // fails only on a bad pattern
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".yaml")
	}
	slices.Sort(names)
	return names
}

// Scenario returns the YAML of the named scenario, and whether there is one.
func Scenario(name string) ([]byte, bool) {
	source, err := scenarios.ReadFile(name + ".yaml")
	return source, err == nil
}
