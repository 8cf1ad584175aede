package fault

import (
	"slices"

	"actc/internal/random"
	"actc/messages"
)

// A transit is one message on its way through a link's faults.
type transit struct {
	bytes []byte
	round uint32
	link  random.Key // of this fault on this directed link
	draw  random.Key // of this fault on this message

	lost, corrupted, duplicated bool
	delayRounds                 uint32
}

func (t *transit) struck(f *messages.Fault) bool { return t.draw.Float() < f.Probability }

func cut(_ *messages.Fault, t *transit) { t.lost = true }

func lose(f *messages.Fault, t *transit) { t.lost = t.lost || t.struck(f) }

// loseBurst cuts time into blocks, at a phase of the link's own, and loses whole blocks.
// The probability so stays the share of messages lost.
func loseBurst(f *messages.Fault, t *transit) {
	length := max(f.Rounds, 1)
	block := (t.round + uint32(t.link.Below(int(length)))) / length
	t.lost = t.lost || t.link.With(uint64(block)).Float() < f.Probability
}

func delay(f *messages.Fault, t *transit) {
	if t.struck(f) {
		t.delayRounds += f.Rounds
	}
}

// reorder holds a message back for a random time, so that later ones overtake it.
func reorder(f *messages.Fault, t *transit) {
	if t.struck(f) {
		t.delayRounds += 1 + uint32(t.draw.With(0).Below(int(max(f.Rounds, 1))))
	}
}

func duplicate(f *messages.Fault, t *transit) { t.duplicated = t.duplicated || t.struck(f) }

// corrupt flips one bit, of the header or of the payload.
func corrupt(f *messages.Fault, t *transit) {
	if t.struck(f) && len(t.bytes) > 0 {
		bit := t.draw.With(0).Below(8 * len(t.bytes))
		t.bytes, t.corrupted = slices.Clone(t.bytes), true
		t.bytes[bit/8] ^= 1 << (bit % 8)
	}
}
