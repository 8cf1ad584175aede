package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"os"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"actc/messages"
)

var sample = &messages.Checkpoint{Fingerprint: []byte{1, 2, 3}, Finished: 4, Current: &messages.Run{Iteration: 5, Perron: []float64{0.25, 0.75}}}

// stored writes the sample under each name, and returns the folder and the bytes of one.
func stored(t testing.TB, names ...string) (dir string, data []byte) {
	dir = t.TempDir()
	for _, name := range names {
		if err := Write(dir, name, sample); err != nil {
			t.Fatal(err)
		}
	}
	data, err := os.ReadFile(Path(dir, names[0]))
	if err != nil {
		t.Fatal(err)
	}
	return dir, data
}

func TestRoundTrip(t *testing.T) {
	dir, _ := stored(t, "a")
	got := new(messages.Checkpoint)
	if err := Read(dir, "a", got); err != nil || !proto.Equal(got, sample) {
		t.Errorf("read %v, %v", got, err)
	}
}

func TestEveryFlippedBitAndCutIsNoticed(t *testing.T) {
	_, data := stored(t, "a")
	for i := range data {
		if decode(data[:i], new(messages.Checkpoint)) == nil {
			t.Errorf("the first %d bytes pass for a checkpoint", i)
		}
		for bit := range 8 {
			flipped := slices.Clone(data)
			if flipped[i] ^= 1 << bit; decode(flipped, new(messages.Checkpoint)) == nil {
				t.Errorf("bit %d of byte %d may be flipped", bit, i)
			}
		}
	}
}

func TestErrorsNameTheFileAndTheCause(t *testing.T) {
	dir, data := stored(t, "a")
	later := slices.Clone(data)
	later[len(magic)+3] = 2
	for want, content := range map[string][]byte{
		"is missing":                  nil,
		"does not start":              {},
		"its checksum does not match": append(slices.Clone(data), 0),
		"has format version 2, and this actc reads version 1": later,
	} {
		if content != nil {
			if err := os.WriteFile(Path(dir, want), content, 0o600); err != nil {
				t.Fatal(err)
			}
		}
		err := Read(dir, want, new(messages.Checkpoint))
		if err == nil {
			t.Fatalf("%s: no error", want)
		}
		if _, cause, _ := strings.Cut(err.Error(), Path(dir, want)); !strings.Contains(cause, want) {
			t.Errorf("the error is %q, want the path and then %q", err, want)
		}
	}
}

func TestPruneKeepsTheNewestAndItsSpares(t *testing.T) {
	dir, _ := stored(t, "a-1", "a-2", "a-3", "a-4", "a-5", "b-1")
	if err := os.WriteFile(Path(dir, "a-0")+".txt", nil, 0o600); err != nil {
		t.Fatal(err)
	}
	Prune(dir, "a-", "a-4", 2)
	if got, want := List(dir, ""), []string{"b-1", "a-4", "a-3", "a-2"}; !slices.Equal(got, want) {
		t.Errorf("left %v, want %v", got, want)
	}
	Prune(dir, "a-", "", 0)
	if entries, _ := os.ReadDir(dir); len(entries) != 2 {
		t.Errorf("left %v, want another series and the text file", entries)
	}
}

// FuzzDecode also seals its input with a right checksum, to reach the message behind it.
func FuzzDecode(f *testing.F) {
	_, sound := stored(f, "a")
	f.Add(sound)
	f.Add(sound[headerBytes:])
	f.Fuzz(func(t *testing.T, data []byte) {
		if decode(data, new(messages.Checkpoint)) == nil && !bytes.HasPrefix(data, sound[:len(magic)+4]) {
			t.Error("a file with another header was read")
		}
		sum := sha256.Sum256(data)
		sealed := slices.Concat(sound[:len(magic)+4], sum[:], data)
		for _, m := range []Message{new(messages.Checkpoint), new(messages.HostState)} {
			if err := decode(sealed, m); err != nil && !strings.HasPrefix(err.Error(), "is damaged") {
				t.Errorf("the error is %q", err)
			}
		}
	})
}
