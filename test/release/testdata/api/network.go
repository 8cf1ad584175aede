package main

import (
	"actc/agent/compress"
	"actc/agent/data"
	"actc/network"
	"actc/network/topology"
	"context"
	"go.yaml.in/yaml/v3"
	"io"
	"time"
)

func _() {
	{
		var v network.AgentForecast
		_ = &v
		exactly[*string](&v.Name)
		exactly[*float64](&v.Perron)
		exactly[*string](&v.Codec)
		exactly[*int](&v.Rate)
		exactly[**float64](&v.PredictedDB)
		_ = map[network.AgentForecast]bool{}
	}
	{
		var v network.AgentResult
		_ = &v
		exactly[*string](&v.Name)
		exactly[**float64](&v.MSEDB)
		exactly[*float64](&v.Perron)
		exactly[*float64](&v.Distortion)
		exactly[*string](&v.Codec)
		exactly[*int](&v.InitialRate)
		exactly[*int](&v.Rate)
		exactly[*network.Bits](&v.Bits)
		exactly[*bool](&v.Down)
		exactly[*string](&v.Host)
		exactly[*int](&v.Rows)
		exactly[**float64](&v.RMSE)
		exactly[**float64](&v.AloneRMSE)
		exactly[*[]float64](&v.Estimate)
	}
	{
		var v network.Allocation
		_ = &v
		exactly[*float64](&v.Budget)
		exactly[*float64](&v.BudgetBits)
		exactly[*string](&v.Price)
		exactly[*network.PerAgent[int]](&v.Min)
		exactly[*network.PerAgent[int]](&v.Max)
		exactly[*network.PerAgent[float64]](&v.Smoothing)
		exactly[*int](&v.At)
		exactly[*int](&v.Every)
		exactly[*string](&v.Method)
	}
	{
		var v network.AllocationResult
		_ = &v
		exactly[*string](&v.Method)
		exactly[*[]int](&v.At)
		exactly[**float64](&v.BeforeDB)
		exactly[**float64](&v.GainDB)
		exactly[*network.RateCost](&v.Before)
		exactly[*network.RateCost](&v.After)
	}
	{
		var v network.Bits
		_ = &v
		exactly[*float64](&v.Formula)
		exactly[*float64](&v.Payload)
		exactly[*float64](&v.Message)
		exactly[*float64](&v.Control)
		exactly[*float64](&v.Socket)
		_ = map[network.Bits]bool{}
	}
	exactly[func(ctx context.Context, address string, e network.Endpoint) error](network.CheckNode)
	{
		var v network.Compression
		_ = &v
		exactly[*network.PerAgent[string]](&v.Codec)
		exactly[*network.PerAgent[int]](&v.Rate)
	}
	{
		var v network.Covariances
		_ = &v
		_ = (*([][][]float64))(&v)
		exactly[func(node *yaml.Node) error](v.UnmarshalYAML)
	}
	{
		var v network.Curve
		_ = &v
		exactly[*[]int](&v.Iteration)
		exactly[*[]float64](&v.MSE)
		exactly[*bool](&v.Prequential)
		exactly[*[]float64](&v.Predicted)
		exactly[*[]network.Bits](&v.Bits)
	}
	{
		var v network.Data
		_ = &v
		exactly[*int](&v.Dimension)
		exactly[*network.Variance](&v.RegressorVariance)
		exactly[*network.Covariances](&v.RegressorCovariance)
		exactly[*network.Variance](&v.NoiseVariance)
		exactly[*[]float64](&v.Model)
		exactly[*[]float64](&v.Initial)
		exactly[*float64](&v.Drift)
		exactly[*[]network.Jump](&v.Jumps)
		exactly[*network.PerAgent[string]](&v.Files)
		exactly[*string](&v.Target)
		exactly[*[]string](&v.Features)
		exactly[*string](&v.Site)
		exactly[*int](&v.Agents)
		exactly[*network.PerAgent[string]](&v.Missing)
		exactly[*float64](&v.Holdout)
		exactly[*bool](&v.Follow)
		exactly[*int](&v.Warmup)
	}
	{
		var v network.Divergence
		_ = &v
		exactly[*int](&v.Run)
		exactly[*int](&v.Iteration)
		exactly[*string](&v.Agent)
		exactly[*string](&v.Remedy)
		_ = map[network.Divergence]bool{}
	}
	{
		var v network.Elapsed
		_ = &v
		exactly[*float64](&v.Seconds)
		exactly[*uint64](&v.MemoryBytes)
		_ = map[network.Elapsed]bool{}
	}
	{
		var v network.Endpoint
		_ = &v
		exactly[*string](&v.Listen)
		exactly[*string](&v.Advertise)
		exactly[*string](&v.TLSDir)
		exactly[*bool](&v.Insecure)
		_ = map[network.Endpoint]bool{}
	}
	exactly[*error](&network.ErrBadInput)
	exactly[*error](&network.ErrDiverged)
	{
		var v network.Event
		_ = &v
		exactly[*string](&v.Kind)
		exactly[*string](&v.Label)
		exactly[*int](&v.From)
		exactly[*int](&v.Until)
		exactly[**int](&v.RecoveryIterations)
		_ = map[network.Event]bool{}
	}
	{
		var v network.Fault
		_ = &v
		exactly[*string](&v.Kind)
		exactly[*int](&v.From)
		exactly[*int](&v.Until)
		exactly[*string](&v.Agent)
		exactly[*[]string](&v.Link)
		exactly[*[]string](&v.Agents)
		exactly[**float64](&v.Probability)
		exactly[*int](&v.Rounds)
		exactly[*string](&v.State)
	}
	{
		var v network.FaultResult
		_ = &v
		exactly[*float64](&v.Lost)
		exactly[*float64](&v.Corrupted)
		exactly[*float64](&v.Delayed)
		exactly[*float64](&v.Duplicated)
		exactly[*float64](&v.Rejected)
		exactly[*float64](&v.Repaired)
		exactly[*float64](&v.LeftOut)
		exactly[*float64](&v.TakenBack)
		exactly[*float64](&v.StaleRounds)
		exactly[*int](&v.LongestStale)
		exactly[*float64](&v.RepairBits)
		exactly[*[]network.Event](&v.Events)
		exactly[*[][]string](&v.Parts)
	}
	{
		var v network.Fit
		_ = &v
		exactly[*string](&v.Target)
		exactly[*int](&v.Rows)
		exactly[*float64](&v.Intercept)
		exactly[*map[string]float64](&v.Coefficients)
		exactly[*[]string](&v.Features)
		exactly[*network.Scores](&v.Scores)
		exactly[**network.HeldOut](&v.HeldOut)
		exactly[**bool](&v.Converged)
		exactly[*map[string]int](&v.Dropped)
		exactly[*map[string]string](&v.LeftOut)
		exactly[func(path string) error](v.SaveModel)
	}
	{
		var v network.Forecast
		_ = &v
		exactly[*int](&v.Version)
		exactly[*string](&v.Name)
		exactly[*[]*network.Forecast](&v.Variants)
		exactly[**bool](&v.Stable)
		exactly[**float64](&v.PredictedDB)
		exactly[**float64](&v.SteadyDB)
		exactly[**float64](&v.LowerBoundDB)
		exactly[**float64](&v.UpperBoundDB)
		exactly[**int](&v.Links)
		exactly[*float64](&v.Budget)
		exactly[*bool](&v.InBits)
		exactly[**float64](&v.TargetDB)
		exactly[**bool](&v.TargetMet)
		exactly[**network.RateCost](&v.Cost)
		exactly[*[]network.AgentForecast](&v.Agents)
		exactly[**network.ForecastCurve](&v.Curve)
		exactly[*[]string](&v.Notes)
	}
	{
		var v network.ForecastCurve
		_ = &v
		exactly[*[]int](&v.Iteration)
		exactly[*[]float64](&v.MSE)
	}
	{
		var v network.HeldOut
		_ = &v
		exactly[*int](&v.Rows)
		exactly[*network.Scores](&v.Scores)
		_ = map[network.HeldOut]bool{}
	}
	{
		var v network.HostEvent
		_ = &v
		exactly[*int](&v.Run)
		exactly[*int](&v.Iteration)
		exactly[*string](&v.Host)
		exactly[*string](&v.Event)
		exactly[*string](&v.Cause)
		_ = map[network.HostEvent]bool{}
	}
	{
		var v network.Jump
		_ = &v
		exactly[*int](&v.At)
		exactly[*float64](&v.Size)
		_ = map[network.Jump]bool{}
	}
	{
		var v network.KindBits
		_ = &v
		exactly[*string](&v.Kind)
		exactly[*float64](&v.Messages)
		exactly[*network.Bits](&v.Bits)
		_ = map[network.KindBits]bool{}
	}
	{
		var v network.Ledger
		_ = &v
		exactly[*network.Bits](&v.ATC)
		exactly[*[]network.KindBits](&v.Kinds)
		exactly[*[]network.LinkBits](&v.Links)
		exactly[*[]network.LinkBits](&v.Hosts)
	}
	{
		var v network.LinkBits
		_ = &v
		exactly[*string](&v.From)
		exactly[*string](&v.To)
		exactly[*float64](&v.Messages)
		exactly[*network.Bits](&v.Bits)
		_ = map[network.LinkBits]bool{}
	}
	exactly[func(path string) (*network.Scenario, error)](network.LoadScenario)
	{
		var v network.Node
		_ = &v
		_ = map[network.Node]bool{}
		exactly[func() string](v.Address)
		exactly[func() network.NodeStats](v.Stats)
		exactly[func()](v.Stop)
	}
	{
		var v network.NodeOptions
		_ = &v
		exactly[*network.Endpoint](&v.Endpoint)
		exactly[*string](&v.DataDir)
		exactly[*string](&v.StateDir)
		exactly[*[]compress.Codec](&v.Codecs)
		exactly[*func(message string)](&v.Log)
	}
	{
		var v network.NodeStats
		_ = &v
		exactly[*int](&v.Sessions)
		exactly[*int](&v.Agents)
		exactly[*uint64](&v.AgentSteps)
		exactly[*uint64](&v.Rejected)
		exactly[*network.Bits](&v.Bits)
		_ = map[network.NodeStats]bool{}
	}
	{
		var v network.Options
		_ = &v
		exactly[*func(run int, agent int) data.Source](&v.Source)
		exactly[*[]compress.Codec](&v.Codecs)
		exactly[*[]string](&v.Hosts)
		exactly[*network.Endpoint](&v.Endpoint)
		exactly[*time.Duration](&v.Wait)
		exactly[*time.Duration](&v.Deadline)
		exactly[*string](&v.CheckpointDir)
		exactly[*time.Duration](&v.CheckpointEvery)
		exactly[*bool](&v.Resume)
		exactly[*io.Writer](&v.Trace)
		exactly[*func(done int64, total int64)](&v.Progress)
		exactly[*func(*network.Result)](&v.Observe)
		exactly[*func(message string)](&v.Warn)
	}
	exactly[func(name string, source []byte) (*network.Scenario, error)](network.ParseScenario)
	{
		var v network.PerAgent[int]
		_ = &v
		_ = (*([]int))(&v)
		exactly[func() (any, error)](zero[network.PerAgent[int]]().MarshalYAML)
		exactly[func(node *yaml.Node) error](v.UnmarshalYAML)
	}
	exactly[func(scenario *network.Scenario, o network.PlanOptions) (*network.Forecast, error)](network.Plan)
	{
		var v network.PlanOptions
		_ = &v
		exactly[**float64](&v.TargetDB)
		exactly[*[]compress.Codec](&v.Codecs)
	}
	{
		var v network.RateCost
		_ = &v
		exactly[*float64](&v.BroadcastBits)
		exactly[*float64](&v.LinkBits)
		_ = map[network.RateCost]bool{}
	}
	{
		var v network.Result
		_ = &v
		exactly[*int](&v.Version)
		exactly[*string](&v.Name)
		exactly[*uint64](&v.Seed)
		exactly[*int](&v.Runs)
		exactly[*int](&v.Iterations)
		exactly[*bool](&v.Partial)
		exactly[*[]*network.Result](&v.Variants)
		exactly[*string](&v.Strategy)
		exactly[*int](&v.Dimension)
		exactly[**int](&v.Links)
		exactly[**network.Divergence](&v.Diverged)
		exactly[**float64](&v.MSEDB)
		exactly[**float64](&v.PredictedDB)
		exactly[**float64](&v.LowerBoundDB)
		exactly[**float64](&v.UpperBoundDB)
		exactly[**float64](&v.ErrorCorrelation)
		exactly[*string](&v.Digest)
		exactly[**network.Bits](&v.Bits)
		exactly[**network.Ledger](&v.Ledger)
		exactly[**network.AllocationResult](&v.Allocation)
		exactly[**network.FaultResult](&v.Faults)
		exactly[*[]network.HostEvent](&v.HostEvents)
		exactly[**network.Fit](&v.Fit)
		exactly[*[]network.AgentResult](&v.Agents)
		exactly[**network.Curve](&v.Curve)
		exactly[*[]string](&v.Warnings)
		exactly[*[]string](&v.Notes)
		exactly[*string](&v.Scenario)
		exactly[**network.Elapsed](&v.Elapsed)
		exactly[**topology.Graph](&v.Graph)
		exactly[func(path string) error](zero[network.Result]().SaveModel)
	}
	exactly[func(ctx context.Context, scenario *network.Scenario, o network.Options) (*network.Result, error)](network.Run)
	{
		var v network.Scenario
		_ = &v
		exactly[*string](&v.Name)
		exactly[*string](&v.Description)
		exactly[*uint64](&v.Seed)
		exactly[*int](&v.Runs)
		exactly[*int](&v.Iterations)
		exactly[*string](&v.Strategy)
		exactly[*network.PerAgent[float64]](&v.Step)
		exactly[*float64](&v.Zeta)
		exactly[*topology.Spec](&v.Graph)
		exactly[*network.Data](&v.Data)
		exactly[*network.Compression](&v.Compression)
		exactly[**network.Allocation](&v.Allocation)
		exactly[*string](&v.Consensus)
		exactly[*[]network.Fault](&v.Faults)
		exactly[*string](&v.Repair)
		exactly[*int](&v.Patience)
		exactly[*map[string][]string](&v.Placement)
		exactly[*[]*network.Scenario](&v.Variants)
	}
	{
		var v network.Scores
		_ = &v
		exactly[*float64](&v.RMSE)
		exactly[*float64](&v.R2)
		exactly[**float64](&v.PooledRMSE)
		exactly[**float64](&v.AloneRMSE)
		_ = map[network.Scores]bool{}
	}
	exactly[func(o network.NodeOptions) (*network.Node, error)](network.StartNode)
	{
		var v network.Variance
		_ = &v
		exactly[*[][]float64](&v.Values)
		exactly[*[]float64](&v.Uniform)
		exactly[func() bool](zero[network.Variance]().IsZero)
		exactly[func() (any, error)](zero[network.Variance]().MarshalYAML)
		exactly[func(node *yaml.Node) error](v.UnmarshalYAML)
	}
}
