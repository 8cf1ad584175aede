package progress

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"google.golang.org/protobuf/proto"

	"actc/messages"
	"actc/network/internal/experiment"
)

func TestExcerptsKeepACopyOfTheCurveExact(t *testing.T) {
	const rows = 50_000
	random, own, copied := rand.New(rand.NewPCG(1, 0)), New(1), New(1)
	var changes Changes
	var done [3]uint64 // by agents of unequal speeds
	for i := range rows {
		k := random.IntN(1 + random.IntN(3))
		done[k]++
		point := changes.Touch(own, done[k])
		if own.Tally.CurveSums[point]++; random.IntN(700) > 0 && i < rows-1 {
			continue
		}
		points := changes.Take(own, false)
		if !Patch(copied, Excerpt(own, points), points) || !proto.Equal(copied, own) {
			t.Fatalf("the copy differs after %d rows", i)
		}
	}
	sum := New(1)
	Add(sum, copied)
	if got := floats.Sum(sum.Tally.CurveSums); got != rows || len(sum.Tally.CurveSums) > experiment.CurvePoints || !Sound(sum) {
		t.Errorf("%d points hold %v rows, want %d", len(sum.Tally.CurveSums), got, rows)
	}
}

func FuzzPatch(f *testing.F) {
	own := New(4)
	Point(own, 10)
	seed, _ := (&messages.StreamReport{Standing: own, Points: []uint32{0, 1, 2}}).MarshalVT()
	f.Add(seed)
	f.Fuzz(func(t *testing.T, encoded []byte) {
		report, copied := new(messages.StreamReport), New(1)
		if report.UnmarshalVT(encoded) == nil && Sound(report.Standing) {
			if Patch(copied, report.Standing, report.Points); !Sound(copied) {
				t.Errorf("the copy has become %v", copied)
			}
		}
	})
}
