package learner

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	"actc/internal/online"
	"actc/messages"
)

// A saved state is the magic line, the version as one byte, the CRC-32 of the rest, and a LearnerState.
const (
	magic       = "actc learner\n"
	version     = 1
	headerBytes = len(magic) + 1 + 4
)

// Save returns what the learner has learnt, in a form that later releases and other
// architectures can restore. It takes about 12 (Features + 3)² bytes.
func (l *Learner) Save() []byte {
	body, _ := l.agent.Save().MarshalVT() // it fails only in a buffer too short, and makes its own
	header := binary.BigEndian.AppendUint32(append([]byte(magic), version), crc32.ChecksumIEEE(body))
	return append(header, body...)
}

// Restore puts the learner back to what Save returned, however long ago and whatever its
// neighbours were then. After an error it is unchanged.
func (l *Learner) Restore(saved []byte) error {
	if len(saved) < headerBytes || !bytes.HasPrefix(saved, []byte(magic)) {
		return errors.New("learner: these bytes are not a saved learner")
	}
	if found := saved[len(magic)]; found != version {
		return fmt.Errorf("learner: the state has version %d, and this actc reads version %d; upgrade actc", found, version)
	}
	state, body := new(messages.LearnerState), saved[headerBytes:]
	if binary.BigEndian.Uint32(saved[len(magic)+1:]) != crc32.ChecksumIEEE(body) || state.UnmarshalVT(body) != nil {
		return errors.New("learner: the state is damaged; use an older one, or start afresh")
	}
	restored := online.New(l.config)
	if err := restored.Restore(state); err != nil {
		return fmt.Errorf("learner: the state cannot be restored: %w", err)
	}
	l.agent = restored
	return nil
}
