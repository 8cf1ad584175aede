package network

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"actc/internal/table"
	"actc/internal/text"
	"actc/messages"
)

// formAgents gives each agent its share of the rows: by site, by dealing, or a file each.
func (e *experiment) formAgents(surveys []table.Survey) error {
	t := e.tables
	var names []string
	switch dealt := t.data.Agents; {
	case t.data.Site != "":
		names, t.shares = e.siteShares(surveys)
	case dealt > 0 || e.graph != nil && len(t.names) == 1:
		return e.deal(dealt)
	default:
		for i := range t.names {
			names, t.shares = append(names, t.fileAgent(i)), append(t.shares, &messages.Share{Files: []uint32{uint32(i)}, Parts: 1})
		}
		names = table.Distinct(names)
	}
	if e.graph == nil {
		return e.link(names)
	}
	siteOf, err := e.match(names)
	if err != nil {
		return err
	}
	t.shares = mapped(siteOf, func(i int) *messages.Share { return t.shares[i] })
	return nil
}

// match finds each of the graph's agents among the names of the sites or files.
func (e *experiment) match(names []string) ([]int, error) {
	spec, n := e.scenario.Graph, len(e.graph.Names)
	siteOf, err := e.graph.Match(names)
	switch {
	case err == nil:
		return siteOf, nil
	case len(names) == n && (spec.Kind != "" || spec.Weights != nil || e.tables.data.Site == ""):
		e.notes = append(e.notes, "the sites or files are not named after the graph's nodes, so they are given to them in order")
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
	for _, name := range e.graph.Names {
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
	siteOf, keptErr := e.graph.Match(mapped(places, func(i int) string { return names[i] }))
	if keptErr != nil {
		return nil, err
	}
	e.warnings = append(e.warnings, fmt.Sprintf("the graph's largest component lacks %s, so no agent stands for them", text.List(left, 8)))
	return mapped(siteOf, func(i int) int { return places[i] }), nil
}

func (e *experiment) deal(agents int) error {
	t := e.tables
	if e.graph == nil {
		if err := e.link(numberedNames(agents)); err != nil {
			return err
		}
	}
	n := len(e.graph.Names)
	if cmp.Or(agents, n) != n {
		return fmt.Errorf("data.agents (--agents) is %d, but the graph has %d; leave it out to deal the rows to the graph's", agents, n)
	}
	files := make([]uint32, len(t.names))
	for i := range files {
		files[i] = uint32(i)
	}
	for k := range n {
		t.shares = append(t.shares, &messages.Share{Files: files, Part: uint32(k), Parts: uint32(n)})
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

// siteShares returns the sites, numbers ascending and then names, each with the files that hold it.
func (e *experiment) siteShares(surveys []table.Survey) ([]string, []*messages.Share) {
	t := e.tables
	if t.SiteFiles == nil {
		e.locateSites(surveys)
	}
	shares := make([]*messages.Share, len(t.SiteFiles))
	for i, files := range t.SiteFiles {
		shares[i] = &messages.Share{Site: t.Layout.Sites[i], Files: files}
	}
	slices.SortStableFunc(shares, func(a, b *messages.Share) int {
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
	return mapped(shares, (*messages.Share).GetSite), shares
}

func (e *experiment) locateSites(surveys []table.Survey) {
	t := e.tables
	if spec := e.scenario.Graph; t.data.Follow && (spec.File != "" || spec.Edges != nil) {
		if _, err := e.graph.Match(t.Layout.Sites); err != nil {
			t.Layout.AddSites(e.graph.Names) // a stream's other sites may be yet to speak
		}
	}
	t.SiteFiles = make([][]uint32, len(t.Layout.Sites))
	for i, sites := range t.Layout.SitesOf(surveys) {
		if t.data.Follow && len(sites) == 0 {
			sites = []int{0} // someone must read it; its host passes each row to the agent of its site
		}
		for _, site := range sites {
			t.SiteFiles[site] = append(t.SiteFiles[site], uint32(i))
		}
	}
}

// fileAgent names an agent after its file, without folder and extensions.
func (t *tables) fileAgent(i int) string {
	if t.names[i] == text.Stdin {
		return "stdin"
	}
	base := strings.TrimSuffix(filepath.Base(t.names[i]), ".gz")
	return cmp.Or(strings.TrimSuffix(base, filepath.Ext(base)), base) + strings.TrimPrefix(t.data.Files[i], t.names[i])
}

// nearRows moves each agent to a host that has all its files, if it is not on one.
func (t *tables) nearRows(hostOf []int, pinned map[int]bool, agents, addresses []string) error {
	load := make([]int, len(addresses))
	for k, share := range t.shares {
		var able []int
		for h := range addresses {
			if !slices.ContainsFunc(share.Files, func(i uint32) bool { return !slices.Contains(t.holders[i], h) }) {
				able = append(able, h)
			}
		}
		files := text.List(mapped(share.Files, func(i uint32) string { return t.data.Files[i] }), 4)
		switch {
		case slices.Contains(able, hostOf[k]):
		case pinned[k]:
			return fmt.Errorf("placement puts agent %s on %s, which lacks %s; put it where its rows are", agents[k], addresses[hostOf[k]], files)
		case len(able) == 0:
			return fmt.Errorf("agent %s would need rows of %s, which no one host has; rows are never sent, so make one agent a file", agents[k], files)
		default:
			hostOf[k] = slices.MinFunc(able, func(a, b int) int { return cmp.Compare(load[a], load[b]) })
		}
		load[hostOf[k]]++
	}
	return nil
}
