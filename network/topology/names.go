package topology

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"actc/internal/table/label"
	"actc/internal/text"
	"actc/network/topology/internal/draft"
)

// Match returns, for each agent, the index of the site that has its name. Names match exactly
// or else without regard to case and spacing, numbers by value. If a file gives its nodes both
// ids and labels, the sites may follow either. Names from a file in a legacy code page match in
// the page that fits the sites. Agents and sites must pair off one to one.
func (g *Graph) Match(sites []string) ([]int, error) {
	siteOf, loneAgents, loneSites := pair(g.Names, sites)
	if len(loneAgents)+len(loneSites) == 0 {
		return siteOf, nil
	}
	for _, names := range [][]string{g.aliases, text.Reread(g.Names, sites)} {
		if siteOf, agents, others := pair(names, sites); names != nil && len(agents)+len(others) == 0 {
			return siteOf, nil
		}
	}
	var faults []string
	if len(loneAgents) > 0 {
		faults = append(faults, "in the graph but not in the data: "+draft.Quote(loneAgents))
	}
	if len(loneSites) > 0 {
		faults = append(faults, "in the data but not in the graph: "+draft.Quote(loneSites))
	}
	return nil, fmt.Errorf("the graph's agents (%d) do not match the data's sites (%d); %s; "+
		"rename, add or remove them until every site has one agent of its name",
		len(g.Names), len(sites), strings.Join(faults, "; "))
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
	if value, ok := draft.Number(name); ok {
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return label.Fold(name)
}
