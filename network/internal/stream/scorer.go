package stream

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"
	"time"

	"actc/internal/model"
	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/dataset"
	"actc/network/internal/ledger"
	"actc/network/internal/placement"
	"actc/network/internal/progress"
	"actc/network/result"
)

// A scorer puts a record in the form that package summary takes, and adds what only a stream can tell.
type scorer struct {
	dataset    *dataset.Dataset
	deployment *placement.Deployment
	record     *record
	perron     []float64

	// Of the last run.
	agents  []*messages.AgentProgress
	summary progress.Summary
}

func (s *scorer) Deployment() *placement.Deployment { return s.deployment }

// ErrorUnit is 1, since stations count errors in the target's units.
func (*scorer) ErrorUnit() float64 { return 1 }

// run is the stream as it stands, as a run in lockstep would have it.
func (s *scorer) run(down []bool, rates []uint32) *messages.Run {
	d, r := s.deployment, s.record
	sum := progress.New(1)
	for _, p := range append([]*messages.Standing{r.Known}, r.Stations...) {
		progress.Add(sum, p)
	}
	n := len(d.Agents)
	run := &messages.Run{
		Iteration: r.iteration(), Stride: sum.Stride, Tally: sum.Tally, Rates: rates, Perron: s.perron, Down: down, ReallocatedAt: r.ReallocatedAt,
	}
	run.Tally.Links, run.Tally.Sockets = ledger.NewTable(d.FirstLink[n]), s.sockets()
	s.agents = make([]*messages.AgentProgress, n)
	gain := 2 * slices.Max(d.Steps)
	for k, name := range d.Graph.Names {
		a := new(messages.AgentProgress)
		if known := r.agents[name]; known != nil {
			a = known
		}
		for _, link := range a.Links {
			i := slices.IndexFunc(d.Agents[k].Peers, func(peer uint32) bool { return d.Graph.Names[peer] == link.To })
			if i >= 0 {
				copy(ledger.Table(run.Tally.Links).Row(d.FirstLink[k] + i)[:], link.Bits)
			}
		}
		estimate := make([]float64, d.Dimension)
		if linear, ok := progress.Unpack(a.Model, d.Dimension-1); ok {
			estimate = r.basis.Estimate(linear)
		}
		s.agents[k], run.Estimates, run.Distortions = a, append(run.Estimates, estimate...), append(run.Distortions, gain*gain*float64(a.Distortion))
	}
	if s.summary = progress.Summarise(s.agents, down, r.basis, progress.TargetSize(r.warmup)); s.summary.Model.Coefficients == nil && len(s.summary.Diverged) > 0 {
		run.DivergedAt, run.DivergedAgent = max(run.Iteration, 1), uint32(s.summary.Diverged[0])
	}
	hash := sha256.New()
	_ = binary.Write(hash, binary.LittleEndian, run.Estimates) // a hash takes any bytes
	run.Digest = hash.Sum(nil)
	return run
}

// sockets has the bits from each host to each, the coordinator last.
func (s *scorer) sockets() []uint64 {
	addresses := append(slices.Clone(s.deployment.Addresses), "")
	n := len(addresses)
	if n == 1 {
		return nil
	}
	bits := make([]uint64, n*n)
	for _, p := range append([]*messages.Standing{s.record.Known}, s.record.Stations...) {
		for _, d := range p.Dialled {
			if from, to := slices.Index(addresses, p.Address), slices.Index(addresses, d.Address); from >= 0 && to >= 0 {
				bits[from*n+to] += 8 * d.Written
				bits[to*n+from] += 8 * d.Read
			}
		}
	}
	return bits
}

// Score covers about the last quarter of each agent's rows. Until a row follows the warm-up, there are
// only the warm-up's own to score on.
func (s *scorer) Score(r *result.Result, _ *messages.Run, _ *messages.Tally) {
	var own []model.Linear
	var rowless []string
	unseen := make([]int, len(s.agents))
	for k, a := range s.agents {
		told := &r.Agents[k]
		told.Rows, told.Stream, unseen[k] = count(a.Rows), &result.Stream{Backlog: count(a.Backlog), Dropped: count(a.Dropped), Outliers: count(a.Outliers)}, count(a.RecentRows)
		if a.Rows == 0 {
			rowless = append(rowless, told.Name)
		}
		if a.HeardUnixMs > 0 {
			told.LastHeard = time.UnixMilli(a.HeardUnixMs).UTC()
		}
		if rows := float64(a.RecentRows); rows > 0 {
			told.OwnRMSE, told.OwnAloneRMSE = new(math.Sqrt(a.RecentError/rows)), new(math.Sqrt(a.RecentAloneError/rows))
		}
		if s.dataset.Data.PerSite {
			own = append(own, s.summary.Own(k, a))
		}
	}
	if len(rowless) > 0 {
		r.Notes = append(r.Notes, "agents that have had no row only relay: "+text.List(rowless, 8))
	}
	if s.summary.Model.Coefficients == nil {
		return
	}
	scores := result.Scores{RMSE: s.summary.RMSE, R2: s.summary.R2}
	if !s.summary.Scored {
		warmup, _ := model.Unpack(s.record.Warmup, s.record.features())
		scores.RMSE, scores.R2 = warmup.Score(s.summary.Model)
		least, _ := warmup.Score(s.record.warmup.Fit())
		scores.PooledRMSE = &least
		r.Notes = append(r.Notes, "no row has followed the warm-up, so the model is least squares on the warm-up's rows, and is scored on them")
	}
	rows, account := progress.Rows(inOrder(s.record.files))
	r.Fit = s.dataset.NewFit(s.summary.Model, own, rows, scores, account)
	s.dataset.CompareAlone(r, unseen)
}

func count(n uint64) int { return int(min(n, math.MaxInt)) }
