package docs

import (
	"maps"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"actc/network"
)

func page(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile("../../docs/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// tagged returns the names that a tag gives to the fields of a struct, and with deep to those of all below it.
func tagged(t reflect.Type, tag string, deep bool) map[string]bool {
	names, seen := map[string]bool{}, map[reflect.Type]bool{}
	var walk func(reflect.Type)
	walk = func(t reflect.Type) {
		for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
			t = t.Elem()
		}
		if t.Kind() != reflect.Struct || seen[t] {
			return
		}
		seen[t] = true
		for field := range t.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get(tag), ",")
			if name != "" && name != "-" {
				names[strings.TrimSuffix(name, "[]")] = true
			}
			if field.Anonymous || deep && name != "" && name != "-" {
				walk(field.Type)
			}
		}
	}
	walk(t)
	return names
}

var codeName = regexp.MustCompile("`([a-z][a-z0-9_]*)(?:\\[])?`")

// named returns the names that some text sets as code.
func named(text string) map[string]bool {
	names := map[string]bool{}
	for _, match := range codeName.FindAllStringSubmatch(text, -1) {
		names[match[1]] = true
	}
	return names
}

func missing(names, from map[string]bool) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(names)), func(name string) bool { return from[name] })
}

func TestEveryResultFieldIsExplained(t *testing.T) {
	fields := tagged(reflect.TypeFor[network.Result](), "json", true)
	maps.Copy(fields, tagged(reflect.TypeFor[network.Forecast](), "json", true))
	explained := named(page(t, "results.md"))
	if lacking := missing(fields, explained); len(lacking) > 0 {
		t.Errorf("docs/results.md does not explain %q", lacking)
	}
	maps.Copy(fields, named("`run` `fit` `plan` `rejoined`")) // commands, and a value
	if stale := missing(explained, fields); len(stale) > 0 {
		t.Errorf("docs/results.md names %q, which no result has", stale)
	}
}

var tableRow = regexp.MustCompile(`(?m)^\| ([^|]*)\|([^|]*)\|`)

// sections splits scenarios.md by the key that each heading names. The top level has none.
func sections(t *testing.T) map[string]string {
	t.Helper()
	byKey := map[string]string{}
	for section := range strings.SplitSeq("\n"+page(t, "scenarios.md"), "\n## ") {
		key, body, _ := strings.Cut(section, "\n")
		byKey[key] = body
	}
	return byKey
}

func TestEveryScenarioKeyIsExplained(t *testing.T) {
	text := sections(t)
	for key, section := range map[string]any{"": network.Scenario{}, "data": network.Data{}, "compression": network.Compression{}, "allocation": network.Allocation{}} {
		keys, explained := tagged(reflect.TypeOf(section), "yaml", false), named(text[key])
		for heading := range text {
			explained[heading] = explained[heading] || key == ""
		}
		if lacking := missing(keys, explained); len(lacking) > 0 {
			t.Errorf("docs/scenarios.md does not explain %q under %q", lacking, key)
		}
		for _, row := range tableRow.FindAllStringSubmatch(text[key], -1) {
			if stale := missing(named(row[1]), keys); len(stale) > 0 {
				t.Errorf("docs/scenarios.md lists %q under %q, which has no such key", stale, key)
			}
		}
	}
}

var plainDefault = regexp.MustCompile("^(?:`([a-z]+)`|([0-9.,]+))$")

func TestSpellingOutADefaultChangesNothing(t *testing.T) {
	digest := func(key, value string) string {
		s, err := network.ParseScenario("test", []byte("{graph: {kind: star, agents: 3}, allocation: {budget_bits: 450}}"))
		if err == nil && key != "" {
			err = s.Set(key, value)
		}
		if err != nil {
			t.Fatal(err)
		}
		r, err := network.Run(t.Context(), s, network.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return r.Digest
	}
	want, checked := digest("", ""), 0
	for section, text := range sections(t) {
		for _, row := range tableRow.FindAllStringSubmatch(text, -1) {
			if value := plainDefault.FindStringSubmatch(strings.TrimSpace(row[2])); value != nil {
				key := strings.TrimPrefix(section+"."+strings.Trim(row[1], "` "), ".")
				if checked++; digest(key, value[1]+strings.ReplaceAll(value[2], ",", "")) != want {
					t.Errorf("the default of %s is not %s", key, row[2])
				}
			}
		}
	}
	if checked < 10 {
		t.Errorf("only %d defaults were found in the tables", checked)
	}
}

func TestTheScenariosShownAreSound(t *testing.T) {
	for _, block := range strings.Split(page(t, "scenarios.md"), "```yaml\n")[1:] {
		source, _, _ := strings.Cut(block, "```")
		s, err := network.ParseScenario("scenarios.md", []byte(source))
		if err == nil {
			_, err = network.Plan(s, network.PlanOptions{})
		}
		if err != nil {
			t.Errorf("%v in\n%s", err, source)
		}
	}
}
