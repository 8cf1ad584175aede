package model

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"actc/internal/table"
	"actc/internal/text"
)

// A Summary says what Predict did.
type Summary struct {
	Predicted int         `json:"predicted"`
	Tally     table.Tally `json:"tally"`  // its dropped rows got no prediction
	Scored    int         `json:"scored"` // predicted rows that hold the target too
	RMSE      float64     `json:"rmse"`   // on those; 0 if there are none
}

// Predict writes the table at path to out as CSV, with a last column of
// predictions that is empty where a row lacks a feature. Values in missing stand
// for a missing one, beside the model's own. If the table is refused, nothing is written.
func (m *Model) Predict(path string, missing []string, out io.Writer) (Summary, error) {
	layout := &table.Layout{
		Target: m.Target, Inputs: m.Columns, Features: table.FeatureNames(m.Columns),
		Missing: slices.Concat(m.Missing, missing),
	}
	fit := Linear{Intercept: m.Intercept}
	for _, feature := range layout.Features {
		fit.Coefficients = append(fit.Coefficients, m.Coefficients[feature])
	}
	sheet, err := table.ReadSheet(path, layout)
	if err != nil {
		return Summary{}, err
	}

	writer := csv.NewWriter(out)
	var line []string
	write := func(cells []string, last string) error {
		line = line[:0]
		for _, cell := range cells {
			line = append(line, text.Cell(cell))
		}
		line = append(line, last)
		return writer.Write(line)
	}
	var summary Summary
	var norm float64 // of the errors
	names := table.Distinct(slices.Concat(sheet.Names(), []string{"prediction"}))
	if err = write(sheet.Names(), names[len(names)-1]); err == nil {
		summary.Tally, err = sheet.Each(func(e table.Entry) error {
			if e.X == nil {
				return write(e.Cells, "")
			}
			prediction := fit.At(e.X)
			if math.IsNaN(prediction) || math.IsInf(prediction, 0) {
				return fmt.Errorf("a prediction for %s overflows; fit the model again", text.Name(path))
			}
			if summary.Predicted++; e.HasTarget {
				summary.Scored, norm = summary.Scored+1, math.Hypot(norm, e.Y-prediction)
			}
			return write(e.Cells, strconv.FormatFloat(prediction, 'g', 15, 64))
		})
	}
	if writer.Flush(); writer.Error() != nil {
		err = fmt.Errorf("cannot write the predictions: %w", writer.Error())
	}
	summary.RMSE = norm / math.Sqrt(float64(max(summary.Scored, 1)))
	return summary, err
}
