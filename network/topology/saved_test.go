package topology

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// namings give agent k its name.
var (
	fromZero = func(k int) string { return fmt.Sprint(k) }
	fromOne  = func(k int) string { return fmt.Sprint(k + 1) }
	place    = func(k int) string {
		return []string{"north", "south", "hill", "lake"}[k%4] + []string{"", "gate", "field", "wood"}[k/4]
	}
	numberedRoom = func(k int) string { return fmt.Sprint("Room ", k) }
	twoWords     = func(k int) string { return []string{"Old ", "New ", "Upper "}[k%3] + place(k) }
	someTwoWords = func(k int) string { return []string{"", "New ", ""}[k%3] + place(k) }
)

// samples yields small graphs of every kind under each naming, with what a failure should print.
func samples(t *testing.T, namings ...func(int) string) iter.Seq2[string, *Graph] {
	return func(yield func(string, *Graph) bool) {
		for kind := range kinds {
			for seed := range uint64(12) {
				for _, name := range namings {
					g, err := Spec{Kind: kind, Agents: 5 + int(seed%12)}.Build(seed)
					if err != nil {
						t.Fatal(err)
					}
					for k := range g.Names {
						g.Names[k] = name(k)
					}
					if !yield(fmt.Sprintf("%s, seed %d", kind, seed), g) {
						return
					}
				}
			}
		}
	}
}

// listLinks writes a line for each link. The layout's arguments are the two ends,
// the row's number from 0 and from 1, and a whole and a fractional weight.
func listLinks(g *Graph, layout string) string {
	var lines []string
	for k, listeners := range g.Out() {
		for _, l := range listeners {
			if i := len(lines); k < l {
				lines = append(lines, fmt.Sprintf(layout, g.Names[k], g.Names[l], i, i+1, 1+(7*k+3*l)%9, 0.25+float64(i)))
			}
		}
	}
	return strings.Join(lines, "\n")
}

func TestEdgeListsAsToolsWriteThem(t *testing.T) {
	for _, c := range []struct{ tool, top, layout string }{
		{"plain", "", "%[1]s %[2]s"},
		{"weighted", "", "%[1]s %[2]s %[6]v"},
		{"whole weights", "source target weight\n", "%[1]s %[2]s %[5]d"},
		{"unit weights", "", "%[1]s,%[2]s,1"},
		{"title", "Radio links on the farm\n", "%[1]s %[2]s"},
		{"title and units", "Links, spring\nFROM;TO;Length\n-;-;m\n", "%[1]s;%[2]s;%[5]d,5"},
		{"pandas", ",u,v\n", "%[3]d,%[1]s,%[2]s"},
		{"pandas without names", ",0,1\n", "%[3]d,%[1]s,%[2]s"},
		{"pandas after a filter", ",one,other,km\n", "%[3]d0,%[1]s,%[2]s,%[5]d"},
		{"pandas twice", "Unnamed: 0,one,other\n", "%[3]d,%[1]s,%[2]s"},
		{"pandas printed", "   u  v\n", "%[3]d  %[1]s  %[2]s"},
		{"write.csv", `"","V1","V2"` + "\n", `"%[4]d","%[1]s","%[2]s"`},
		{"write.csv without row names", `"V1","V2"` + "\n", `"%[1]s","%[2]s"`},
		{"write.table", `"V1" "V2"` + "\n", `"%[4]d" "%[1]s" "%[2]s"`},
	} {
		t.Run(c.tool, func(t *testing.T) {
			for origin, want := range samples(t, fromZero, fromOne, place) {
				content := c.top + listLinks(want, c.layout)
				if got, err := (Spec{}).fromText(content); err != nil || describe(got) != describe(want) {
					t.Errorf("%s: %q is misread; error %v", origin, content, err)
				}
			}
		})
	}
}

// wantRightOrRefused accepts only the true graph, or a refusal that names the cause.
func wantRightOrRefused(t *testing.T, origin, content string, want *Graph, cause string) {
	t.Helper()
	got, err := Spec{}.fromText(content)
	if err != nil && !strings.Contains(err.Error(), cause) {
		t.Errorf("%s: %q is refused for another cause: %v", origin, content, err)
	} else if err == nil && describe(got) != describe(want) {
		t.Errorf("%s: %q is misread, with the notes %q", origin, content, got.Notes)
	}
}

func TestNamesWithSpacesAreNotSplit(t *testing.T) {
	for origin, g := range samples(t, numberedRoom, twoWords, someTwoWords) {
		for _, layout := range []string{"%[1]s %[2]s", "%[1]s %[2]s {}", "%[1]s %[2]s %[6]v"} {
			wantRightOrRefused(t, origin, listLinks(g, layout), g, "names with spaces")
		}
		for _, layout := range []string{"%[1]q %[2]q", "%[1]s,%[2]s", "%[1]s\t%[2]s"} {
			if got, err := (Spec{}).fromText(listLinks(g, layout)); err != nil || describe(got) != describe(g) {
				t.Errorf("%s: %q is misread; error %v", origin, listLinks(g, layout), err)
			}
		}
	}
}

func TestAdjacencyListsAreNotCutShort(t *testing.T) {
	for origin, g := range samples(t, fromZero, fromOne, place) {
		for _, eachOnce := range []bool{true, false} {
			var lines []string
			for k, listeners := range g.Out() {
				names := []string{g.Names[k]}
				for _, l := range listeners {
					if k < l || !eachOnce {
						names = append(names, g.Names[l])
					}
				}
				if len(names) > 1 {
					lines = append(lines, strings.Join(names, ";"))
				}
			}
			wantRightOrRefused(t, origin, strings.Join(lines, "\n"), g, "adjacency list")
		}
	}
}

func TestLetterCaseMakesNoSecondAgent(t *testing.T) {
	for origin, want := range samples(t, place) {
		last := len(want.Names) - 1
		again := strings.ToUpper(want.Names[last]) + "," + want.Names[want.In[last][0].From]
		got, err := Spec{}.fromText(listLinks(want, "%[1]s,%[2]s") + "\n" + again)
		if err != nil || describe(got) != describe(want) || len(got.Notes) != 1 {
			t.Errorf("%s: a last line %q gives %+v, %v", origin, again, got, err)
		}
	}
}

func TestEncodedNamesMatchTheirSites(t *testing.T) {
	for _, c := range []struct {
		encoding encoding.Encoding
		sites    []string
	}{
		{unicode.UTF8BOM, []string{"Zürich", "Київ"}},
		{unicode.UTF16(unicode.BigEndian, unicode.UseBOM), []string{"Zürich", "Київ"}},
		{charmap.Windows1252, []string{"Zürich", "Genève"}},
		{charmap.Windows1250, []string{"Łódź", "Plzeň"}},
		{charmap.Windows1251, []string{"Київ", "Львів"}},
	} {
		content, err := c.encoding.NewEncoder().String("from,to\r\n" + c.sites[1] + "," + c.sites[0] + "\r\n")
		if err != nil {
			t.Fatal(err)
		}
		g, err := buildText(t, Spec{}, content)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := g.Match(c.sites); err != nil || !slices.Equal(got, []int{1, 0}) {
			t.Errorf("%v: agents %q give %v, %v", c.encoding, g.Names, got, err)
		}
	}
}
