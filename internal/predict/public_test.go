package predict

import (
	"io"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"actc/internal/model"
	"actc/internal/table"
)

// pooled reads tables in the three steps and returns their joint moments and sites.
func pooled(t *testing.T, paths []string, o table.Options) (*table.Layout, *model.Moments, map[string]bool) {
	t.Helper()
	var tables []*table.Table
	var surveys []table.Survey
	for _, path := range paths {
		read, err := table.Read(path, o)
		if err != nil {
			t.Fatal(err)
		}
		tables, surveys = append(tables, read), append(surveys, read.Survey())
	}
	layout, err := table.Choose(surveys, o)
	if err != nil {
		t.Fatal(err)
	}
	width := len(layout.Features)
	all, sites := model.NewMoments(width), map[string]bool{}
	for _, read := range tables {
		rows, err := read.Rows(layout)
		if err != nil {
			t.Fatal(err)
		}
		own := model.NewMoments(width)
		for i, y := range rows.Y {
			own.Add(rows.X[i*width:][:width], y)
		}
		all.Merge(own)
		for _, site := range rows.Sites {
			sites[site] = true
		}
	}
	return layout, all, sites
}

func TestPublicTables(t *testing.T) {
	for _, c := range []struct {
		pattern, target, features, site string
		rows, sites                     int
		rmse                            float64
	}{
		{"PRSA_Data_*.csv", "PM2.5", "PM10 SO2 NO2 CO O3 TEMP PRES DEWP RAIN WSPM", "station", 95131, 3, 29.1716},
		{"radon.csv", "log.radon", "basement uranium", "county.name", 919, 85, 0.770838},
		{"housing.csv", "median_house_value", "", "ocean_proximity", 20433, 5, 69556.1},
		{"weather.csv", "temp", "year dewp humid wind_speed precip pressure visib", "origin", 23383, 3, 1.53489},
		{"winequality-red.csv", "quality", "", "", 1599, 0, 0.645575},
	} {
		t.Run(c.pattern, func(t *testing.T) {
			paths, _ := filepath.Glob(filepath.Join("../../../shared/data/tables", c.pattern))
			if len(paths) == 0 {
				t.Skip("the public tables are not beside this checkout")
			}
			layout, moments, sites := pooled(t, paths, table.Options{Target: c.target, Features: strings.Fields(c.features), Site: c.site})
			fit := moments.LeastSquares()
			rmse, _ := moments.Score(fit)
			if moments.Count() != c.rows || len(sites) != c.sites || math.Abs(rmse/c.rmse-1) > 5e-6 {
				t.Errorf("%d rows, %d sites, RMSE %g; want %d, %d, %g", moments.Count(), len(sites), rmse, c.rows, c.sites, c.rmse)
			}
			if len(paths) > 1 {
				return
			}
			summary, err := Table(model.New(layout, fit, c.rows, rmse), paths[0], Options{}, io.Discard)
			if err != nil || summary.Scored != c.rows || math.Abs(summary.RMSE()/rmse-1) > 1e-9 {
				t.Errorf("predict gave %+v, %v; want RMSE %g", summary, err, rmse)
			}
		})
	}
}
