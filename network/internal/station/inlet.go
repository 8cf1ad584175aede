package station

import (
	"fmt"
	"hash/crc32"
	"slices"
	"time"

	"actc/internal/table"
	"actc/internal/text"
	"actc/messages"
)

// maxStrays is the most sites without an agent that a file remembers.
const maxStrays = 1000

// An inlet is one followed file.
type inlet struct {
	name, path string
	stream     *table.Stream // nil while the file cannot be opened
	stop       chan struct{}
	from       table.Mark // where it was opened
	reopenAt   time.Time

	account *messages.FileProgress // but for its mark
	members []*member              // that share its rows
	used    int                    // rows that were not dropped
	arrears int                    // its backlog at the start
	x       []float64
	// warmup has rows that were taken before there were agents.
	warmup []siteRow

	vigil vigil
}

type siteRow struct {
	row
	site    string
	dropped bool
	line    int // set only in the warm-up
}

// next takes one line, if any is waiting. Its x is valid until the next call.
func (in *inlet) next(layout *table.Layout) (r siteRow, ok bool) {
	if in.stream == nil {
		return r, false
	}
	r.x = slices.Grow(in.x[:0], len(layout.Features))[:len(layout.Features)]
	in.x = r.x
	r.y, r.site, r.dropped, ok = in.stream.Take(layout, r.x)
	return r, ok
}

// memberFor finds the agent of a row's site, or the one whose turn it is.
func (in *inlet) memberFor(r *siteRow, bySite map[string]*member) *member {
	if bySite == nil {
		return in.members[in.used%len(in.members)]
	}
	if m := bySite[r.site]; m != nil {
		return m
	}
	r.stray = true // the graph is fixed, but the row is as good as any
	return in.members[crc32.ChecksumIEEE([]byte(r.site))%uint32(len(in.members))]
}

func (in *inlet) noteStray(site string, warn func(string)) {
	if strays := in.account.Strays; len(strays) < maxStrays && !slices.Contains(strays, site) {
		if in.account.Strays = append(in.account.Strays, site); len(strays) == 0 {
			warn(fmt.Sprintf("%s has sites that were not in its warm-up, such as %q; their rows go to other agents "+
				"until --resume gives them their own", text.Name(in.name), text.Clip(site)))
		}
	}
}

// spent reports whether none of its agents may take another row.
func (in *inlet) spent() bool {
	return !slices.ContainsFunc(in.members, func(m *member) bool { return !m.spent() })
}

func (in *inlet) backlog() int {
	if in.stream == nil {
		return 0
	}
	return in.stream.Backlog()
}

func (in *inlet) mark() table.Mark {
	if in.stream == nil {
		return in.from
	}
	return in.stream.Mark()
}

func (in *inlet) progress() *messages.FileProgress {
	a := in.account
	return &messages.FileProgress{Name: in.name, Mark: encode(in.mark()), Surplus: a.Surplus, Ended: a.Ended, Failure: a.Failure, Strays: slices.Clone(a.Strays)}
}
