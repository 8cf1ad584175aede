package experiment

import (
	"math"
	"math/bits"
	"strings"
	"testing"
)

func TestTheSizeLimitFitsTheAddressSpace(t *testing.T) {
	// At this dimension, a gibibyte is 2,048 vectors: two for each agent and one for each link.
	const dimension = 1 << 16
	agents, limit := 4096, "(8 GiB)"
	if bits.UintSize == 32 {
		agents, limit = 512, "(1 GiB)"
	}
	if err := CheckSize(agents, 2*agents, dimension); err != nil {
		t.Errorf("at the limit: %v", err)
	}
	for _, links := range []int{2*agents + 1, math.MaxInt} {
		if err := CheckSize(agents, links, dimension); err == nil || !strings.Contains(err.Error(), limit) {
			t.Errorf("%d links give %v, want a refusal with %s", links, err, limit)
		}
	}
}
