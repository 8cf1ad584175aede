package report

import (
	"fmt"
	"slices"
	"strings"

	"actc/internal/text"
	"actc/network"
)

// studySheets are the tidy tables that a script would start from.
func studySheets(r *network.Result) []sheet {
	sheets := []sheet{runsSheet(r), estimatesSheet(r)}
	if len(r.Differences) > 0 {
		sheets = append(sheets, sheet{"differences", "variant,from,difference_db,difference_low_db,difference_high_db", func(row rowFunc) {
			for _, d := range r.Differences {
				row(append([]any{d.Variant, d.From}, withInterval(&d.DB, d.CIDB)...)...)
			}
		}})
	}
	return sheets
}

// withInterval gives three cells.
func withInterval(db *float64, ci *network.Interval) []any {
	low, high := ends(ci)
	return []any{db, low, high}
}

// settingColumns tell the rows of a comparison apart: by the variant, and by each swept key.
type settingColumns struct {
	named bool
	swept []string
}

func (c settingColumns) header(rest string) string {
	columns := append(slices.Clone(c.swept), rest)
	for i, key := range c.swept {
		columns[i] = strings.ReplaceAll(key, ",", " ")
	}
	if c.named {
		return "variant," + strings.Join(columns, ",")
	}
	return strings.Join(columns, ",")
}

func (c settingColumns) cells(name, variant string, values map[string]any) (cells []any) {
	if len(c.swept) > 0 {
		name = variant
	}
	if c.named {
		cells = append(cells, name)
	}
	for _, key := range c.swept {
		cells = append(cells, text.Value(values[key]))
	}
	return cells
}

// settingsOf lists a comparison's variants, or a lone result.
func settingsOf(r *network.Result) ([]*network.Result, settingColumns) {
	if len(r.Variants) == 0 {
		return []*network.Result{r}, settingColumns{}
	}
	return r.Variants, settingColumns{len(r.Swept) == 0 || r.Variants[0].Variant != "", r.Swept}
}

// bySetting joins the rows of each setting, behind the columns that name it.
func bySetting(r *network.Result, name, header string, rows func(*network.Result, rowFunc)) sheet {
	settings, columns := settingsOf(r)
	return sheet{name, columns.header(header), func(row rowFunc) {
		for _, v := range settings {
			which := columns.cells(v.Name, v.Variant, v.Values)
			rows(v, func(cells ...any) { row(slices.Concat(which, cells)...) })
		}
	}}
}

// settingsSheet has a row for each variant, or each setting of a sweep.
func settingsSheet(r *network.Result) sheet {
	name := "variants"
	if len(r.Swept) > 0 {
		name = "sweep"
	}
	const header = "runs,mse_db,mse_low_db,mse_high_db,predicted_db,settled,diverged,rmse," +
		"difference_db,difference_low_db,difference_high_db,gain_db,gain_low_db,gain_high_db," +
		"formula_bits_per_iteration,payload_bits_per_iteration,message_bits_per_iteration," +
		"level_db,iterations_to_level,payload_bits_to_level,message_bits_to_level"
	return bySetting(r, name, header, func(v *network.Result, row rowFunc) {
		var settled, score any = "", ""
		difference, gain, reach := withInterval(nil, nil), withInterval(nil, nil), []any{"", "", "", ""}
		if v.Settled != nil {
			settled = *v.Settled
		}
		if v.Fit != nil {
			score = v.RMSE
		}
		if d := v.Difference; d != nil {
			difference = withInterval(&d.DB, d.CIDB)
		}
		if a := v.Allocation; a != nil {
			gain = withInterval(a.GainDB, a.GainCIDB)
		}
		if at := v.Reach; at != nil {
			reach = []any{at.LevelDB, at.Iterations, at.Bits.Payload, at.Bits.Message}
		}
		row(slices.Concat([]any{v.Runs}, withInterval(v.MSEDB, v.MSECIDB), []any{v.PredictedDB, settled, v.Diverged != nil, score},
			difference, gain, []any{formula.perIteration(v), payload.perIteration(v), message.perIteration(v)}, reach)...)
	})
}

func runsSheet(r *network.Result) sheet {
	const header = "run,mse_db,before_db,gain_db,error_correlation,formula_bits,payload_bits,message_bits,control_bits,socket_bits"
	return bySetting(r, "runs", header, func(v *network.Result, row rowFunc) {
		for _, f := range v.EachRun {
			row(f.Run, f.MSEDB, f.BeforeDB, f.GainDB, f.ErrorCorrelation, f.Bits.Formula, f.Bits.Payload, f.Bits.Message, f.Bits.Control, f.Bits.Socket)
		}
	})
}

// estimatesSheet has each agent's final estimate in the first run.
func estimatesSheet(r *network.Result) sheet {
	settings, _ := settingsOf(r)
	columns, prefix, widest := []string{"agent"}, "w", 0
	for _, v := range settings {
		if widest = max(widest, v.Dimension); v.Fit != nil {
			prefix = "standardised_w"
		}
	}
	for i := range widest {
		columns = append(columns, fmt.Sprint(prefix, i+1))
	}
	return bySetting(r, "estimates", strings.Join(columns, ","), func(v *network.Result, row rowFunc) {
		for _, a := range v.Agents {
			if len(a.Estimate) == 0 || v.Diverged != nil {
				continue
			}
			cells := slices.Repeat([]any{""}, 1+widest)
			cells[0] = a.Name
			for i, w := range a.Estimate[:min(len(a.Estimate), widest)] {
				cells[1+i] = w
			}
			row(cells...)
		}
	})
}

func predictedSweepSheet(f *network.Forecast) sheet {
	columns := settingColumns{f.Variants[0].Variant != "", f.Swept}
	return sheet{"predicted-sweep", columns.header("predicted_db,steady_db,lower_bound_db,stable,payload_bits_per_iteration"), func(row rowFunc) {
		for _, v := range f.Variants {
			var stable, cost any = "", ""
			if v.Stable != nil {
				stable = *v.Stable
			}
			if v.Cost != nil {
				cost = v.Cost.BroadcastBits
			}
			row(append(columns.cells(v.Name, v.Variant, v.Values), v.PredictedDB, v.SteadyDB, v.LowerBoundDB, stable, cost)...)
		}
	}}
}
