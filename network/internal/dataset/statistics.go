package dataset

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"actc/internal/lists"
	"actc/internal/model"
	"actc/internal/table"
	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/host"
	"actc/network/internal/input"
	"actc/network/internal/placement"
	"actc/network/internal/session"
	"actc/network/result"
)

const (
	// maxMoments bounds the agents times the square of the dimension: 2 GiB, or less with 32-bit addresses.
	maxMoments = host.MaxNumbers / 2
	// These bound the agents times the dimension cubed: for least squares alone, and for a model for each site.
	aloneWork, perSiteWork = 3e8, 1e10
)

// Statistics are what the agents' moments tell of whole tables.
type Statistics struct {
	Rows     []int     // by agent, for training
	Leverage []float64 // by agent: its fraction of the sum of |u|²
	Tally    table.Tally
	Scaling  *model.Scaling

	Training, HeldOut Sample
	Best              []float64      // least squares on all rows, as an agent's estimate
	Alone             []model.Linear // on each agent's, unless that takes too long
	Unseen            []Unseen       // by agent

	// Outliers are nil if none is dropped or decides the model.
	Outliers *result.Outliers
	screen   *messages.Screen // of the rows that are learnt from

	Notes, Warnings []string
}

// A Sample holds the moments of some rows, as they are and scaled. Nearly collinear columns take huge
// coefficients of opposite signs, whose error is lost in rounding unless it comes from the scaled rows.
type Sample struct {
	Plain, Scaled *model.Moments
	ByAgent       []*model.Moments // scaled
	// WithOutliers has each agent's rows as they are, with those that data.robust drops, if there are any.
	WithOutliers []*model.Moments
}

// Unseen tells how an agent does on its own rows when it has not learnt from them. They are its
// held-out rows or, if it has none, its training rows left out one at a time.
type Unseen struct {
	// Optimism is what to add to the mean square error of its scaled training rows.
	Optimism  float64
	AloneRMSE *float64
}

// CheckSize refuses tables whose moments would not fit in memory, or would take too long to solve.
func (d *Dataset) CheckSize() error {
	const remedy = "use fewer agents, or name fewer columns with --features"
	switch n, m := len(d.Selections), d.Dimension(); {
	case d.work(2) > maxMoments:
		return fmt.Errorf("%d agents with %d features would hold over %g GiB of moments; %s", n, m-1, 4.0*maxMoments/(1<<30), remedy)
	case d.Data.PerSite && d.work(3) > perSiteWork:
		return fmt.Errorf("%d sites with %d features are past the limit of --per-site, %g for the sites times the features cubed; %s", n, m-1, perSiteWork, remedy)
	}
	return nil
}

// work is the agents times a power of the dimension.
func (d *Dataset) work(power float64) float64 {
	return float64(len(d.Selections)) * math.Pow(float64(d.Dimension()), power)
}

// Measure has the hosts take the moments of their rows: as they are, then to find outliers, and
// then under the scaling that the rest give.
func (d *Dataset) Measure(s *session.Session) (*Statistics, error) {
	s.Resize(len(d.Members))
	hosts := measurer{d, s}
	rows, err := hosts.gather(nil, nil, nil)
	if err != nil {
		return nil, err
	}
	stats := &Statistics{Tally: rows.tally}
	if training, held := count(rows.training), count(rows.heldOut); training < 2 && held > 0 {
		return nil, input.Bad(fmt.Errorf("%d rows are held out, which leaves %d to learn from; lower --holdout", held, training))
	} else if training < 2 {
		return nil, TooFewRows(stats.Tally)
	}
	if rows, err = hosts.screen(stats, rows); err != nil {
		return nil, err
	}
	validation := stats.takePlain(d, rows)
	if rows, err = hosts.gather(stats.screen, stats.Scaling, validation); err != nil {
		return nil, err
	}
	stats.takeScaled(d, rows)
	stats.remark(d)
	return stats, nil
}

// TrainingOrder tells a host which rows its agents learn from.
func (d *Dataset) TrainingOrder(h int, stats *Statistics) *messages.Tables {
	return d.screenedOrder(h, stats.screen, stats.Scaling)
}

func (d *Dataset) screenedOrder(h int, screen *messages.Screen, scaling *model.Scaling) *messages.Tables {
	order := d.Order(h, scaling)
	if order.Screen = screen; len(screen.GetBands()) > 1 {
		order.Screen = &messages.Screen{Bands: placement.OnHost(d.Placement, h, screen.Bands), Trusted: screen.Trusted, MaxLeverage: screen.MaxLeverage}
	}
	return order
}

// takePlain returns the cross-validation to ask for.
func (stats *Statistics) takePlain(d *Dataset, rows measured) *messages.Validation {
	pooled := model.Pool(rows.training, d.Dimension()-1)
	stats.Training.Plain, stats.HeldOut.Plain, stats.Scaling = pooled, model.Pool(rows.heldOut, d.Dimension()-1), pooled.Scaling()
	stats.Rows, stats.Unseen = lists.Map(rows.training, (*model.Moments).Count), make([]Unseen, len(rows.training))
	if d.work(3) <= aloneWork {
		stats.Alone = lists.Map(rows.training, (*model.Moments).LeastSquares)
	}
	for k, alone := range stats.Alone {
		if held := rows.heldOut[k]; held.Rows > 0 && stats.Rows[k] > 0 {
			stats.Unseen[k].AloneRMSE = new(held.RMSE(alone))
		}
	}
	shared := stats.Scaling.Best(pooled)
	var variation model.Variation
	if d.Data.PerSite {
		_, variation = model.PartialPooling(stats.Scaling.Linear(shared), rows.training)
	}
	return &messages.Validation{
		Shared: shared, Rows: uint64(pooled.Rows), OffsetVariance: variation.Offset, SlopeVariance: variation.Slope, Alone: stats.Alone != nil,
	}
}

func (stats *Statistics) takeScaled(d *Dataset, rows measured) {
	stats.Training.ByAgent, stats.Training.Scaled = rows.training, model.Pool(rows.training, d.Dimension()-1)
	stats.HeldOut.ByAgent, stats.HeldOut.Scaled = rows.heldOut, model.Pool(rows.heldOut, d.Dimension()-1)
	stats.Leverage = lists.Map(rows.training, func(own *model.Moments) float64 { return float64(own.Rows) + own.Power() })
	floats.Scale(1/floats.Sum(stats.Leverage), stats.Leverage)
	best := stats.Training.Scaled.LeastSquares()
	stats.Best = slices.Concat(best.Coefficients, []float64{best.Intercept})
	finite := func(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
	for k, status := range rows.statuses {
		if finite(status.Optimism) {
			stats.Unseen[k].Optimism = status.Optimism
		}
		if stats.Alone != nil && stats.Rows[k] > 1 && rows.heldOut[k].Rows == 0 && finite(status.AloneRmse) {
			stats.Unseen[k].AloneRMSE = new(status.AloneRmse)
		}
	}
}

func count(parts []*model.Moments) (rows int) {
	for _, part := range parts {
		rows += part.Rows
	}
	return rows
}

// remark points out what makes a fit less than it seems.
func (stats *Statistics) remark(d *Dataset) {
	if rows := stats.Training.Plain.Count(); rows <= d.Dimension() {
		stats.Warnings = append(stats.Warnings, fmt.Sprintf("there are %d rows for %d coefficients, so the model can fit them exactly and still predict badly; "+
			"add rows, or name fewer columns with --features", rows, d.Dimension()))
	}
	if rows := stats.Training.Plain; rows.TargetDeviation() == 0 {
		stats.Warnings = append(stats.Warnings, fmt.Sprintf("%q is %s in every row that is learnt from, so the model only repeats that; check its sensor, or name another --target",
			text.Clip(d.Layout.Target), plainNumber(rows.Means[len(rows.Means)-1])))
	}
	if dropped := stats.Tally.Read - stats.Tally.Used(); 2*dropped > stats.Tally.Read {
		stats.Warnings = append(stats.Warnings, fmt.Sprintf("%d of %d rows are dropped: %s; choose fuller columns with --features",
			dropped, stats.Tally.Read, stats.Tally.Why()))
	}
	if d.Data.Holdout > 0 && stats.HeldOut.Plain.Count() == 0 {
		stats.Warnings = append(stats.Warnings, fmt.Sprintf("a holdout of %v drew none of the %d rows; raise --holdout",
			d.Data.Holdout, stats.Training.Plain.Count()))
	}
	idle := 0
	for _, rows := range stats.Rows {
		if rows == 0 {
			idle++
		}
	}
	if idle > 0 {
		stats.Notes = append(stats.Notes, fmt.Sprintf("agents with no row to learn from only relay: %d of %d", idle, len(stats.Rows)))
	}
}
