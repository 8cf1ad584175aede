package model

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"actc/internal/table"
	"actc/internal/table/label"
	"actc/internal/text"
)

// SetSites gives sites their own models. They are named by their values in column or, if that is
// empty, by the paths of their files.
func (m *Model) SetSites(column string, models map[string]Linear) {
	m.Site, m.Sites = column, map[string]Equation{}
	features := table.FeatureNames(m.Columns)
	for name, own := range models {
		m.Sites[name] = newEquation(features, own)
	}
	m.Version = m.leastVersion()
}

// SiteNames returns the sites that have a model of their own, in order.
func (m *Model) SiteNames() []string { return slices.Sorted(maps.Keys(m.Sites)) }

// For returns the model of a site, spelt as in SiteNames, or else the shared one. Its coefficients
// are in the order of the features. It builds them anew, so keep the result for the site's next row.
func (m *Model) For(site string) (fit Linear, own bool) {
	equation, own := m.Sites[site]
	if !own {
		equation = m.Equation
	}
	fit.Intercept = equation.Intercept
	for _, feature := range table.FeatureNames(m.Columns) {
		fit.Coefficients = append(fit.Coefficients, equation.Coefficients[feature])
	}
	return fit, own
}

// FindSite returns the site that a user means by name, spelt as in SiteNames.
func (m *Model) FindSite(name string) (string, error) {
	sites := m.SiteNames()
	if len(sites) == 0 {
		return "", errors.New("the model has no sites; fit it with --per-site")
	}
	if _, ok := m.Sites[name]; ok {
		return name, nil
	}
	if at := slices.IndexFunc(sites, func(site string) bool { return label.Fold(site) == label.Fold(name) }); at >= 0 {
		return sites[at], nil
	}
	if site := m.SiteOfFile(name); site != "" && m.Site == "" {
		return site, nil
	}
	return "", fmt.Errorf("the model's sites are %s; name one of them", text.List(sites, 12))
}

// SiteOfFile is for a model whose sites are files. It returns the one of the same name as file,
// whatever the extension, or "". Among several it goes by the folders, and gives up on a tie.
// Standard input is of the only site, if there is one, as in the model that a node keeps.
func (m *Model) SiteOfFile(file string) (site string) {
	if file == text.Stdin && len(m.Sites) == 1 {
		return m.SiteNames()[0]
	}
	wanted, longest := pathFromEnd(file), 0
	for name := range m.Sites {
		parts, same := pathFromEnd(name), 0
		for same < min(len(parts), len(wanted)) && parts[same] == wanted[same] {
			same++
		}
		if same > longest {
			site, longest = name, same
		} else if same == longest {
			site = ""
		}
	}
	return site
}

// pathFromEnd splits a path of any system: the name without extensions, then the folders outwards.
func pathFromEnd(file string) []string {
	file = path.Clean(strings.ReplaceAll(label.Fold(file), `\`, "/"))
	if at := strings.LastIndex(file, "@"); at >= 0 && strings.Contains(file[at:], ":") { // FILE@HOST:PORT
		file = file[:at]
	}
	file = strings.TrimSuffix(file, ".gz")
	parts := strings.Split(strings.TrimSuffix(file, path.Ext(file)), "/")
	slices.Reverse(parts)
	return parts
}

func (m *Model) validateSites(features []string) error {
	spellings := label.NewVocabulary(nil)
	for i, name := range m.SiteNames() {
		if name == "" || m.Site != "" && int(spellings.Add(name)) != i {
			return fmt.Errorf("the site name %q is empty or repeated", name)
		}
		if err := m.Sites[name].validate(features); err != nil {
			return fmt.Errorf("site %q: %w", name, err)
		}
	}
	return nil
}
