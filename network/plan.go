package network

import (
	"errors"
	"fmt"
	"math"

	"actc/internal/lists"
	"actc/network/internal/experiment"
	"actc/network/internal/forecast"
	"actc/network/internal/input"
	"actc/network/internal/synthetic"
	"actc/network/result"
)

// Plan says from theory what a scenario will do: its error, whether it is stable, and
// the rates that its allocation will choose. It takes synthetic data only.
func Plan(s *Scenario, o PlanOptions) (*Forecast, error) {
	variants, err := experiment.Check(s, o.Codecs)
	if err != nil {
		return nil, err
	}
	if o.TargetDB != nil && !(math.Abs(*o.TargetDB) <= 300) {
		return nil, input.Bad(fmt.Errorf("--target-db is %v; it must be from -300 to 300", *o.TargetDB))
	}
	experiments := make([]*experiment.Experiment, len(variants))
	for i, v := range variants {
		if len(v.Scenario.Data.Files) > 0 {
			return nil, v.Blame(errors.New("data.files names tables, and theory needs the statistics of a synthetic model; use actc run or actc fit"))
		}
		if experiments[i], _, err = synthetic.Experiment(v, false); err != nil {
			return nil, v.Blame(err)
		}
	}
	forecasts := lists.MapParallel(experiments, func(e *experiment.Experiment) *Forecast { return forecast.Plan(e, o.TargetDB) })
	for i, v := range variants {
		forecasts[i].Description, forecasts[i].Variant, forecasts[i].Values = v.Scenario.Description, v.Variant, v.Values
	}
	if !variants[0].Named {
		return forecasts[0], nil
	}
	return &Forecast{Version: result.Version, Name: s.Name, Description: s.Description, Swept: s.Sweep.Keys(), Variants: forecasts}, nil
}
