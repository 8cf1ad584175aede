package result

import (
	"actc/internal/model"
)

// A Fit is the model learnt from tables: the mean of the live agents' models, in the
// user's units.
type Fit struct {
	Target       string             `json:"target"`
	Rows         int                `json:"rows"`
	Intercept    float64            `json:"intercept"`
	Coefficients map[string]float64 `json:"coefficients"`
	// Features gives the coefficients' order.
	Features []string `json:"features"`
	// Scores are on the training rows. For a stream they are of the last quarter of the
	// run, each row predicted before it was learnt from.
	Scores
	HeldOut *HeldOut `json:"held_out,omitempty"`
	// Sites has each site's own model, under data.per_site. RMSE and R2 are then of those.
	Sites []SiteModel `json:"sites,omitempty"`
	Own   *Own        `json:"own,omitempty"`
	// Outliers are the rows that data.robust has dropped, or without it the few that decide the model.
	Outliers *Outliers `json:"outliers,omitempty"`
	// Converged says that every live agent is within 1% of PooledRMSE. Streams have none.
	Converged *bool `json:"converged,omitempty"`
	// Dropped counts rows by the reason for dropping them; LeftOut gives the reason
	// for each unused column.
	Dropped map[string]int    `json:"dropped,omitempty"`
	LeftOut map[string]string `json:"left_out,omitempty"`

	model *model.Model
}

// NewFit is for actc's own runs: it returns a Fit that saves m, and has no other field set.
func NewFit(m *model.Model) *Fit { return &Fit{model: m} }

// SaveModel writes the model as the model.json that `actc predict` reads.
func (f *Fit) SaveModel(path string) error { return f.model.Save(path) }

// Scores set the model beside least squares on all rows pooled, and beside the median
// agent learning alone. A stream has neither.
type Scores struct {
	RMSE       float64  `json:"rmse"`
	R2         float64  `json:"r2"`
	PooledRMSE *float64 `json:"pooled_rmse,omitempty"`
	AloneRMSE  *float64 `json:"alone_rmse,omitempty"`
	// WithOutliersRMSE also counts the rows that data.robust has dropped.
	WithOutliersRMSE *float64 `json:"with_outliers_rmse,omitempty"`
}

// HeldOut scores the rows that no agent learnt from.
type HeldOut struct {
	Rows int `json:"rows"`
	Scores
}

// A SiteModel is the model of one site: a value of the site column, or else a file.
type SiteModel struct {
	Site         string             `json:"site"`
	Agent        string             `json:"agent"`
	Intercept    float64            `json:"intercept"`
	Coefficients map[string]float64 `json:"coefficients"`
}

// Own pools OwnRMSE and OwnAloneRMSE over the rows of the agents that have both.
type Own struct {
	Rows      int     `json:"rows"`
	RMSE      float64 `json:"rmse"`
	AloneRMSE float64 `json:"alone_rmse"`
}

// Outliers are rows that do not follow the model of the rest.
type Outliers struct {
	Rows    int  `json:"rows"`
	Dropped bool `json:"dropped"`
	// Worst are the few that would move the model most.
	Worst []Outlier `json:"worst,omitempty"`
}

// An Outlier is the cell that best explains why its row is one.
type Outlier struct {
	File   string  `json:"file"`
	Line   int     `json:"line"`
	Column string  `json:"column"`
	Value  float64 `json:"value"`
	// Expected is a feature's mean over the other rows, or the target's prediction.
	Expected float64 `json:"expected"`
}
