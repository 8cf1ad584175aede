// Package workload puts synthetic samples and tables behind one interface. Each kind checks
// its own keys, settles the experiment's shape, and scores the result.
package workload

import (
	"context"

	"actc/messages"
	"actc/network/internal/coordinator"
	"actc/network/internal/experiment"
	"actc/network/internal/session"
	"actc/network/internal/summary"
)

// A Workload is an experiment that is ready to run, with its samples.
type Workload interface {
	coordinator.Workload
	summary.Workload
	// Identity covers the data that a resumed run must share with the one that was saved.
	Identity() []byte
}

// Checked is a variant whose keys are sound, as far as can be told without reading its files.
type Checked interface {
	// read has the hosts look at the data. It returns the iterations that the data needs, if it needs any number.
	read(ctx context.Context, hosts Hosts) (iterations int, err error)
	prepare(hosts Hosts, iterations int) (Workload, error)
}

// Hosts are where workloads are prepared.
type Hosts struct {
	Session *session.Session
	// Addresses are empty in one process.
	Addresses []string
	// Resumed is the first run as a checkpoint has it, or nil.
	Resumed *messages.Run
	// Idler is set if a program's own source says when it has samples.
	Idler *Idler
	Warn  func(string)
}

// Check finds each variant's kind of data. With ownSource, a program supplies the samples.
func Check(variants []*experiment.Variant, ownSource bool) ([]Checked, error) {
	all := make([]Checked, len(variants))
	for i, v := range variants {
		var err error
		switch data := v.Scenario.Data; {
		case len(data.Files) == 0:
			all[i], err = checkSynthetic(v, ownSource)
		default:
			all[i], err = checkTable(v, ownSource)
		}
		if err != nil {
			return nil, v.Blame(err)
		}
	}
	return all, nil
}

// Prepare makes the workloads, with the hosts' help. Those that choose their own iterations all take
// the most that any needs: a comparison is fair only over the same number.
func Prepare(ctx context.Context, all []Checked, hosts Hosts) ([]Workload, error) {
	iterations := 0
	for _, checked := range all {
		needed, err := checked.read(ctx, hosts)
		if err != nil {
			return nil, err
		}
		iterations = max(iterations, needed)
	}
	workloads := make([]Workload, len(all))
	for i, checked := range all {
		var err error
		if workloads[i], err = checked.prepare(hosts, iterations); err != nil {
			return nil, err
		}
	}
	return workloads, nil
}
