package main

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

// A heading of the manual names the commands that take the flags in its table.
func TestTheManualListsExactlyTheFlagsOfEachCommand(t *testing.T) {
	word, flagName := regexp.MustCompile(`\w+`), regexp.MustCompile("`--([a-z-]+)")
	listed := map[string][]string{}
	var commands []string
	for line := range strings.Lines(read(t, "../../docs/commands.md")) {
		if heading, ok := strings.CutPrefix(line, "## "); ok {
			commands = word.FindAllString(heading, -1)
		}
		var flags []string
		if cells := strings.Split(line, "|"); len(cells) > 2 {
			for _, match := range flagName.FindAllStringSubmatch(cells[1], -1) {
				flags = append(flags, match[1])
			}
		}
		for _, command := range commands {
			listed[command] = append(listed[command], flags...)
		}
	}
	for _, command := range rootCommand(nil).Commands() {
		var want []string
		command.Flags().VisitAll(func(flag *pflag.Flag) { want = append(want, flag.Name) })
		got, ok := listed[command.Name()]
		slices.Sort(want)
		if slices.Sort(got); !ok || !slices.Equal(got, want) {
			t.Errorf("%s takes %q, and docs/commands.md lists %q", command.Name(), want, got)
		}
	}
}
