package result

// A Forecast is what theory says of a scenario, with no run.
type Forecast struct {
	Version int    `json:"version"`
	Name    string `json:"name,omitempty"`
	// These are as in [Result].
	Description string         `json:"description,omitempty"`
	Variant     string         `json:"variant,omitempty"`
	Values      map[string]any `json:"values,omitempty"`
	Swept       []string       `json:"swept,omitempty"`
	Variants    []*Forecast    `json:"variants,omitempty"`

	// Stable is nil where the prediction does not apply; Notes then says why.
	Stable *bool `json:"stable,omitempty"`
	// PredictedDB covers the last quarter of the iterations; SteadyDB is the limit.
	PredictedDB  *float64 `json:"predicted_db,omitempty"`
	SteadyDB     *float64 `json:"steady_db,omitempty"`
	LowerBoundDB *float64 `json:"lower_bound_db,omitempty"`
	UpperBoundDB *float64 `json:"upper_bound_db,omitempty"`
	Links        *int     `json:"links,omitempty"`
	// Budget is what the rates spend: payload bits an iteration if InBits, else their sum.
	Budget float64 `json:"budget,omitempty"`
	InBits bool    `json:"budget_in_bits,omitempty"`
	// TargetDB is the error that was asked for. If TargetMet, Budget is the least that reaches it.
	TargetDB  *float64  `json:"target_db,omitempty"`
	TargetMet *bool     `json:"target_met,omitempty"`
	Cost      *RateCost `json:"cost,omitempty"`

	Agents []AgentForecast `json:"agents,omitempty"`
	Curve  *ForecastCurve  `json:"curve,omitempty"`
	Notes  []string        `json:"notes,omitempty"`
}

// An AgentForecast holds one agent's true Perron weight, its rate and its steady-state error.
type AgentForecast struct {
	Name        string   `json:"name"`
	Perron      float64  `json:"perron"`
	Codec       string   `json:"codec"`
	Rate        int      `json:"rate"`
	PredictedDB *float64 `json:"predicted_db,omitempty"`
}

// A ForecastCurve is the predicted learning curve; its points are as in [Curve].
type ForecastCurve struct {
	Iteration []int     `json:"iteration"`
	MSE       []float64 `json:"mse"`
}
