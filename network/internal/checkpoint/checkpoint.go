// Package checkpoint stores protobuf messages in files that say when they are damaged.
//
// A file is the line "actc checkpoint", a version as four bytes, the SHA-256 of the
// message, and the message.
package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"actc/internal/files"
)

const (
	magic       = "actc checkpoint\n"
	version     = 1
	headerBytes = len(magic) + 4 + sha256.Size
	extension   = ".checkpoint"
)

// A Message is what a checkpoint holds.
type Message interface {
	MarshalVT() ([]byte, error)
	UnmarshalVT([]byte) error
}

// Path is where a checkpoint of this name is kept.
func Path(dir, name string) string { return filepath.Join(dir, name+extension) }

// Write stores m under a name, atomically.
func Write(dir, name string, m Message) error {
	body, err := m.MarshalVT()
	if err != nil {
		return err
	}
	sum := sha256.Sum256(body)
	header := append(binary.BigEndian.AppendUint32([]byte(magic), version), sum[:]...)
	return files.WriteMode(Path(dir, name), append(header, body...), files.Private)
}

// Read fills m from the checkpoint of this name.
func Read(dir, name string, m Message) error {
	path := Path(dir, name)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("checkpoint %s is missing", path)
	} else if err != nil {
		return err
	}
	if err := decode(data, m); err != nil {
		return fmt.Errorf("checkpoint %s %w", path, err)
	}
	return nil
}

func decode(data []byte, m Message) error {
	if len(data) < headerBytes || !bytes.HasPrefix(data, []byte(magic)) {
		return errors.New("is damaged: it does not start as a checkpoint does")
	}
	if found := binary.BigEndian.Uint32(data[len(magic):]); found != version {
		return fmt.Errorf("has format version %d, and this actc reads version %d; use the actc that wrote it", found, version)
	}
	body := data[headerBytes:]
	if sum := sha256.Sum256(body); !bytes.Equal(sum[:], data[headerBytes-sha256.Size:headerBytes]) {
		return errors.New("is damaged: its checksum does not match")
	}
	if err := m.UnmarshalVT(body); err != nil {
		return fmt.Errorf("is damaged: %w", err)
	}
	return nil
}

// List returns the names that start with prefix, the last in order first.
func List(dir, prefix string) []string {
	entries, _ := os.ReadDir(dir) // a missing folder has no checkpoints
	var names []string
	for _, entry := range slices.Backward(entries) {
		if name, ok := strings.CutSuffix(entry.Name(), extension); ok && strings.HasPrefix(name, prefix) {
			names = append(names, name)
		}
	}
	return names
}

// Prune removes the checkpoints that start with prefix, but for newest and the
// spare ones before it. Those after it belong to a past that was not resumed.
func Prune(dir, prefix, newest string, spare int) {
	for _, name := range List(dir, prefix) {
		if name < newest && spare > 0 {
			spare--
		} else if name != newest {
			_ = os.Remove(Path(dir, name)) // one too many does no harm
		}
	}
}

// Append writes the next checkpoint of a series, and keeps the one before it as a spare.
func Append(dir, series string, m Message) error {
	var last uint64
	if names := List(dir, series); len(names) > 0 {
		last, _ = strconv.ParseUint(strings.TrimPrefix(names[0], series), 10, 64) // a stray name is pruned
	}
	name := fmt.Sprintf("%s%012d", series, last+1)
	if err := Write(dir, name, m); err != nil {
		return err
	}
	Prune(dir, series, name, 1)
	return nil
}

// KeepOnly removes the checkpoints of every other series, such as an earlier run's in the same folder.
func KeepOnly(dir, series string) {
	for _, other := range List(dir, "") {
		if !strings.HasPrefix(other, series) {
			Prune(dir, other, "", 0)
		}
	}
}
