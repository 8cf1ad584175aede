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
	"actc/network/topology"
)

// formAgents gives each agent its share of the rows: by site, by dealing, or a file each.
func (e *experiment) formAgents(surveys []table.Survey) error {
	t := e.tables
	var names []string
	switch dealt := t.data.Agents; {
	case t.data.Site != "":
		names, t.shares = t.siteShares(surveys)
	case dealt > 0 || e.graph != nil && len(t.names) == 1:
		return e.deal(dealt)
	default:
		for i := range t.names {
			names, t.shares = append(names, t.fileAgent(i)), append(t.shares, &messages.Share{Files: []uint32{uint32(i)}, Parts: 1})
		}
		names = table.Distinct(names)
	}
	if len(names) == 0 {
		return fmt.Errorf("the column %q names no site in any row that has a target; choose another --site", t.data.Site)
	}
	if e.graph == nil {
		if len(names) == 1 {
			e.notes = append(e.notes, "there is one agent, so nothing is sent; --site or --agents makes a network")
		}
		e.graph = topology.Mixing(names, e.seed)
		return nil
	}
	siteOf, err := e.graph.Match(names)
	if err != nil && t.data.Site == "" && len(names) == len(e.graph.Names) {
		e.notes = append(e.notes, "the files are not named after the graph's nodes, so they are given to them in order")
		return nil
	} else if err != nil {
		return err
	}
	t.shares = mapped(siteOf, func(i int) *messages.Share { return t.shares[i] })
	return nil
}

func (e *experiment) deal(agents int) error {
	t := e.tables
	if e.graph == nil {
		names := make([]string, agents)
		for k := range names {
			names[k] = strconv.Itoa(k + 1)
		}
		e.graph = topology.Mixing(names, e.seed)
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

// siteShares returns the sites, numbers ascending and then names, each with the files that hold it.
func (t *tables) siteShares(surveys []table.Survey) ([]string, []*messages.Share) {
	sites := slices.SortedFunc(slices.Values(t.Layout.Sites), func(a, b string) int {
		x, errX := strconv.ParseFloat(a, 64)
		y, errY := strconv.ParseFloat(b, 64)
		switch {
		case errX == nil && errY == nil:
			return cmp.Compare(x, y)
		case errX == nil:
			return -1
		case errY == nil:
			return 1
		}
		return cmp.Compare(a, b)
	})
	shares := mapped(sites, func(site string) *messages.Share { return &messages.Share{Site: site} })
	byName := map[string]*messages.Share{}
	for _, share := range shares {
		byName[strings.ToLower(share.Site)] = share
	}
	for i, survey := range surveys {
		own, err := table.Choose([]table.Survey{survey}, table.Options{Target: t.data.Target, Site: t.data.Site, Missing: t.data.Missing, Features: t.data.Features})
		if err != nil || t.data.Follow && len(own.Sites) == 0 {
			own = t.Layout // it cannot tell its sites, so it may hold any
		}
		for _, site := range own.Sites {
			if share := byName[strings.ToLower(site)]; share != nil {
				share.Files = append(share.Files, uint32(i))
			}
		}
	}
	return sites, shares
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
