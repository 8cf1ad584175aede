package ledger

import (
	"math"
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"
	"pgregory.net/rapid"

	"actc/messages"
)

func TestPackedReportIsRestored(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table := func(width int) (numbers []uint64) {
			kinds := rapid.SliceOfN(rapid.SliceOfN(rapid.SampledFrom([]uint64{0, 1, 300, math.MaxUint64}), width, width), 1, 30).Draw(t, "rows")
			for _, row := range rapid.SliceOfN(rapid.SampledFrom(kinds), 0, 60).Draw(t, "order") {
				numbers = append(numbers, slices.Repeat(row, rapid.SampledFrom([]int{1, 2, 16, 17}).Draw(t, "run"))...)
			}
			return numbers
		}
		report := &messages.Report{Agents: []*messages.AgentStatus{{Down: true}}, Tally: &messages.Tally{
			Links: table(Columns), Kinds: table(Columns), Time: table(Columns), CurveCounts: table(1), AgentCounts: table(1),
			CurveSums: []float64{1}, AgentSums: []float64{2}, Incidents: &messages.Incidents{Lost: 3},
		}}
		size, got := PackedSize(report), proto.CloneOf(report)
		if Pack(got); got.SizeVT() != size {
			t.Fatalf("it takes %d bytes, not %d", got.SizeVT(), size)
		}
		if err := Unpack(got); err != nil || !proto.Equal(got, report) {
			t.Fatalf("got %v, %v; want %v", got, err, report)
		}
	})
}

func TestRoundsOfAPeriodPackToTwoBytesEach(t *testing.T) {
	const rounds, period = 100, 10
	table := NewTable(rounds * period)
	for round := range rounds {
		table.Row(round*period).Count(Message, 1, 160, 80, 80)
	}
	if size := len(pack(table, Columns)); size > 2*rounds+2*Columns {
		t.Errorf("it takes %d bytes", size)
	}
}

func FuzzUnpack(f *testing.F) {
	f.Add(pack([]uint64{1, 2, 3, 4, 5, 600, 0, 0, 0, 0, 0, 0}, Columns))
	f.Fuzz(func(t *testing.T, packed []byte) {
		table, err := unpack(packed, Columns)
		if err != nil {
			return
		}
		if again, err := unpack(pack(table, Columns), Columns); err != nil || !slices.Equal(again, table) {
			t.Fatalf("%v became %v, %v", table, again, err)
		}
	})
}
