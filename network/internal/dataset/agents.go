package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"actc/internal/lists"
	"actc/internal/table"
	"actc/internal/table/label"
	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/topology"
)

// Agents are those that learn from a dataset.
type Agents struct {
	Graph      *topology.Graph
	Selections []*messages.Share // by agent: which rows are its own

	Notes, Warnings []string

	ownGraph bool // the scenario gives none
}

// A former makes a dataset's agents.
type former struct {
	*Dataset
	variant *experiment.Variant
}

// formAgents gives each agent its selection of the rows: by site, by dealing, or a file each.
func (f *former) formAgents(surveys []table.Survey) error {
	var names []string
	switch dealt := f.Data.Agents; {
	case f.Data.Site != "":
		names, f.Selections = f.siteSelections(surveys)
	case dealt > 0 || f.Graph != nil && len(f.Names) == 1:
		return f.deal(dealt)
	default:
		for i := range f.Names {
			names, f.Selections = append(names, f.fileAgent(i)), append(f.Selections, &messages.Share{Files: []uint32{uint32(i)}, Parts: 1})
		}
		names = label.Distinct(names)
	}
	if f.Graph == nil {
		return f.link(names)
	}
	siteOf, err := f.match(names)
	if err != nil {
		return err
	}
	f.Selections = lists.Map(siteOf, func(i int) *messages.Share { return f.Selections[i] })
	return nil
}

// match finds each of the graph's agents among the names of the sites or files.
func (f *former) match(names []string) ([]int, error) {
	spec, n := f.variant.Scenario.Graph, len(f.Graph.Names)
	siteOf, err := f.Graph.Match(names)
	switch {
	case err == nil:
		return siteOf, nil
	case len(names) == n && (spec.Kind != "" || spec.Weights != nil || f.Data.Site == ""):
		f.Notes = append(f.Notes, "the sites or files are not named after the graph's nodes, so they are given to them in order")
		siteOf = make([]int, n)
		for k := range siteOf {
			siteOf[k] = k
		}
		return siteOf, nil
	case !spec.KeepLargest:
		return nil, err
	}
	// The sites of the components that were not kept go with them.
	kept := map[string]bool{}
	for _, name := range f.Graph.Names {
		kept[strings.ToLower(name)] = true
	}
	var places []int
	var left []string
	for i, name := range names {
		if kept[strings.ToLower(name)] {
			places = append(places, i)
		} else {
			left = append(left, name)
		}
	}
	siteOf, keptErr := f.Graph.Match(lists.Map(places, func(i int) string { return names[i] }))
	if keptErr != nil {
		return nil, err
	}
	f.Warnings = append(f.Warnings, fmt.Sprintf("the graph's largest component lacks %s, so no agent stands for them", text.List(left, 8)))
	return lists.Map(siteOf, func(i int) int { return places[i] }), nil
}

func (f *former) deal(agents int) error {
	if f.Graph == nil {
		if err := f.link(numberedNames(agents)); err != nil {
			return err
		}
	}
	n := len(f.Graph.Names)
	if cmp.Or(agents, n) != n {
		return fmt.Errorf("data.agents (--agents) is %d, but the graph has %d; leave it out to deal the rows to the graph's", agents, n)
	}
	files := make([]uint32, len(f.Names))
	for i := range files {
		files[i] = uint32(i)
	}
	for k := range n {
		f.Selections = append(f.Selections, &messages.Share{Files: files, Part: uint32(k), Parts: uint32(n)})
	}
	return nil
}

func numberedNames(n int) []string {
	names := make([]string, n)
	for k := range names {
		names[k] = strconv.Itoa(k + 1)
	}
	return names
}

// siteSelections returns the sites, numbers ascending and then names, each with the files that hold it.
func (f *former) siteSelections(surveys []table.Survey) ([]string, []*messages.Share) {
	if f.SiteFiles == nil {
		f.locateSites(surveys)
	}
	selections := make([]*messages.Share, len(f.SiteFiles))
	for i, files := range f.SiteFiles {
		selections[i] = &messages.Share{Site: f.Layout.Sites[i], Files: files}
	}
	slices.SortStableFunc(selections, func(a, b *messages.Share) int {
		x, errX := strconv.ParseFloat(a.Site, 64)
		y, errY := strconv.ParseFloat(b.Site, 64)
		switch {
		case errX == nil && errY == nil:
			return cmp.Compare(x, y)
		case errX == nil:
			return -1
		case errY == nil:
			return 1
		}
		return cmp.Compare(strings.ToLower(a.Site), strings.ToLower(b.Site))
	})
	return lists.Map(selections, (*messages.Share).GetSite), selections
}

func (f *former) locateSites(surveys []table.Survey) {
	f.SiteFiles = make([][]uint32, len(f.Layout.Sites))
	for i, sites := range f.Layout.SitesOf(surveys) {
		for _, site := range sites {
			f.SiteFiles[site] = append(f.SiteFiles[site], uint32(i))
		}
	}
}

// link makes a graph for agents that the tables have named.
func (f *former) link(names []string) error {
	if len(names) == 1 {
		f.Notes = append(f.Notes, "there is one agent, so nothing is sent; --site or --agents makes a network")
	}
	if f.variant.Scenario.Graph.Kind == "" {
		f.Graph, f.ownGraph = topology.Mixing(names, f.variant.Seed), true
		return nil
	}
	graph, err := buildGraph(f.variant, len(names))
	if err != nil {
		return err
	}
	f.Graph, graph.Names = graph, names
	return nil
}
