package main

import (
	"actc/agent"
	"actc/agent/compress"
	"actc/agent/data"
	"actc/messages"
	"github.com/asynkron/protoactor-go/actor"
)

func _() {
	{
		var v agent.Actor
		_ = &v
		exactly[**agent.Agent](&v.Agent)
		exactly[*agent.Carrier](&v.Carrier)
		exactly[func(ctx actor.Context)](v.Receive)
	}
	{
		var v agent.Agent
		_ = &v
		exactly[func(state *messages.AgentState) error](v.Restore)
		exactly[func() *messages.AgentState](v.Save)
		exactly[func(rate uint32)](v.SetRate)
		exactly[func(scale float64)](v.SetStepScale)
		exactly[func(estimate bool) *messages.AgentStatus](v.Status)
	}
	{
		type own int
		const _ own = agent.Broadcast
	}
	{
		var v agent.Carrier
		_ = &v
		v = *new(interface {
			Carry(ctx actor.SenderContext, round uint32, iteration uint32, sent []agent.Sent)
			Condition(iteration uint32) agent.Condition
			Finish()
			Measure(round uint32, squaredError float64)
		})
		exactly[func(ctx actor.SenderContext, round uint32, iteration uint32, sent []agent.Sent)](zero[agent.Carrier]().Carry)
		exactly[func(iteration uint32) agent.Condition](zero[agent.Carrier]().Condition)
		exactly[func()](zero[agent.Carrier]().Finish)
		exactly[func(round uint32, squaredError float64)](zero[agent.Carrier]().Measure)
	}
	{
		var v agent.Condition
		_ = &v
		_ = (*(int))(&v)
	}
	const _ agent.Condition = agent.Down
	{
		var v agent.Environment
		_ = &v
		exactly[*[]compress.Codec](&v.Codecs)
		exactly[*[]data.Source](&v.Sources)
		exactly[*func(iteration int) []float64](&v.Truth)
		exactly[**messages.Incidents](&v.Incidents)
	}
	{
		var v agent.Frame
		_ = &v
		exactly[*uint32](&v.Peer)
		exactly[*uint32](&v.Round)
		exactly[*[]byte](&v.Data)
	}
	const _ agent.Condition = agent.Idle
	exactly[func(setup *messages.Setup, env agent.Environment) []agent.Agent](agent.New)
	const _ agent.Condition = agent.Reborn
	{
		var v agent.Sent
		_ = &v
		exactly[*int](&v.Peer)
		exactly[*messages.Kind](&v.Kind)
		exactly[*uint32](&v.Rate)
		exactly[*int](&v.PayloadBytes)
		exactly[*[]byte](&v.Bytes)
	}
	const _ agent.Condition = agent.Up
}
