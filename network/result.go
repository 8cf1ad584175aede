package network

import (
	"actc/network/result"
)

// What comes out. Package [result] explains each type.
//
//nolint:revive // an alias has the comment of its type
type (
	Result           = result.Result
	Interval         = result.Interval
	Difference       = result.Difference
	Reach            = result.Reach
	RunFigures       = result.RunFigures
	Divergence       = result.Divergence
	AgentResult      = result.AgentResult
	Curve            = result.Curve
	Bits             = result.Bits
	Ledger           = result.Ledger
	KindBits         = result.KindBits
	LinkBits         = result.LinkBits
	AllocationResult = result.AllocationResult
	RateCost         = result.RateCost
	FaultResult      = result.FaultResult
	Event            = result.Event
	HostEvent        = result.HostEvent
	Fit              = result.Fit
	Scores           = result.Scores
	HeldOut          = result.HeldOut
	SiteModel        = result.SiteModel
	Own              = result.Own
	Outliers         = result.Outliers
	Outlier          = result.Outlier
	Elapsed          = result.Elapsed
	Forecast         = result.Forecast
	Setting          = result.Setting
	AgentForecast    = result.AgentForecast
	ForecastCurve    = result.ForecastCurve
)
