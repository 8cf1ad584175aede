package main

import (
	"actc/messages"
	"google.golang.org/protobuf/reflect/protoreflect"
)

func _() {
	{
		var v messages.AgentSetup
		_ = &v
		exactly[*uint32](&v.Id)
		exactly[*float64](&v.Step)
		exactly[*float64](&v.Smoothing)
		exactly[*uint32](&v.Codec)
		exactly[*uint32](&v.Rate)
		exactly[*float64](&v.SelfWeight)
		exactly[*[]uint32](&v.Peers)
		exactly[*[]uint32](&v.PeerHosts)
		exactly[*[]float64](&v.Weights)
		exactly[*[]bool](&v.Listens)
		exactly[*[]uint32](&v.PeerCodecs)
		exactly[*[]float64](&v.Spread)
		exactly[*bool](&v.Full)
		exactly[*float64](&v.NoiseDeviation)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint32](v.GetCodec)
		exactly[func() bool](v.GetFull)
		exactly[func() uint32](v.GetId)
		exactly[func() []bool](v.GetListens)
		exactly[func() float64](v.GetNoiseDeviation)
		exactly[func() []uint32](v.GetPeerCodecs)
		exactly[func() []uint32](v.GetPeerHosts)
		exactly[func() []uint32](v.GetPeers)
		exactly[func() uint32](v.GetRate)
		exactly[func() float64](v.GetSelfWeight)
		exactly[func() float64](v.GetSmoothing)
		exactly[func() []float64](v.GetSpread)
		exactly[func() float64](v.GetStep)
		exactly[func() []float64](v.GetWeights)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.AgentState
		_ = &v
		exactly[*[]float64](&v.Vectors)
		exactly[*[]float64](&v.Estimate)
		exactly[*[]float64](&v.Sum)
		exactly[*uint32](&v.Summed)
		exactly[*uint32](&v.Iteration)
		exactly[*uint32](&v.Rate)
		exactly[*float64](&v.StepScale)
		exactly[*float64](&v.Distortion)
		exactly[*uint32](&v.JoiningUntil)
		exactly[*[]*messages.PeerState](&v.Peers)
		exactly[*uint32](&v.HistoryBase)
		exactly[*[]*messages.Remembered](&v.History)
		exactly[*bool](&v.Down)
		exactly[*bool](&v.Joining)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() float64](v.GetDistortion)
		exactly[func() bool](v.GetDown)
		exactly[func() []float64](v.GetEstimate)
		exactly[func() []*messages.Remembered](v.GetHistory)
		exactly[func() uint32](v.GetHistoryBase)
		exactly[func() uint32](v.GetIteration)
		exactly[func() bool](v.GetJoining)
		exactly[func() uint32](v.GetJoiningUntil)
		exactly[func() []*messages.PeerState](v.GetPeers)
		exactly[func() uint32](v.GetRate)
		exactly[func() float64](v.GetStepScale)
		exactly[func() []float64](v.GetSum)
		exactly[func() uint32](v.GetSummed)
		exactly[func() []float64](v.GetVectors)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.AgentStatus
		_ = &v
		exactly[*bool](&v.Down)
		exactly[*uint32](&v.LeftOut)
		exactly[*float64](&v.Distortion)
		exactly[*float64](&v.Perron)
		exactly[*uint32](&v.DivergedAt)
		exactly[*[]float64](&v.Estimate)
		exactly[*[]byte](&v.Moments)
		exactly[*[]byte](&v.HeldOut)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() float64](v.GetDistortion)
		exactly[func() uint32](v.GetDivergedAt)
		exactly[func() bool](v.GetDown)
		exactly[func() []float64](v.GetEstimate)
		exactly[func() []byte](v.GetHeldOut)
		exactly[func() uint32](v.GetLeftOut)
		exactly[func() []byte](v.GetMoments)
		exactly[func() float64](v.GetPerron)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Batch
		_ = &v
		exactly[*uint64](&v.Order)
		exactly[*uint32](&v.Round)
		exactly[*[]byte](&v.Frames)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() []byte](v.GetFrames)
		exactly[func() uint64](v.GetOrder)
		exactly[func() uint32](v.GetRound)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Checkpoint
		_ = &v
		exactly[*[]byte](&v.Fingerprint)
		exactly[*uint64](&v.Finished)
		exactly[*[]*messages.Total](&v.Totals)
		exactly[**messages.Run](&v.Current)
		exactly[*[]*messages.Saved](&v.Hosts)
		exactly[*bool](&v.Complete)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() bool](v.GetComplete)
		exactly[func() *messages.Run](v.GetCurrent)
		exactly[func() []byte](v.GetFingerprint)
		exactly[func() uint64](v.GetFinished)
		exactly[func() []*messages.Saved](v.GetHosts)
		exactly[func() []*messages.Total](v.GetTotals)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Consensus
		_ = &v
		exactly[*uint32](&v.Iteration)
		exactly[*uint32](&v.First)
		exactly[*uint32](&v.Rounds)
		exactly[*bool](&v.Vector)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint32](v.GetFirst)
		exactly[func() uint32](v.GetIteration)
		exactly[func() uint32](v.GetRounds)
		exactly[func() bool](v.GetVector)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Delayed
		_ = &v
		exactly[*uint32](&v.Link)
		exactly[*uint32](&v.Due)
		exactly[*[]byte](&v.Message)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint32](v.GetDue)
		exactly[func() uint32](v.GetLink)
		exactly[func() []byte](v.GetMessage)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Fault
		_ = &v
		exactly[*string](&v.Kind)
		exactly[*uint32](&v.From)
		exactly[*uint32](&v.Until)
		exactly[*float64](&v.Probability)
		exactly[*uint32](&v.Rounds)
		exactly[*[]uint32](&v.Agents)
		exactly[*bool](&v.Link)
		exactly[*bool](&v.LoseState)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() []uint32](v.GetAgents)
		exactly[func() uint32](v.GetFrom)
		exactly[func() string](v.GetKind)
		exactly[func() bool](v.GetLink)
		exactly[func() bool](v.GetLoseState)
		exactly[func() float64](v.GetProbability)
		exactly[func() uint32](v.GetRounds)
		exactly[func() uint32](v.GetUntil)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.FileStatus
		_ = &v
		exactly[*bool](&v.Found)
		exactly[*bool](&v.Ended)
		exactly[*bool](&v.Full)
		exactly[*uint32](&v.Buffered)
		exactly[*uint64](&v.Strays)
		exactly[*[]byte](&v.Survey)
		exactly[*[]byte](&v.Tally)
		exactly[*[]byte](&v.Position)
		exactly[*[]byte](&v.Moments)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint32](v.GetBuffered)
		exactly[func() bool](v.GetEnded)
		exactly[func() bool](v.GetFound)
		exactly[func() bool](v.GetFull)
		exactly[func() []byte](v.GetMoments)
		exactly[func() []byte](v.GetPosition)
		exactly[func() uint64](v.GetStrays)
		exactly[func() []byte](v.GetSurvey)
		exactly[func() []byte](v.GetTally)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	exactly[*protoreflect.FileDescriptor](&messages.File_control_proto)
	exactly[*protoreflect.FileDescriptor](&messages.File_setup_proto)
	exactly[*protoreflect.FileDescriptor](&messages.File_state_proto)
	exactly[*protoreflect.FileDescriptor](&messages.File_wire_proto)
	{
		var v messages.Hello
		_ = &v
		exactly[*[]string](&v.Hosts)
		exactly[*uint32](&v.DeadlineMs)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint32](v.GetDeadlineMs)
		exactly[func() []string](v.GetHosts)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.HostEvent
		_ = &v
		exactly[*uint32](&v.Run)
		exactly[*uint32](&v.Iteration)
		exactly[*string](&v.Host)
		exactly[*bool](&v.Rejoined)
		exactly[*string](&v.Cause)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() string](v.GetCause)
		exactly[func() string](v.GetHost)
		exactly[func() uint32](v.GetIteration)
		exactly[func() bool](v.GetRejoined)
		exactly[func() uint32](v.GetRun)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.HostState
		_ = &v
		exactly[*[]*messages.AgentState](&v.Agents)
		exactly[*[]*messages.Delayed](&v.Delayed)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() []*messages.AgentState](v.GetAgents)
		exactly[func() []*messages.Delayed](v.GetDelayed)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Incidents
		_ = &v
		exactly[*uint64](&v.Lost)
		exactly[*uint64](&v.Corrupted)
		exactly[*uint64](&v.Delayed)
		exactly[*uint64](&v.Duplicated)
		exactly[*uint64](&v.Rejected)
		exactly[*uint64](&v.Repaired)
		exactly[*uint64](&v.LeftOut)
		exactly[*uint64](&v.TakenBack)
		exactly[*uint64](&v.StaleRounds)
		exactly[*uint64](&v.LongestStale)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint64](v.GetCorrupted)
		exactly[func() uint64](v.GetDelayed)
		exactly[func() uint64](v.GetDuplicated)
		exactly[func() uint64](v.GetLeftOut)
		exactly[func() uint64](v.GetLongestStale)
		exactly[func() uint64](v.GetLost)
		exactly[func() uint64](v.GetRejected)
		exactly[func() uint64](v.GetRepaired)
		exactly[func() uint64](v.GetStaleRounds)
		exactly[func() uint64](v.GetTakenBack)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Jump
		_ = &v
		exactly[*uint32](&v.At)
		exactly[*float64](&v.Size)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint32](v.GetAt)
		exactly[func() float64](v.GetSize)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Kind
		_ = &v
		_ = (*(int32))(&v)
		exactly[func() protoreflect.EnumDescriptor](zero[messages.Kind]().Descriptor)
		exactly[func() *messages.Kind](zero[messages.Kind]().Enum)
		exactly[func() ([]byte, []int)](zero[messages.Kind]().EnumDescriptor)
		exactly[func() protoreflect.EnumNumber](zero[messages.Kind]().Number)
		exactly[func() string](zero[messages.Kind]().String)
		exactly[func() protoreflect.EnumType](zero[messages.Kind]().Type)
	}
	const _ messages.Kind = messages.Kind_KIND_CATCH_UP
	const _ messages.Kind = messages.Kind_KIND_CONSENSUS
	const _ messages.Kind = messages.Kind_KIND_DIFFERENCE
	const _ messages.Kind = messages.Kind_KIND_ESTIMATE
	const _ messages.Kind = messages.Kind_KIND_ORDER
	const _ messages.Kind = messages.Kind_KIND_REPORT
	const _ messages.Kind = messages.Kind_KIND_REQUEST
	const _ messages.Kind = messages.Kind_KIND_STATE
	exactly[*map[int32]string](&messages.Kind_name)
	exactly[*map[string]int32](&messages.Kind_value)
	{
		var v messages.Message
		_ = &v
		exactly[*uint32](&v.Sender)
		exactly[*uint32](&v.Iteration)
		exactly[*uint32](&v.Rate)
		exactly[*[]byte](&v.Payload)
		exactly[*uint32](&v.Checksum)
		exactly[*uint32](&v.Skipped)
		exactly[*messages.Kind](&v.Kind)
		exactly[*[]*messages.Missed](&v.Missed)
		exactly[*[]float64](&v.Values)
		exactly[*bool](&v.Whole)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint32](v.GetChecksum)
		exactly[func() uint32](v.GetIteration)
		exactly[func() messages.Kind](v.GetKind)
		exactly[func() []*messages.Missed](v.GetMissed)
		exactly[func() []byte](v.GetPayload)
		exactly[func() uint32](v.GetRate)
		exactly[func() uint32](v.GetSender)
		exactly[func() uint32](v.GetSkipped)
		exactly[func() []float64](v.GetValues)
		exactly[func() bool](v.GetWhole)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Missed
		_ = &v
		exactly[*uint32](&v.Age)
		exactly[*uint32](&v.Rate)
		exactly[*[]byte](&v.Payload)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint32](v.GetAge)
		exactly[func() []byte](v.GetPayload)
		exactly[func() uint32](v.GetRate)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Order
		_ = &v
		exactly[*uint64](&v.Number)
		exactly[*[]uint32](&v.Absent)
		exactly[*bool](&v.Trace)
		exactly[**messages.Saved](&v.Restore)
		_ = &v.Task
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() []uint32](v.GetAbsent)
		exactly[func() bool](v.GetCollect)
		exactly[func() *messages.Consensus](v.GetConsensus)
		exactly[func() bool](v.GetCountSockets)
		exactly[func() string](v.GetForget)
		exactly[func() *messages.Tables](v.GetMeasure)
		exactly[func() uint64](v.GetNumber)
		exactly[func() *messages.Saved](v.GetRestore)
		exactly[func() string](v.GetSave)
		exactly[func() *messages.Setup](v.GetSetup)
		exactly[func() *messages.Tables](v.GetSurvey)
		_ = v.GetTask
		exactly[func() bool](v.GetTrace)
		exactly[func() *messages.Window](v.GetWindow)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Order_Collect
		_ = &v
		exactly[*bool](&v.Collect)
		_ = map[messages.Order_Collect]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Order_Consensus
		_ = &v
		exactly[**messages.Consensus](&v.Consensus)
		_ = map[messages.Order_Consensus]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Order_CountSockets
		_ = &v
		exactly[*bool](&v.CountSockets)
		_ = map[messages.Order_CountSockets]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Order_Forget
		_ = &v
		exactly[*string](&v.Forget)
		_ = map[messages.Order_Forget]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Order_Measure
		_ = &v
		exactly[**messages.Tables](&v.Measure)
		_ = map[messages.Order_Measure]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Order_Save
		_ = &v
		exactly[*string](&v.Save)
		_ = map[messages.Order_Save]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Order_Setup
		_ = &v
		exactly[**messages.Setup](&v.Setup)
		_ = map[messages.Order_Setup]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Order_Survey
		_ = &v
		exactly[**messages.Tables](&v.Survey)
		_ = map[messages.Order_Survey]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Order_Window
		_ = &v
		exactly[**messages.Window](&v.Window)
		_ = map[messages.Order_Window]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Packet
		_ = &v
		exactly[*uint32](&v.Version)
		exactly[*string](&v.Address)
		exactly[*uint64](&v.Session)
		exactly[*uint32](&v.From)
		exactly[*uint32](&v.To)
		_ = &v.Body
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() string](v.GetAddress)
		exactly[func() *messages.Batch](v.GetBatch)
		_ = v.GetBody
		exactly[func() bool](v.GetClose)
		exactly[func() uint32](v.GetFrom)
		exactly[func() *messages.Hello](v.GetHello)
		exactly[func() bool](v.GetLeaving)
		exactly[func() *messages.Order](v.GetOrder)
		exactly[func() *messages.Ping](v.GetPing)
		exactly[func() *messages.Pong](v.GetPong)
		exactly[func() string](v.GetRefusal)
		exactly[func() *messages.Reply](v.GetReply)
		exactly[func() *messages.Resend](v.GetResend)
		exactly[func() uint64](v.GetSession)
		exactly[func() uint32](v.GetTo)
		exactly[func() uint32](v.GetVersion)
		exactly[func() bool](v.GetWake)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Packet_Batch
		_ = &v
		exactly[**messages.Batch](&v.Batch)
		_ = map[messages.Packet_Batch]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Packet_Close
		_ = &v
		exactly[*bool](&v.Close)
		_ = map[messages.Packet_Close]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Packet_Hello
		_ = &v
		exactly[**messages.Hello](&v.Hello)
		_ = map[messages.Packet_Hello]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Packet_Leaving
		_ = &v
		exactly[*bool](&v.Leaving)
		_ = map[messages.Packet_Leaving]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Packet_Order
		_ = &v
		exactly[**messages.Order](&v.Order)
		_ = map[messages.Packet_Order]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Packet_Ping
		_ = &v
		exactly[**messages.Ping](&v.Ping)
		_ = map[messages.Packet_Ping]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Packet_Pong
		_ = &v
		exactly[**messages.Pong](&v.Pong)
		_ = map[messages.Packet_Pong]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Packet_Refusal
		_ = &v
		exactly[*string](&v.Refusal)
		_ = map[messages.Packet_Refusal]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Packet_Reply
		_ = &v
		exactly[**messages.Reply](&v.Reply)
		_ = map[messages.Packet_Reply]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Packet_Resend
		_ = &v
		exactly[**messages.Resend](&v.Resend)
		_ = map[messages.Packet_Resend]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.Packet_Wake
		_ = &v
		exactly[*bool](&v.Wake)
		_ = map[messages.Packet_Wake]bool{}
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (n int)](v.SizeVT)
	}
	{
		var v messages.PeerState
		_ = &v
		exactly[*uint32](&v.Position)
		exactly[*uint32](&v.HeardAt)
		exactly[*uint32](&v.AskedAt)
		exactly[*bool](&v.LeftOut)
		exactly[*bool](&v.Gap)
		exactly[*bool](&v.Distrust)
		exactly[*bool](&v.Owed)
		exactly[*uint32](&v.OwedFrom)
		exactly[*bool](&v.OwedWhole)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint32](v.GetAskedAt)
		exactly[func() bool](v.GetDistrust)
		exactly[func() bool](v.GetGap)
		exactly[func() uint32](v.GetHeardAt)
		exactly[func() bool](v.GetLeftOut)
		exactly[func() bool](v.GetOwed)
		exactly[func() uint32](v.GetOwedFrom)
		exactly[func() bool](v.GetOwedWhole)
		exactly[func() uint32](v.GetPosition)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Ping
		_ = &v
		exactly[*uint64](&v.Order)
		exactly[*[]uint32](&v.Absent)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() []uint32](v.GetAbsent)
		exactly[func() uint64](v.GetOrder)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Pong
		_ = &v
		exactly[*uint64](&v.Order)
		exactly[*bool](&v.Unknown)
		exactly[*bool](&v.Missed)
		exactly[*bool](&v.Stalled)
		exactly[*uint32](&v.Round)
		exactly[*uint32](&v.WaitingOn)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() bool](v.GetMissed)
		exactly[func() uint64](v.GetOrder)
		exactly[func() uint32](v.GetRound)
		exactly[func() bool](v.GetStalled)
		exactly[func() bool](v.GetUnknown)
		exactly[func() uint32](v.GetWaitingOn)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Remembered
		_ = &v
		exactly[*uint32](&v.Iteration)
		exactly[*uint32](&v.Rate)
		exactly[*[]byte](&v.Payload)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint32](v.GetIteration)
		exactly[func() []byte](v.GetPayload)
		exactly[func() uint32](v.GetRate)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Reply
		_ = &v
		exactly[*uint64](&v.Order)
		exactly[*string](&v.Failure)
		exactly[*bool](&v.BadInput)
		exactly[**messages.Report](&v.Report)
		exactly[*[]*messages.TraceLine](&v.Trace)
		exactly[*[]*messages.SocketCount](&v.Sockets)
		exactly[**messages.Saved](&v.Saved)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() bool](v.GetBadInput)
		exactly[func() string](v.GetFailure)
		exactly[func() uint64](v.GetOrder)
		exactly[func() *messages.Report](v.GetReport)
		exactly[func() *messages.Saved](v.GetSaved)
		exactly[func() []*messages.SocketCount](v.GetSockets)
		exactly[func() []*messages.TraceLine](v.GetTrace)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Report
		_ = &v
		exactly[**messages.Tally](&v.Tally)
		exactly[*[]*messages.AgentStatus](&v.Agents)
		exactly[*[]*messages.FileStatus](&v.Files)
		exactly[*uint32](&v.Backlog)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() []*messages.AgentStatus](v.GetAgents)
		exactly[func() uint32](v.GetBacklog)
		exactly[func() []*messages.FileStatus](v.GetFiles)
		exactly[func() *messages.Tally](v.GetTally)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Resend
		_ = &v
		exactly[*uint64](&v.Order)
		exactly[*uint32](&v.Round)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint64](v.GetOrder)
		exactly[func() uint32](v.GetRound)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Rules
		_ = &v
		exactly[*uint32](&v.Agents)
		exactly[*uint32](&v.Dimension)
		exactly[*float64](&v.Zeta)
		exactly[*[]float64](&v.Initial)
		exactly[*bool](&v.Atc)
		exactly[*bool](&v.Bare)
		exactly[*uint32](&v.Patience)
		exactly[*bool](&v.History)
		exactly[*float64](&v.Decay)
		exactly[*bool](&v.Normalised)
		exactly[*uint32](&v.AverageFrom)
		exactly[*float64](&v.ErrorLimit)
		exactly[*[]string](&v.Codecs)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint32](v.GetAgents)
		exactly[func() bool](v.GetAtc)
		exactly[func() uint32](v.GetAverageFrom)
		exactly[func() bool](v.GetBare)
		exactly[func() []string](v.GetCodecs)
		exactly[func() float64](v.GetDecay)
		exactly[func() uint32](v.GetDimension)
		exactly[func() float64](v.GetErrorLimit)
		exactly[func() bool](v.GetHistory)
		exactly[func() []float64](v.GetInitial)
		exactly[func() bool](v.GetNormalised)
		exactly[func() uint32](v.GetPatience)
		exactly[func() float64](v.GetZeta)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Run
		_ = &v
		exactly[*uint32](&v.Number)
		exactly[*uint32](&v.Iteration)
		exactly[*uint32](&v.Stride)
		exactly[**messages.Tally](&v.Tally)
		exactly[*[]uint32](&v.Rates)
		exactly[*[]float64](&v.StepScales)
		exactly[*[]float64](&v.Perron)
		exactly[*[]float64](&v.Distortions)
		exactly[*[]bool](&v.Down)
		exactly[*[]uint32](&v.LeftOut)
		exactly[*bool](&v.PerronCurrent)
		exactly[*bool](&v.Retune)
		exactly[*[]uint32](&v.ReallocatedAt)
		exactly[*uint32](&v.SettledRounds)
		exactly[*[]*messages.HostEvent](&v.HostEvents)
		exactly[*[]string](&v.Warnings)
		exactly[*uint32](&v.DivergedAt)
		exactly[*uint32](&v.DivergedAgent)
		exactly[*[]float64](&v.Estimates)
		exactly[*[]byte](&v.Frozen)
		exactly[*[][]byte](&v.Positions)
		exactly[**float64](&v.Correlation)
		exactly[*[][]byte](&v.RowTallies)
		exactly[*[]byte](&v.Digest)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() float64](v.GetCorrelation)
		exactly[func() []byte](v.GetDigest)
		exactly[func() []float64](v.GetDistortions)
		exactly[func() uint32](v.GetDivergedAgent)
		exactly[func() uint32](v.GetDivergedAt)
		exactly[func() []bool](v.GetDown)
		exactly[func() []float64](v.GetEstimates)
		exactly[func() []byte](v.GetFrozen)
		exactly[func() []*messages.HostEvent](v.GetHostEvents)
		exactly[func() uint32](v.GetIteration)
		exactly[func() []uint32](v.GetLeftOut)
		exactly[func() uint32](v.GetNumber)
		exactly[func() []float64](v.GetPerron)
		exactly[func() bool](v.GetPerronCurrent)
		exactly[func() [][]byte](v.GetPositions)
		exactly[func() []uint32](v.GetRates)
		exactly[func() []uint32](v.GetReallocatedAt)
		exactly[func() bool](v.GetRetune)
		exactly[func() [][]byte](v.GetRowTallies)
		exactly[func() uint32](v.GetSettledRounds)
		exactly[func() []float64](v.GetStepScales)
		exactly[func() uint32](v.GetStride)
		exactly[func() *messages.Tally](v.GetTally)
		exactly[func() []string](v.GetWarnings)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Saved
		_ = &v
		exactly[*string](&v.Name)
		exactly[**messages.HostState](&v.State)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() string](v.GetName)
		exactly[func() *messages.HostState](v.GetState)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Setup
		_ = &v
		exactly[*uint64](&v.Seed)
		exactly[*uint32](&v.Run)
		exactly[**messages.Rules](&v.Rules)
		exactly[*[]*messages.AgentSetup](&v.Agents)
		exactly[*[]*messages.Fault](&v.Faults)
		exactly[**messages.Truth](&v.Truth)
		exactly[**messages.Tables](&v.Tables)
		exactly[*bool](&v.Joining)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() []*messages.AgentSetup](v.GetAgents)
		exactly[func() []*messages.Fault](v.GetFaults)
		exactly[func() bool](v.GetJoining)
		exactly[func() *messages.Rules](v.GetRules)
		exactly[func() uint32](v.GetRun)
		exactly[func() uint64](v.GetSeed)
		exactly[func() *messages.Tables](v.GetTables)
		exactly[func() *messages.Truth](v.GetTruth)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Share
		_ = &v
		exactly[*[]uint32](&v.Files)
		exactly[*string](&v.Site)
		exactly[*uint32](&v.Part)
		exactly[*uint32](&v.Parts)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() []uint32](v.GetFiles)
		exactly[func() uint32](v.GetPart)
		exactly[func() uint32](v.GetParts)
		exactly[func() string](v.GetSite)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.SocketCount
		_ = &v
		exactly[*string](&v.Address)
		exactly[*uint64](&v.Written)
		exactly[*uint64](&v.Read)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() string](v.GetAddress)
		exactly[func() uint64](v.GetRead)
		exactly[func() uint64](v.GetWritten)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Tables
		_ = &v
		exactly[*[]string](&v.Files)
		exactly[*bool](&v.Follow)
		exactly[*float64](&v.Holdout)
		exactly[*uint64](&v.HoldoutSeed)
		exactly[*[]*messages.Share](&v.Shares)
		exactly[*[]byte](&v.Options)
		exactly[*[]byte](&v.Layout)
		exactly[*[]byte](&v.Scaling)
		exactly[*[][]byte](&v.Positions)
		exactly[*uint32](&v.WarmupRows)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() []string](v.GetFiles)
		exactly[func() bool](v.GetFollow)
		exactly[func() float64](v.GetHoldout)
		exactly[func() uint64](v.GetHoldoutSeed)
		exactly[func() []byte](v.GetLayout)
		exactly[func() []byte](v.GetOptions)
		exactly[func() [][]byte](v.GetPositions)
		exactly[func() []byte](v.GetScaling)
		exactly[func() []*messages.Share](v.GetShares)
		exactly[func() uint32](v.GetWarmupRows)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Tally
		_ = &v
		exactly[*[]uint64](&v.Links)
		exactly[*[]uint64](&v.Kinds)
		exactly[*[]uint64](&v.Time)
		exactly[*[]uint64](&v.Sockets)
		exactly[*[]float64](&v.CurveSums)
		exactly[*[]uint64](&v.CurveCounts)
		exactly[*[]float64](&v.AgentSums)
		exactly[*[]uint64](&v.AgentCounts)
		exactly[**messages.Incidents](&v.Incidents)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() []uint64](v.GetAgentCounts)
		exactly[func() []float64](v.GetAgentSums)
		exactly[func() []uint64](v.GetCurveCounts)
		exactly[func() []float64](v.GetCurveSums)
		exactly[func() *messages.Incidents](v.GetIncidents)
		exactly[func() []uint64](v.GetKinds)
		exactly[func() []uint64](v.GetLinks)
		exactly[func() []uint64](v.GetSockets)
		exactly[func() []uint64](v.GetTime)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Total
		_ = &v
		exactly[*uint32](&v.Runs)
		exactly[**messages.Tally](&v.Tally)
		exactly[**messages.Run](&v.First)
		exactly[*[]byte](&v.Digest)
		exactly[*float64](&v.CorrelationSum)
		exactly[*uint32](&v.CorrelationCount)
		exactly[**messages.Run](&v.Diverged)
		exactly[*[]string](&v.Warnings)
		exactly[*[]*messages.HostEvent](&v.HostEvents)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint32](v.GetCorrelationCount)
		exactly[func() float64](v.GetCorrelationSum)
		exactly[func() []byte](v.GetDigest)
		exactly[func() *messages.Run](v.GetDiverged)
		exactly[func() *messages.Run](v.GetFirst)
		exactly[func() []*messages.HostEvent](v.GetHostEvents)
		exactly[func() uint32](v.GetRuns)
		exactly[func() *messages.Tally](v.GetTally)
		exactly[func() []string](v.GetWarnings)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.TraceLine
		_ = &v
		exactly[*uint32](&v.Iteration)
		exactly[*uint32](&v.Sender)
		exactly[*uint32](&v.Receiver)
		exactly[*messages.Kind](&v.Kind)
		exactly[*uint32](&v.Rate)
		exactly[*[]uint64](&v.Bits)
		exactly[*string](&v.Fate)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() []uint64](v.GetBits)
		exactly[func() string](v.GetFate)
		exactly[func() uint32](v.GetIteration)
		exactly[func() messages.Kind](v.GetKind)
		exactly[func() uint32](v.GetRate)
		exactly[func() uint32](v.GetReceiver)
		exactly[func() uint32](v.GetSender)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		var v messages.Truth
		_ = &v
		exactly[*[]float64](&v.Model)
		exactly[*float64](&v.Drift)
		exactly[*[]*messages.Jump](&v.Jumps)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() float64](v.GetDrift)
		exactly[func() []*messages.Jump](v.GetJumps)
		exactly[func() []float64](v.GetModel)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
	{
		type own int
		const _ own = messages.Version
	}
	{
		var v messages.Window
		_ = &v
		exactly[*uint32](&v.First)
		exactly[*uint32](&v.Rounds)
		exactly[*uint32](&v.Stride)
		exactly[*[]uint32](&v.Rates)
		exactly[*[]float64](&v.StepScales)
		exactly[func() ([]byte, []int)](v.Descriptor)
		exactly[func() uint32](v.GetFirst)
		exactly[func() []uint32](v.GetRates)
		exactly[func() uint32](v.GetRounds)
		exactly[func() []float64](v.GetStepScales)
		exactly[func() uint32](v.GetStride)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToSizedBufferVT)
		exactly[func(dAtA []byte) (int, error)](v.MarshalToVT)
		exactly[func() (dAtA []byte, err error)](v.MarshalVT)
		exactly[func()](v.ProtoMessage)
		exactly[func() protoreflect.Message](v.ProtoReflect)
		exactly[func()](v.Reset)
		exactly[func() (n int)](v.SizeVT)
		exactly[func() string](v.String)
		exactly[func(dAtA []byte) error](v.UnmarshalVT)
	}
}
