package ledger

import (
	"encoding/binary"
	"errors"
	"slices"

	"actc/messages"
)

// Most rows of a report's tables are empty or like one just before. A packed table is a series of
// bytes, each for a run of equal rows: the high half is its length less one, and the low half is
// the row's place among the recent ones, or newRow if its numbers follow as varints.
const (
	newRow     = 15
	longestRun = 16
	// maxNumbers bounds an unpacked table at 512 MiB.
	maxNumbers = 1 << 26
)

// recentRows are the last distinct rows of a table. At first all are empty.
type recentRows struct {
	rows [newRow]Row
	next int
}

func (r *recentRows) add(row Row) {
	r.next = r.next%(newRow-1) + 1 // the first stays empty
	r.rows[r.next] = row
}

// pack takes rows of the given width, which is at most Columns.
func pack(table []uint64, width int) []byte {
	var packed []byte
	var recent recentRows
	for len(table) >= width {
		var row Row
		copy(row[:], table[:width])
		run := 1
		for run < longestRun && len(table) >= (run+1)*width && slices.Equal(table[run*width:][:width], row[:width]) {
			run++
		}
		table = table[run*width:]
		if place := slices.Index(recent.rows[:], row); place >= 0 {
			packed = append(packed, byte((run-1)<<4|place))
			continue
		}
		packed = append(packed, byte((run-1)<<4|newRow))
		for _, number := range row[:width] {
			packed = binary.AppendUvarint(packed, number)
		}
		recent.add(row)
	}
	return packed
}

var errPacked = errors.New("a table of its report is damaged or too long")

func unpack(packed []byte, width int) ([]uint64, error) {
	var table []uint64
	var recent recentRows
	for len(packed) > 0 {
		run, place := int(packed[0]>>4)+1, int(packed[0]&newRow)
		packed = packed[1:]
		var row Row
		if place == newRow {
			for i := range width {
				number, n := binary.Uvarint(packed)
				if n <= 0 {
					return nil, errPacked
				}
				row[i], packed = number, packed[n:]
			}
			recent.add(row)
		} else {
			row = recent.rows[place]
		}
		if len(table)+run*width > maxNumbers {
			return nil, errPacked
		}
		for range run {
			table = append(table, row[:width]...)
		}
	}
	return table, nil
}

// A packable is a table of a tally, and the width of its rows.
type packable struct {
	numbers *[]uint64
	width   int
}

func packables(t *messages.Tally) []packable {
	return []packable{{&t.Links, Columns}, {&t.Kinds, Columns}, {&t.Time, Columns}, {&t.CurveCounts, 1}, {&t.AgentCounts, 1}}
}

// Pack gives a report the form in which it travels.
func Pack(report *messages.Report) {
	if report.GetTally() == nil {
		return
	}
	for _, table := range packables(report.Tally) {
		report.Packed, *table.numbers = append(report.Packed, pack(*table.numbers, table.width)), nil
	}
}

// PackedSize is the bytes that a report takes on the wire.
func PackedSize(report *messages.Report) int {
	if report.GetTally() != nil {
		for _, table := range packables(report.Tally) {
			defer func(numbers []uint64) { *table.numbers, report.Packed = numbers, nil }(*table.numbers)
		}
	}
	Pack(report)
	return report.SizeVT()
}

// Unpack undoes Pack.
func Unpack(report *messages.Report) (err error) {
	if len(report.GetPacked()) == 0 {
		return nil
	}
	if report.Tally == nil || len(report.Packed) != len(packables(report.Tally)) {
		return errPacked
	}
	for i, table := range packables(report.Tally) {
		if *table.numbers, err = unpack(report.Packed[i], table.width); err != nil {
			return err
		}
	}
	report.Packed = nil
	return nil
}
