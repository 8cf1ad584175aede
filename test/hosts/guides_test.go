package hosts

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	codeBlock = regexp.MustCompile("(?s)```(\\w+)\n(.*?)```")
	// savedAs is how a page names the file that its next block goes into.
	savedAs  = regexp.MustCompile("Save this as `(.+?)`")
	shownOut = regexp.MustCompile("(?m)^\\| in `(\\w+)/` .*\n((?:\\|.*\n)+)")
	fileName = regexp.MustCompile("`([\\w-]+\\.\\w+)`")
)

func TestTheReadmeAndTheGuidesRunAsWritten(t *testing.T) {
	needSignals(t)
	root := must(filepath.Abs("../.."))
	guides := must(filepath.Glob(filepath.Join(root, "docs/guides/*.md")))
	if len(guides) == 0 {
		t.Fatal("there are no guides")
	}
	for _, path := range append(guides, filepath.Join(root, "README.md")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			page, reader := withFreePorts(string(must(os.ReadFile(path)))), newReader(t, root)
			names := savedAs.FindAllStringSubmatch(page, -1)
			for _, block := range codeBlock.FindAllStringSubmatch(page, -1) {
				if block[1] != "sh" {
					write(t, filepath.Join(reader.dir, names[0][1]), block[2])
					names = names[1:]
					continue
				}
				for line := range strings.Lines(strings.ReplaceAll(block[2], "\\\n", "")) {
					reader.enter(strings.TrimSpace(line))
				}
			}
			for _, table := range shownOut.FindAllStringSubmatch(page, -1) {
				for _, name := range fileName.FindAllStringSubmatch(table[2], -1) {
					if _, err := os.Stat(filepath.Join(reader.dir, table[1], name[1])); err != nil {
						t.Error(err)
					}
				}
			}
		})
	}
}

// withFreePorts replaces the ports that the manual uses, 7001 and up.
func withFreePorts(page string) string {
	var pairs []string
	for port := 7001; port <= 7004; port++ {
		listener := must(net.Listen("tcp", "127.0.0.1:0"))
		defer listener.Close()
		pairs = append(pairs, fmt.Sprint(port), fmt.Sprint(listener.Addr().(*net.TCPAddr).Port))
	}
	return strings.NewReplacer(pairs...).Replace(page)
}

// A reader types commands in a folder that holds only the examples, with actc installed.
type reader struct {
	t   *testing.T
	dir string
	env []string
}

func newReader(t *testing.T, root string) *reader {
	dir, bin := t.TempDir(), t.TempDir()
	for link, target := range map[string]string{filepath.Join(bin, "actc"): binary, filepath.Join(dir, "examples"): filepath.Join(root, "examples")} {
		if err := os.Symlink(target, link); err != nil {
			t.Fatal(err)
		}
	}
	return &reader{t, dir, append(os.Environ(), "ACTC="+root, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))}
}

func (r *reader) enter(line string) {
	shell := func(line string) *process {
		command := exec.Command("sh", "-c", line)
		command.Dir, command.Env = r.dir, r.env
		return launch(r.t, command)
	}
	switch line = strings.Replace(line, "go run ./cmd/actc", "actc", 1); {
	case strings.HasPrefix(line, "make test"): // which is what runs this test
	case strings.HasSuffix(line, "&"):
		shell("exec " + strings.TrimSuffix(line, "&")).await("listening on")
	case strings.HasSuffix(line, "# until Ctrl-C"):
		p := shell("exec " + line)
		eventually(r.t, line, func() bool { return !p.running() || p.said("RMSE") || strings.Count(p.stdout.String(), "\n") > 1 })
		p.signal(os.Interrupt)
		p.exits(0)
	default:
		p := shell(line)
		p.exits(0)
		if _, want, _ := strings.Cut(line, "# prints: "); !strings.Contains(p.stdout.String(), want) {
			r.t.Errorf("%s\nprinted %q", line, &p.stdout)
		}
	}
}
