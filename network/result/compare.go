package result

// An Interval is a 95% confidence interval over the runs, as low and high.
type Interval [2]float64

// A Difference is one variant's mse_db less another's. Both ran on the same samples, so its interval
// is paired, and leaves out the noise that they share.
type Difference struct {
	Variant string    `json:"variant"`
	From    string    `json:"from"`
	DB      float64   `json:"db"`
	CIDB    *Interval `json:"ci_db,omitempty"`
}

// A Reach says how soon the learning curve first came down to a level that a comparison's variants share.
type Reach struct {
	LevelDB    float64 `json:"level_db"`
	Iterations int     `json:"iterations"`
	// Bits were spent until then.
	Bits Bits `json:"bits"`
}

// RunFigures are one run's own. Runs count from 1.
type RunFigures struct {
	Run                     int
	MSEDB, BeforeDB, GainDB *float64
	ErrorCorrelation        *float64
	Bits                    Bits
}
