package result

import "encoding/json"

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
	// LeavesOut names what the scenario has and these figures have not, such as "faults".
	LeavesOut string `json:"leaves_out,omitempty"`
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
	// Cheapest reaches TargetDB in the fewest message bits. All else is for the scenario's own period, step and zeta.
	Cheapest *Setting `json:"cheapest,omitempty"`

	Agents []AgentForecast `json:"agents,omitempty"`
	Curve  *ForecastCurve  `json:"curve,omitempty"`
	Notes  []string        `json:"notes,omitempty"`
}

// A Setting is a period, with a step and a zeta whose product is the scenario's, and a budget.
type Setting struct {
	Period int     `json:"period"`
	Step   Steps   `json:"step"`
	Zeta   float64 `json:"zeta"`
	// BudgetBits is payload bits an iteration, at the scenario's price. Rates is how it is best shared.
	BudgetBits float64 `json:"budget_bits"`
	Rates      []int   `json:"rates"`
	// MessageBits is an iteration's, with headers and once a link, at those rates.
	MessageBits float64 `json:"message_bits"`
	PredictedDB float64 `json:"predicted_db"`
	SteadyDB    float64 `json:"steady_db"`
	// Slowdown is its iterations to come within 1 dB of the target, over those of the scenario uncompressed.
	Slowdown float64 `json:"slowdown"`
	// YAML replaces the scenario's keys of the same names.
	YAML string `json:"yaml"`
}

// Steps holds one step for all agents, which JSON writes as a number, or one for each.
type Steps []float64

// MarshalJSON writes the steps as a scenario would.
func (s Steps) MarshalJSON() ([]byte, error) {
	if len(s) == 1 {
		return json.Marshal(s[0])
	}
	return json.Marshal([]float64(s))
}

// UnmarshalJSON reads a number or a list.
func (s *Steps) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, (*[]float64)(s)) == nil {
		return nil
	}
	*s = Steps{0}
	return json.Unmarshal(data, &(*s)[0])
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
