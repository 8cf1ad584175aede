package dataset

import (
	"fmt"
	"math"

	"actc/internal/model"
	"actc/internal/table"
	"actc/internal/text"
	"actc/network/result"
)

// Learning alone is clearly better if its RMSE is at most clearRatio of the network's, on rows enough
// to rule out chance: the squared error that it saves is that of clearRows rows.
// At grossRatio the shared model is no model of these sites.
const clearRatio, clearRows, grossRatio = 0.95, 12, 0.75

// NewFit puts a model and the account of its rows in a result's form. Under data.per_site,
// own has each agent's model, or the zero value for one that has learnt from no row.
func (d *Dataset) NewFit(shared model.Linear, own []model.Linear, rows int, scores result.Scores, tally table.Tally) *result.Fit {
	layout := d.Layout
	saved := model.New(layout, shared, rows, scores.RMSE)
	fit := result.NewFit(saved)
	fit.Target, fit.Features, fit.Rows, fit.Scores = layout.Target, layout.Features, rows, scores
	fit.Intercept, fit.Coefficients = saved.Intercept, saved.Coefficients
	fit.Dropped, fit.LeftOut = map[string]int{}, map[string]string{}
	for _, column := range layout.LeftOut {
		fit.LeftOut[column.Column] = column.Reason
	}
	for _, drop := range tally.Dropped {
		reason := drop.Reason
		if drop.Column != "" {
			reason += " in " + drop.Column
		}
		fit.Dropped[reason] += drop.Rows
	}
	if own == nil {
		return fit
	}
	models := map[string]model.Linear{}
	for k, linear := range own {
		if linear.Coefficients != nil {
			models[d.SiteOf(k)] = linear
		}
	}
	saved.SetSites(layout.Site, models)
	for k, linear := range own {
		if site := d.SiteOf(k); linear.Coefficients != nil {
			equation := saved.Sites[site]
			fit.Sites = append(fit.Sites, result.SiteModel{Site: site, Agent: d.Graph.Names[k], Intercept: equation.Intercept, Coefficients: equation.Coefficients})
		}
	}
	return fit
}

// SiteOf is what a model calls an agent's site: the value in the site column, or else the file.
func (d *Dataset) SiteOf(k int) string {
	if d.Layout.Site != "" {
		return d.Selections[k].Site
	}
	return d.Data.Files[d.Selections[k].Files[0]]
}

// CompareAlone pools the agents' errors on their own unseen rows, of which each has so many, and
// suggests a model for each site if learning alone does clearly better.
func (d *Dataset) CompareAlone(r *result.Result, unseen []int) {
	var all, widest comparison
	var site string
	for k, agent := range r.Agents {
		if agent.OwnRMSE == nil || agent.OwnAloneRMSE == nil {
			continue
		}
		var own comparison
		own.add(unseen[k], *agent.OwnRMSE, *agent.OwnAloneRMSE)
		all.add(unseen[k], *agent.OwnRMSE, *agent.OwnAloneRMSE)
		if own.clear() && (site == "" || own.ratio() < widest.ratio()) {
			widest, site = own, agent.Name
		}
	}
	if all.rows == 0 {
		return
	}
	r.Own = &result.Own{Rows: all.rows, RMSE: all.together, AloneRMSE: all.alone}
	who, gap := "the sites predict their", all
	switch {
	case d.Data.PerSite || !d.Data.HasSites() || r.Converged != nil && !*r.Converged:
		return
	case d.soundRMSE > 0 && all.alone > 2*d.soundRMSE:
		return // bad rows are the cause, and a model for each site would only confine them
	case all.clear():
	case site != "":
		who, gap = fmt.Sprintf("site %q predicts its", text.Clip(site)), widest
	default:
		return
	}
	advice := fmt.Sprintf("%s own unseen rows better alone, with an RMSE of %.4g against the shared model's %.4g; "+
		"give each site its own model with --per-site", who, gap.alone, gap.together)
	if gap.ratio() <= grossRatio {
		r.Warnings = append(r.Warnings, advice)
	} else {
		r.Notes = append(r.Notes, advice)
	}
}

// A comparison holds the RMSE on some rows of learning together and alone.
type comparison struct {
	rows            int
	together, alone float64
}

func (c *comparison) add(rows int, together, alone float64) {
	if c.rows += rows; rows == 0 {
		return
	}
	fraction := float64(rows) / float64(c.rows)
	merge := func(old, added float64) float64 {
		return min(math.Hypot(math.Sqrt(1-fraction)*old, math.Sqrt(fraction)*added), math.MaxFloat64)
	}
	c.together, c.alone = merge(c.together, together), merge(c.alone, alone)
}

func (c comparison) ratio() float64 { return c.alone / c.together }

func (c comparison) clear() bool {
	return c.ratio() <= clearRatio && float64(c.rows)*(1-c.ratio()*c.ratio()) >= clearRows
}
