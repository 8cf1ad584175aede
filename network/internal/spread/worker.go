package spread

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/asynkron/protoactor-go/actor"

	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/coordinator"
	"actc/network/internal/host"
	"actc/network/internal/session"
	"actc/network/internal/workload"
	"actc/network/scenario"
)

const (
	// maxHeld is the most jobs that a node holds for one coordinator.
	maxHeld = 4096
	// An order stops taking briefs past packetBytes, and a reply runs; the rest go in the next.
	packetBytes = 4 << 20
	// footprint is about how many times its vectors a run takes, with its actors and its garbage.
	footprint = 4
)

// Resources are what a node offers to one coordinator's whole runs.
type Resources struct {
	System *actor.ActorSystem
	// Host is for the hosts of each run, which are in the node's own process.
	Host        host.Config
	Codecs      []compress.Codec
	Cores       int
	MemoryBytes float64
}

// A Worker carries out whole runs on a node.
type Worker struct {
	Resources
	// Only Assign touches these.
	variants      map[uint32]workload.Workload
	retainedBytes float64

	mu        sync.Mutex // guards the tasks, and all below
	tasks     []*task
	busyCores int
	failure   error
	closed    bool
}

// A task is a job that is waiting, under way or finished.
type task struct {
	job      Job
	workload workload.Workload
	cancel   func()        // nil until it starts
	run      *messages.Run // nil until it ends
}

// NewWorker returns one with nothing to do.
func NewWorker(r Resources) *Worker {
	return &Worker{Resources: r, variants: map[uint32]workload.Workload{}}
}

// Assign makes the given jobs those that the worker holds, and hands back any that are finished. It
// does not wait for a run.
func (w *Worker) Assign(a *messages.Assignment) (*messages.Progress, error) {
	if len(a.GetJobs()) > maxHeld {
		return nil, fmt.Errorf("%d runs are too many for one order; the limit is %d", len(a.Jobs), maxHeld)
	}
	for _, brief := range a.GetBriefs() {
		if err := w.learn(brief); err != nil {
			return nil, err
		}
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if err := errors.Join(w.failure, w.hold(a.GetJobs())); err != nil {
		return nil, err
	}
	w.start()
	progress, size := &messages.Progress{Cores: uint32(w.Cores)}, 0
	w.tasks = slices.DeleteFunc(w.tasks, func(t *task) bool {
		if t.run == nil || size > packetBytes {
			return false
		}
		progress.Finished, size = append(progress.Finished, &messages.Finished{Variant: uint32(t.job.Variant), Run: t.run}), size+t.run.SizeVT()
		return true
	})
	return progress, nil
}

// Close stops every run, and starts no other.
func (w *Worker) Close() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.closed = true
	_ = w.hold(nil) // only a job can be refused
}

func (w *Worker) learn(brief *messages.Brief) error {
	if brief.Variant >= scenario.MaxSettings {
		return fmt.Errorf("it was sent variant %d, and the limit is %d", brief.Variant, scenario.MaxSettings)
	}
	if w.variants[brief.Variant] != nil { // as after the coordinator has lost sight of the node
		return nil
	}
	variant, err := readBrief(brief, w.Codecs, w.MemoryBytes-w.retainedBytes)
	if err != nil {
		return err
	}
	w.variants[brief.Variant] = variant
	w.retainedBytes += footprint * float64(brief.SizeVT())
	for _, agent := range variant.Deployment().Agents {
		w.retainedBytes += float64(2 * agent.SizeVT())
	}
	return nil
}

func (w *Worker) hold(jobs []*messages.Job) error {
	dropped, listed := map[Job]*task{}, map[Job]bool{}
	for _, t := range w.tasks {
		dropped[t.job] = t
	}
	var tasks []*task
	for _, each := range jobs {
		job, variant := Job{int(each.Variant), int(each.Run)}, w.variants[each.Variant]
		if variant == nil || each.Run >= uint32(variant.Deployment().Runs) || listed[job] {
			return fmt.Errorf("it was given run %d of variant %d twice, or was not told of it", each.Run, each.Variant)
		}
		t := dropped[job]
		if t == nil {
			t = &task{job: job, workload: variant}
		}
		tasks, listed[job] = append(tasks, t), true
		delete(dropped, job)
	}
	for _, t := range dropped {
		if t.cancel != nil {
			t.cancel()
		}
	}
	w.tasks = tasks
	return nil
}

// start sets waiting tasks going, in order, while there are cores for them.
func (w *Worker) start() {
	for _, t := range w.tasks {
		if t.cancel != nil {
			continue
		}
		// A run takes a core for each of its hosts, or as large a share of the cores as it does of the memory.
		d := t.workload.Deployment()
		cores := min(max(len(d.Members), int(math.Ceil(footprint*d.Bytes()/w.MemoryBytes*float64(w.Cores)))), w.Cores)
		if w.closed || w.failure != nil || w.busyCores+cores > w.Cores {
			return
		}
		ctx, cancel := context.WithCancel(context.Background())
		t.cancel, w.busyCores = cancel, w.busyCores+cores
		go func() {
			defer cancel()
			run, err := w.carryOut(ctx, t)
			w.mu.Lock()
			defer w.mu.Unlock()
			if w.busyCores -= cores; err == nil {
				t.run = run
			} else if ctx.Err() == nil {
				w.failure = err
			}
			w.start()
		}()
	}
}

// carryOut does just what one process does with a run.
func (w *Worker) carryOut(ctx context.Context, t *task) (*messages.Run, error) {
	run := coordinator.NewRun(t.workload.Deployment(), t.job.Run)
	return run, session.Run(ctx, w.System, session.Config{Local: w.Host}, func(s *session.Session) error {
		c := coordinator.New(t.workload, s, run, nil, func(string) {}) // the run keeps its warnings
		if err := c.Start(nil); err != nil {
			return err
		}
		if err := c.Drive(ctx, func(bool) error { return nil }); err != nil {
			return err
		}
		return c.Finish()
	})
}
