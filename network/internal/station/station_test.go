package station

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"actc/agent/compress"
	"actc/internal/model"
	"actc/internal/online"
	"actc/internal/table"
	"actc/messages"
	"actc/network/internal/clocked"
	"actc/network/internal/host"
	"actc/network/internal/source"
	"actc/network/internal/transport"
)

// A bench is a node on simulated time, whose packets to the coordinator are kept.
type bench struct {
	*Node
	now     time.Time
	woken   chan struct{}
	replies []*messages.StreamPacket
	log     []string
}

func (b *bench) Send(_ string, p *messages.Packet) transport.Receipt {
	if p.To == host.Coordinator {
		b.replies = append(b.replies, p.GetStream())
	}
	return transport.Receipt{}
}

func (*bench) Busy(string) bool                      { return false }
func (*bench) Traffic() map[string]transport.Traffic { return nil }

func newBench(t testing.TB, config Config) *bench {
	config.Codec = compress.Named
	b := &bench{Node: NewNode(config), now: time.Unix(1e9, 0), woken: make(chan struct{}, 1)}
	b.link, b.print = b, func(line string) { b.log = append(b.log, line) }
	b.wake = func() {
		select {
		case b.woken <- struct{}{}:
		default:
		}
	}
	t.Cleanup(func() {
		for _, s := range b.stations {
			s.close()
		}
	})
	return b
}

func (b *bench) step(message any) time.Time {
	clock := clocked.Alarm{Now: b.now}
	b.Step(message, &clock)
	return clock.At
}

func (b *bench) order(body *messages.StreamPacket) {
	b.step(&messages.Packet{Session: 1, From: host.Coordinator, Address: "coordinator", Body: &messages.Packet_Stream{Stream: body}})
}

// pass lets time go by, with a turn at each alarm.
func (b *bench) pass(span time.Duration) {
	end := b.now.Add(span)
	for at := b.step(clocked.Wake{}); !at.IsZero() && at.Before(end); at = b.step(clocked.Wake{}) {
		b.now = at
	}
	b.now = end
}

// learn waits for the reader, until the node has had so many rows.
func (b *bench) learn(rows uint64) {
	for b.step(clocked.Wake{}); b.counted.Rows < rows; b.step(clocked.Wake{}) {
		<-b.woken
	}
}

func (b *bench) logged(words string) (lines int) {
	return strings.Count(strings.Join(b.log, "\n"), words)
}

// lonePlan has one agent learn y from x in log.csv.
func lonePlan() *messages.StreamPacket {
	sums := model.NewMoments(1)
	for x := range 10 {
		sums.Add([]float64{float64(x)}, float64(2*x+x%2))
	}
	inherited := new(messages.Standing)
	inherited.Epoch, inherited.Scaling = online.NewBasis(sums).Pack()
	plan := &messages.StreamPlan{
		Setup: &messages.Setup{
			Rules:  &messages.Rules{Dimension: 2, Period: 24, Codecs: []string{"quantizer"}},
			Agents: []*messages.AgentSetup{{Step: 0.01, Rate: 2}},
		},
		Names: []string{"north"}, Sites: []string{"north"}, Files: []*messages.FollowedFile{{Name: "log.csv", Path: "log.csv", Agents: []uint32{0}}},
		Options: encode(table.Options{Target: "y"}), Layout: encode(table.Layout{Target: "y", Inputs: []table.Input{{Name: "x"}}, Features: []string{"x"}}),
	}
	return &messages.StreamPacket{Plan: plan, Inherited: inherited, Poll: &messages.Poll{Plan: Checksum(plan)}}
}

// logFile returns a resolver for a log, and a function that adds a row to it.
func logFile(t *testing.T) (resolve func(string) (string, error), write func(i int)) {
	file, err := os.Create(filepath.Join(t.TempDir(), "log.csv"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	fmt.Fprintln(file, "x,y")
	return func(string) (string, error) { return file.Name(), nil }, func(i int) { fmt.Fprintf(file, "%d,%d\n", i%10, 2*(i%10)+i%2) }
}

func TestATrickleIsReportedInTimeAndItsEndIsNoticed(t *testing.T) {
	const rows = 120
	resolve, write := logFile(t)
	b := newBench(t, Config{Resolve: resolve})
	b.order(lonePlan())
	for i := range rows {
		write(i)
		b.learn(uint64(i + 1))
		b.pass(time.Second)
		if told := b.replies[len(b.replies)-1].Report.Standing.Agents[0].Rows; i+1-int(told) > int(ReportEvery.Seconds()) {
			t.Fatalf("after %d rows, one a second, it has told of %d", i+1, told)
		}
	}
	if most := 1 + fullPurse + rows/int(ReportEvery.Seconds()); len(b.replies) > most || b.logged("silent") > 0 {
		t.Errorf("%d reports, want at most %d; the log is %q", len(b.replies), most, b.log)
	}
	b.pass(time.Minute)
	reports := len(b.replies)
	if b.pass(24 * time.Hour); b.logged("north fell silent") != 1 || len(b.replies) != reports || !b.step(clocked.Wake{}).IsZero() {
		t.Errorf("an idle day brought %d reports; the log is %q", len(b.replies)-reports, b.log)
	}
}

// The sample must never be replaced: nodes keep such files.
func TestACheckpointOfVersion1IsTakenUp(t *testing.T) {
	state := t.TempDir()
	if err := os.CopyFS(state, os.DirFS("testdata/version1")); err != nil {
		t.Fatal(err)
	}
	resolve, write := logFile(t)
	for i := range 30 { // the checkpoint has had 20
		write(i)
	}
	b := newBench(t, Config{Resolve: resolve, StateDir: state})
	b.takeUp(&clocked.Alarm{Now: b.now})
	b.learn(10)
	b.pass(time.Minute)
	if saved, err := model.Load(filepath.Join(state, "model.json")); err != nil || saved.Rows != 30 || b.counted.Rows != 10 {
		t.Errorf("it learnt %d rows, and saved %+v: %v", b.counted.Rows, saved, err)
	}
}

func FuzzOrders(f *testing.F) {
	for _, order := range []*messages.StreamPacket{lonePlan(), {Survey: &messages.SurveyOrder{Options: []byte("{}"), Layout: lonePlan().Plan.Layout}}} {
		encoded, _ := order.MarshalVT()
		f.Add(encoded)
	}
	f.Fuzz(func(t *testing.T, encoded []byte) {
		order := new(messages.StreamPacket)
		if order.UnmarshalVT(encoded) != nil {
			return
		}
		b := newBench(t, Config{Resolve: func(string) (string, error) { return "", source.ErrElsewhere }})
		b.order(order)
		b.pass(10 * time.Second)
		if i := slices.IndexFunc(b.log, func(line string) bool { return strings.Contains(line, "panic: ") }); i >= 0 {
			t.Error(b.log[i])
		}
	})
}

func TestFallingBehindIsToldOnce(t *testing.T) {
	const rows = 20 * turnRows
	resolve, write := logFile(t)
	for i := range rows {
		write(i)
	}
	b := newBench(t, Config{Resolve: resolve})
	for b.order(lonePlan()); b.counted.Rows < rows; b.step(clocked.Wake{}) {
		<-b.woken
		b.now = b.now.Add(time.Second) // a turn is that slow
	}
	if b.logged("log.csv has fallen behind") != 1 {
		t.Errorf("the log is %q", b.log)
	}
}
