package topology

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Match returns, for each agent, the index of the site that has its name. Names match exactly
// or else without regard to case and spacing, numbers by value. If a file gives its nodes both
// ids and labels, the sites may follow either. Agents and sites must pair off one to one.
func (g *Graph) Match(sites []string) ([]int, error) {
	siteOf, loneAgents, loneSites := pair(g.Names, sites)
	if len(loneAgents)+len(loneSites) == 0 {
		return siteOf, nil
	}
	if siteOf, agents, others := pair(g.aliases, sites); g.aliases != nil && len(agents)+len(others) == 0 {
		return siteOf, nil
	}
	var faults []string
	if len(loneAgents) > 0 {
		faults = append(faults, "in the graph but not in the data: "+quoteNames(loneAgents))
	}
	if len(loneSites) > 0 {
		faults = append(faults, "in the data but not in the graph: "+quoteNames(loneSites))
	}
	return nil, fmt.Errorf("the graph's agents (%s) do not match the data's sites (%s); %s; "+
		"rename, add or remove them until every site has one agent of its name",
		comma(len(g.Names)), comma(len(sites)), strings.Join(faults, "; "))
}

// pair matches names with sites, and returns those left over on each side.
// A spelling that several share matches none of them.
func pair(names, sites []string) (siteOf []int, loneNames, loneSites []string) {
	const none = -1
	siteOf = slices.Repeat([]int{none}, len(names))
	nameOf := slices.Repeat([]int{none}, len(sites))
	for _, spell := range []func(string) string{func(s string) string { return s }, loosely} {
		free := func(items []string, partner []int) map[string][]int {
			bySpelling := map[string][]int{}
			for i, item := range items {
				if partner[i] == none {
					spelling := spell(item)
					bySpelling[spelling] = append(bySpelling[spelling], i)
				}
			}
			return bySpelling
		}
		freeSites := free(sites, nameOf)
		for spelling, agents := range free(names, siteOf) {
			if matches := freeSites[spelling]; len(agents) == 1 && len(matches) == 1 {
				siteOf[agents[0]], nameOf[matches[0]] = matches[0], agents[0]
			}
		}
	}
	lone := func(items []string, partner []int) (left []string) {
		for i, item := range items {
			if partner[i] == none {
				left = append(left, item)
			}
		}
		return left
	}
	return siteOf, lone(names, siteOf), lone(sites, nameOf)
}

// loosely spells alike the names that differ only in case, spacing or the way a number is written.
func loosely(name string) string {
	name = strings.Join(strings.Fields(name), " ")
	if whole, err := strconv.ParseInt(name, 10, 64); err == nil {
		return strconv.FormatInt(whole, 10)
	}
	if value, ok := number(name); ok {
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return strings.ToLower(norm.NFC.String(name))
}

// number reads a finite decimal number. Names such as "inf" and "0x1p2" are not numbers.
func number(s string) (float64, bool) {
	if strings.Trim(s, "0123456789+-.eE") != "" || strings.ContainsAny(s, "xX_") {
		return 0, false
	}
	value, err := strconv.ParseFloat(s, 64)
	return value, err == nil && !math.IsInf(value, 0)
}

func isNumber(s string) bool {
	_, ok := number(s)
	return ok
}

// renameRepeats makes the draft's names unique: the second "a" becomes "a-2", unless that is taken.
func (d *draft) renameRepeats() {
	taken := make(map[string]bool, len(d.names))
	for _, name := range d.names {
		taken[name] = true
	}
	suffix := make(map[string]int, len(d.names))
	var renamed []string
	for k, name := range d.names {
		if suffix[name]++; suffix[name] == 1 {
			continue
		}
		for taken[name+"-"+strconv.Itoa(suffix[name])] {
			suffix[name]++
		}
		d.names[k] = name + "-" + strconv.Itoa(suffix[name])
		taken[d.names[k]] = true
		renamed = append(renamed, d.names[k])
	}
	if len(renamed) > 0 {
		d.notes = append(d.notes, "numbered the agents whose name repeats: "+quoteNames(renamed))
	}
}

// quoteNames lists names for a message.
func quoteNames(names []string) string {
	return capped(len(names), func(i int) string { return fmt.Sprintf("%.60q", names[i]) })
}

// capped lists the first few of n items, and counts the rest.
func capped(n int, item func(i int) string) string {
	const most = 12
	items := make([]string, min(n, most))
	for i := range items {
		items[i] = item(i)
	}
	if n > most {
		return fmt.Sprintf("%s and %s more", strings.Join(items, ", "), comma(n-most))
	}
	return strings.Join(items, ", ")
}
