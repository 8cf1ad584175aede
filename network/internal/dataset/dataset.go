// Package dataset is what the coordinator knows of the users' tables and streams: their columns,
// which rows are whose, and their moments. It never sees a row.
package dataset

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"actc/internal/model"
	"actc/internal/table"
	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/internal/input"
	"actc/network/internal/placement"
	"actc/network/topology"
)

// A Dataset is files with their columns chosen, their rows given to agents, and the agents put on hosts.
type Dataset struct {
	*Files
	*placement.Placement
	Columns
	Agents

	// soundRMSE is that of the other rows alone, if outliers decide the model.
	soundRMSE float64
}

// Columns say how rows become samples. A stream's checkpoint keeps them, since its warm-up cannot be had again.
type Columns struct {
	Layout *table.Layout `json:"layout"`
	// SiteFiles lists, for each of the layout's sites, the files that may hold it.
	SiteFiles [][]uint32 `json:"site_files,omitempty"`
}

// Dimension counts the features and the intercept.
func (c Columns) Dimension() int { return len(c.Layout.Features) + 1 }

// Open decides from a survey of the files all that needs no moments. The graph is from [GivenGraph]. The columns
// are those of a checkpoint, or zero.
func Open(v *experiment.Variant, graph *topology.Graph, files *Files, surveys []table.Survey, columns Columns, hosts []string) (*Dataset, error) {
	var err error
	if columns.Layout == nil {
		if columns.Layout, err = table.Choose(surveys, files.Options()); err != nil {
			return nil, input.Bad(err)
		}
	}
	d := &Dataset{Files: files, Columns: columns, Agents: Agents{Graph: graph, Warnings: slices.Clone(columns.Layout.Warnings)}}
	err = (&former{d, v}).formAgents(surveys)
	if err == nil {
		err = experiment.CheckSize(len(d.Graph.Names), d.Graph.Links(), d.Dimension())
	}
	switch {
	case err != nil:
	case len(hosts) > 0:
		d.Placement, err = placement.OnNodes(d.Graph, hosts, v.Scenario.Placement, func(hostOf []int, pinned map[int]bool) error {
			return files.nearRows(hostOf, pinned, d.Selections, d.Graph.Names, hosts)
		})
	case d.Data.Follow:
		d.Placement = placement.Together(d.Graph)
	default:
		d.Placement = placement.Local(d.Graph, d.Dimension())
	}
	return d, v.Origin.Locate(err)
}

// Order tells a host which rows its agents have. Without a scaling, it is to take them as they are.
func (d *Dataset) Order(h int, scaling *model.Scaling) *messages.Tables {
	order := d.order(h)
	if order.Shares, order.Layout = placement.OnHost(d.Placement, h, d.Selections), Encode(d.Layout); scaling != nil {
		order.Scaling = Encode(scaling)
	}
	return order
}

// TooFewRows is the error of files that leave nothing to learn from.
func TooFewRows(tally table.Tally) error {
	remedy := "choose fuller columns with --features"
	if len(tally.Dropped) == 0 {
		remedy = "add rows"
	}
	return input.Bad(fmt.Errorf("only %d of %d rows are left to learn from (dropped: %s); %s",
		tally.Used(), tally.Read, cmp.Or(tally.Why(), "none"), remedy))
}

// MergeTallies adds up the hosts' accounts of each file's rows.
func MergeTallies(encoded [][]byte) table.Tally {
	var sum table.Tally
	for _, each := range encoded {
		var tally table.Tally
		if json.Unmarshal(each, &tally) == nil { // a file that no agent reads has none
			sum.Merge(tally)
		}
	}
	return sum
}

// Check refuses keys that do not go with files, and returns what [GivenGraph] does. With ownSource, a program supplies samples as well.
func Check(v *experiment.Variant, ownSource bool) (*topology.Graph, error) {
	d := v.Scenario.Data
	var err error
	switch {
	case ownSource:
		err = errors.New("data.files is set, and so is Options.Source; keep one")
	case d.Dimension != 0 || d.Drift != 0 || !d.RegressorVariance.IsZero() || !d.NoiseVariance.IsZero() ||
		len(d.RegressorCovariance)+len(d.Model)+len(d.Initial)+len(d.InitialByAgent)+len(d.Jumps) > 0:
		err = errors.New("data.files is set beside keys that describe a synthetic model; keep one kind")
	case d.Target == "":
		err = errors.New("data.target is missing; name the column to predict (--target)")
	case d.Site != "" && d.Agents != 0:
		err = errors.New("data.site and data.agents (--site and --agents) are two ways to form agents; keep one")
	case d.PerSite && !d.HasSites():
		err = errors.New("data.per_site (--per-site) needs sites; name their column with --site, or give a file for each and no --agents")
	case d.Robust && d.Follow:
		err = errors.New("data.robust (--robust) is for whole tables; leave it out, since a stream always guards against bad rows")
	default:
		err = cmp.Or(
			input.Within(v.Origin, "data.agents", d.Agents, 1, 1_000_000),
			input.Within(v.Origin, "data.holdout", d.Holdout, 0, 0.9),
			input.Within(v.Origin, "data.warmup", d.Warmup, 2, table.BufferRows),
		)
	}
	if err != nil {
		return nil, err
	}
	return GivenGraph(v)
}
