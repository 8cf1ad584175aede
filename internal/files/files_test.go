package files

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFileChangesOnlyOnCommit(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "model.json")
	if err := Write(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	holds := func(want string) {
		t.Helper()
		if got, err := os.ReadFile(path); string(got) != want {
			t.Fatalf("the file holds %q (%v), want %q", got, err, want)
		}
	}
	for _, commit := range []bool{false, true} {
		pending, err := Create(path, 0o600)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := pending.WriteString("new"); err != nil {
			t.Fatal(err)
		}
		holds("old")
		if commit {
			if err := pending.Commit(); err != nil {
				t.Fatal(err)
			}
		}
		pending.Discard()
	}
	holds("new")
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("temporary files are left: %v", entries)
	}
}

func TestErrorsNameTheUsersPath(t *testing.T) {
	dir := t.TempDir()
	plain, missing := filepath.Join(dir, "plain"), filepath.Join(dir, "no", "file")
	if err := Write(plain, nil); err != nil {
		t.Fatal(err)
	}
	for path, err := range map[string]error{dir: Write(dir, nil), missing: Write(missing, nil), plain: MakeDir(plain)} {
		if err == nil || !strings.Contains(err.Error(), "cannot write "+path+":") {
			t.Errorf("%s: got %v", path, err)
		}
	}
}
