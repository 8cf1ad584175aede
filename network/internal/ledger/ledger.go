// Package ledger counts bits, each once and at its sender, and adds up what hosts,
// windows and runs have counted.
package ledger

import "actc/messages"

// The columns of a row. All but the first are bits.
const (
	Messages = iota
	Formula
	Payload
	Message
	Control
	Socket
	Columns
)

// Kinds is the number of kinds of message.
const Kinds = int(messages.Kind_KIND_REPORT) + 1

// A Row is the traffic of one link, kind of message or stretch of time.
type Row [Columns]uint64

// A Table is rows end to end, as they travel and are stored.
type Table []uint64

// NewTable returns a table of empty rows.
func NewTable(rows int) Table { return make(Table, rows*Columns) }

// Rows is the number of rows.
func (t Table) Rows() int { return len(t) / Columns }

// Row points into the table.
func (t Table) Row(i int) *Row { return (*Row)(t[i*Columns:]) }

// Add counts the traffic of other in r.
func (r *Row) Add(other *Row) {
	for column, value := range other {
		r[column] += value
	}
}

// Count counts a message that goes on so many links. Its encoded bits go in the Message or
// the Control layer once for each.
func (r *Row) Count(layer int, links, bits, formulaBits, payloadBits uint64) {
	r[Messages] += links
	r[layer] += links * bits
	r[Formula] += formulaBits
	r[Payload] += payloadBits
}

// Sum adds up the rows from first up to, but not including, end.
func (t Table) Sum(first, end int) *Row {
	var sum Row
	for i := first; i < end; i++ {
		sum.Add(t.Row(i))
	}
	return &sum
}

// AddAt adds src to dst from offset on, and extends dst as need be.
func AddAt[T uint64 | float64](dst []T, offset int, src []T) []T {
	if short := offset + len(src) - len(dst); short > 0 && len(src) > 0 {
		dst = append(dst, make([]T, short)...)
	}
	for i, value := range src {
		dst[offset+i] += value
	}
	return dst
}

// Merge adds src to dst, where both number agents, links and time alike.
func Merge(dst, src *messages.Tally) {
	dst.Links = AddAt(dst.Links, 0, src.Links)
	dst.Sockets = AddAt(dst.Sockets, 0, src.Sockets)
	dst.AgentSums = AddAt(dst.AgentSums, 0, src.AgentSums)
	dst.AgentCounts = AddAt(dst.AgentCounts, 0, src.AgentCounts)
	MergeWindow(dst, src, 0)
}

// MergeWindow adds the parts of src that belong to no one agent, for a window that
// starts at the given point of the curve.
func MergeWindow(dst, src *messages.Tally, point int) {
	dst.Kinds = AddAt(dst.Kinds, 0, src.Kinds)
	dst.Time = AddAt(dst.Time, point*Columns, src.Time)
	dst.CurveSums = AddAt(dst.CurveSums, point, src.CurveSums)
	dst.CurveCounts = AddAt(dst.CurveCounts, point, src.CurveCounts)
	if dst.Incidents == nil {
		dst.Incidents = new(messages.Incidents)
	}
	sum, more := dst.Incidents, src.Incidents
	sum.Lost += more.GetLost()
	sum.Corrupted += more.GetCorrupted()
	sum.Delayed += more.GetDelayed()
	sum.Duplicated += more.GetDuplicated()
	sum.Rejected += more.GetRejected()
	sum.Repaired += more.GetRepaired()
	sum.LeftOut += more.GetLeftOut()
	sum.TakenBack += more.GetTakenBack()
	sum.StaleRounds += more.GetStaleRounds()
	sum.LongestStale = max(sum.LongestStale, more.GetLongestStale())
}

// CountUnlinked counts a row that belongs to no link under its kind and its point in time.
func CountUnlinked(tally *messages.Tally, kind messages.Kind, point int, row *Row) {
	tally.Kinds = AddAt(tally.Kinds, int(kind)*Columns, row[:])
	tally.Time = AddAt(tally.Time, point*Columns, row[:])
}

// Thin joins the points of the curve in pairs, which keeps an endless run's tally bounded.
func Thin(tally *messages.Tally) {
	tally.Time = pair(tally.Time, Columns)
	tally.CurveSums = pair(tally.CurveSums, 1)
	tally.CurveCounts = pair(tally.CurveCounts, 1)
}

func pair[T uint64 | float64](values []T, width int) []T {
	var paired []T
	for i := range len(values) / width {
		paired = AddAt(paired, i/2*width, values[i*width:][:width])
	}
	return paired
}

// A Packet is an order to a host, or its report.
type Packet struct {
	Kind        messages.Kind
	Host, Bytes int
}
