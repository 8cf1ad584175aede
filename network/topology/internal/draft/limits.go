package draft

import (
	"fmt"

	"github.com/dustin/go-humanize"

	"actc/internal/text"
)

// The limits of a graph.
const (
	MaxAgents = 1_000_000
	MaxLinks  = 20_000_000 // directed, without self-loops
	// MostListed is how many agents or components a message names.
	MostListed = 12
)

// CheckSize refuses a graph beyond the limits. Links is a float, since it may be an expected value.
func CheckSize(agents int, links float64) error {
	if agents > MaxAgents {
		return fmt.Errorf("%s are over the limit of %s; use fewer", text.Counted(agents, "agent"), humanize.Comma(MaxAgents))
	}
	if links > MaxLinks {
		return fmt.Errorf("%s directed links are over the limit of %s; use fewer agents or a sparser graph",
			humanize.Comma(int64(links)), humanize.Comma(MaxLinks))
	}
	return nil
}

// CheckGrowth stops a reader whose draft can no longer fit the limits.
// It leaves room for a list that has every link both ways.
func (d *Graph) CheckGrowth() error {
	return CheckSize(len(d.Names), float64(len(d.Arcs))/2)
}
