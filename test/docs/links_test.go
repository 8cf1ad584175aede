package docs

import (
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

func TestLinksOfTheRepository(t *testing.T) { wantLiveLinks(t, os.DirFS("../..")) }

// The recipe is the real one, with a command that does nothing in place of the compiler.
func TestLinksOfTheArchives(t *testing.T) {
	if _, err := exec.LookPath("make"); err != nil {
		t.Skip("the archives are packed by make")
	}
	dist := t.TempDir()
	for _, command := range []*exec.Cmd{
		exec.Command("make", "-C", "../..", "dist", "DIST="+dist, "PLATFORMS=linux/arm", "VERSION=test", "BUILD=true"),
		exec.Command("tar", "-C", dist, "-xzf", filepath.Join(dist, "actc-test-linux-arm.tar.gz")),
	} {
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", command, err, output)
		}
	}
	wantLiveLinks(t, os.DirFS(filepath.Join(dist, "actc-test-linux-arm")))
}

func TestDeadLinksAreFound(t *testing.T) {
	_, dead := checkLinks(t, fstest.MapFS{
		"README.md": {Data: []byte("# Top\n[a](docs/a%20b.md#the---json-flag-1) [b](#top) [c](docs/) [d](https://example.com/x) `[e](code)`\n\n" +
			"[f](#bottom) ![g](gone.svg) [h][far] <img src=\"gone.png\">\n\n[far]: ../README.md\n")},
		"docs/a b.md": {Data: []byte("# The `--json` flag\n## The `--json` flag?\n\n| x |\n|---|\n| [i](../README.md#Nowhere) |\n\n```\n[j](code)\n```\n")},
	})
	want := []string{"README.md: #bottom", "README.md: ../README.md", "README.md: gone.png", "README.md: gone.svg", "docs/a b.md: ../README.md#Nowhere"}
	if !slices.Equal(dead, want) {
		t.Errorf("got %q, want %q", dead, want)
	}
}

func wantLiveLinks(t *testing.T, tree fs.FS) {
	t.Helper()
	checked, dead := checkLinks(t, tree)
	if checked == 0 || len(dead) > 0 {
		t.Errorf("of %d links, these lead nowhere (the Makefile's PACKED says what an archive holds):\n%s", checked, strings.Join(dead, "\n"))
	}
}

// checkLinks follows the relative links of all the Markdown in tree.
func checkLinks(t *testing.T, tree fs.FS) (checked int, dead []string) {
	t.Helper()
	pages := map[string]markdown{}
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", "dist", "deploy/run"}, name):
			return fs.SkipDir
		case path.Ext(name) == ".md":
			var source []byte
			source, err = fs.ReadFile(tree, name)
			pages[name] = parseMarkdown(source)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	for name, page := range pages {
		for _, link := range page.links {
			to, err := url.Parse(link)
			if err == nil && (to.Scheme != "" || to.Host != "") {
				continue
			}
			checked++
			target := name
			if err == nil && to.Path != "" {
				target = path.Join(path.Dir(name), to.Path)
				_, err = fs.Stat(tree, target)
			}
			if other, isPage := pages[target]; err != nil || isPage && to.Fragment != "" && !other.anchors[to.Fragment] {
				dead = append(dead, name+": "+link)
			}
		}
	}
	slices.Sort(dead)
	return checked, dead
}

type markdown struct {
	links   []string
	anchors map[string]bool
}

var (
	htmlLink    = regexp.MustCompile(`\b(?:href|src)="([^"]*)"`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

func parseMarkdown(source []byte) markdown {
	page := markdown{anchors: map[string]bool{}}
	addHTML := func(html []byte) {
		for _, match := range htmlLink.FindAllSubmatch(html, -1) {
			page.links = append(page.links, string(match[1]))
		}
	}
	walk(goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader(source)), func(node ast.Node) {
		switch node := node.(type) {
		case *ast.Link:
			page.links = append(page.links, string(node.Destination))
		case *ast.Image:
			page.links = append(page.links, string(node.Destination))
		case *ast.RawHTML:
			addHTML(node.Segments.Value(source))
		case *ast.HTMLBlock:
			addHTML(node.Lines().Value(source))
		case *ast.Heading:
			page.addAnchor(node, source)
		}
	})
	return page
}

// addAnchor names a heading as GitHub does.
func (m markdown) addAnchor(heading *ast.Heading, source []byte) {
	var title []byte
	walk(heading, func(node ast.Node) {
		if words, ok := node.(*ast.Text); ok {
			title = append(title, words.Value(source)...)
		}
	})
	first := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(string(title)), ""), " ", "-")
	anchor := first
	for repeat := 1; m.anchors[anchor]; repeat++ {
		anchor = fmt.Sprintf("%s-%d", first, repeat)
	}
	m.anchors[anchor] = true
}

func walk(node ast.Node, visit func(ast.Node)) {
	visit(node)
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		walk(child, visit)
	}
}
