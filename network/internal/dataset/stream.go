package dataset

import (
	"slices"

	"actc/internal/lists"
	"actc/internal/table"
	"actc/internal/table/label"
	"actc/network/internal/experiment"
)

// OpenStream is Open for followed files, each of which has one holder. It adds to the columns'
// sites those that the surveys show, and each file's strays. It leaves the given columns as they are.
func OpenStream(v *experiment.Variant, files *Files, columns Columns, surveys []table.Survey, strays [][]string, holders []int, hosts []string) (*Dataset, error) {
	graph, err := GivenGraph(v)
	if err != nil {
		return nil, v.Origin.Locate(err)
	}
	files.holders = lists.Map(holders, func(h int) []int { return []int{h} })
	if columns.Layout.Site != "" {
		layout := *columns.Layout
		columns = Columns{&layout, lists.Map(columns.SiteFiles, slices.Clone)}
		columns.addSites(-1, layout.Sites)
		for i, survey := range surveys {
			columns.addSites(i, sitesIn(survey, layout.Site))
		}
		for i, sites := range strays {
			columns.addSites(i, sites)
		}
		if spec := v.Scenario.Graph; spec.File != "" || spec.Edges != nil {
			if _, err := graph.Match(layout.Sites); err != nil {
				columns.addSites(-1, graph.Names) // its other sites may be yet to speak
			}
		}
	}
	return Open(v, graph, files, surveys, columns, hosts)
}

func sitesIn(survey table.Survey, column string) []string {
	names := lists.Map(survey.Columns, func(c table.Column) string { return c.Name })
	if place, ok := label.NewDirectory(names).Find(column); ok {
		return survey.Columns[place].Levels
	}
	return nil
}

// addSites notes that a file, unless that is negative, holds these sites.
func (c *Columns) addSites(file int, sites []string) {
	known := label.NewVocabulary(slices.Clone(c.Layout.Sites))
	for _, site := range sites {
		place := int(known.Add(site))
		for len(c.SiteFiles) < len(known.Words) {
			c.SiteFiles = append(c.SiteFiles, nil)
		}
		if file >= 0 && !slices.Contains(c.SiteFiles[place], uint32(file)) {
			c.SiteFiles[place] = append(c.SiteFiles[place], uint32(file))
		}
	}
	c.Layout.Sites = known.Words
}
