package topology

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// describe writes "a-b" for each link that runs both ways and "a>b" for the others, sorted.
func describe(g *Graph) string {
	var links []string
	for k, in := range g.In {
		for _, link := range in {
			from, to := g.Names[link.From], g.Names[k]
			if _, back := g.weight(k, link.From); !back {
				links = append(links, from+">"+to)
			} else if from < to {
				links = append(links, from+"-"+to)
			}
		}
	}
	slices.Sort(links)
	return strings.Join(links, " ")
}

func buildText(t *testing.T, s Spec, content string) (*Graph, error) {
	t.Helper()
	s.File = filepath.Join(t.TempDir(), "graph"+s.File)
	if err := os.WriteFile(s.File, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return s.Build(1)
}

const (
	sampleGML = `Creator "someone [else]"
# a comment
graph [ directed 1
  node [ id 1 label "R&amp;D" graphics [ x 1 y 2 ] ] node [ id 2 label "b" x 3 y 4 ] node [ id 3 label "b" x 5 y 6 ]
  edge [ source 1 target 2 ] edge [ source 2 target 3 ] edge [ source 3 target 1 ] edge [ source 3 target 3 ] ]`
	sampleGraphML = `<?xml version="1.0" encoding="ISO-8859-1"?>
<graphml><key id="d0" for="node" attr.name="label"/><graph edgedefault="directed">
  <edge source="n0" target="n1" directed="false"><data key="d0">no name</data></edge>
  <node id="n0"><data key="d0">a</data></node>
  <node id="n1"><data key="d9"><y:ShapeNode><y:NodeLabel>b<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
  <node id="c"/><edge source="n1" target="c"/><edge source="c" target="n0"/>
</graph></graphml>`
)

var readable = []struct {
	spec          Spec
	content, want string
}{
	{Spec{}, "1 2\n2\t3\n3   3\n2 1\n", "1-2 2-3"},
	{Spec{}, "\ufeff1,2\r\n,\r\n2, 3,,\r\n", "1-2 2-3"},
	{Spec{}, "\xff\xfe1\x00 \x002\x00", "1-2"},
	{Spec{}, "# note\n% note\n// note\n1 2 # first, best\n2 3 # second, worse", "1-2 2-3"},
	{Spec{}, "3\n1 2\n2 3", "1-2 2-3"},
	{Spec{}, "3 2\n0 1\n1 2", "0-1 1-2"},
	{Spec{}, "1 2 0,5\n2 3 1,5", "1-2 2-3"},
	{Spec{}, "a b {'weight': 1, 'kind': 'x'}\nb c {}", "a-b b-c"},
	{Spec{}, "Links of 2024\n\ni j\n1 2\n2 3", "1-2 2-3"},
	{Spec{}, "sep=;\nFrom;To;Km\nNew York;Boston;1,5\nBoston;Salem;2", "Boston-New York Boston-Salem"},
	{Spec{}, ",target,source\n0,a,b\n1,b,c", "a-b b-c"},
	{Spec{}, "Node1,Node2\na,b\nb,c", "a-b b-c"},
	{Spec{}, "node1 node2\nnode2 node3", "node1-node2 node2-node3"},
	{Spec{}, "source target\ntarget sink", "sink-target source-target"},
	{Spec{}, "hub 1\n1 2", "1-2 1-hub"},
	{Spec{}, "1.1 1.2\n1.2 1.3", "1.1-1.2 1.2-1.3"},
	{Spec{}, `"Washington, DC" 'a b'` + "\n" + `"a b" "say ""hi"""`, `Washington, DC-a b a b-say "hi"`},
	{Spec{}, "a -> b\nb -> c\nc -- a", "a-c a>b b>c"},
	{Spec{Directed: true}, "1 2\n2 3\n3 1", "1>2 2>3 3>1"},
	{Spec{KeepLargest: true}, "8 9\n1 2\n2 3", "1-2 2-3"},
	{Spec{}, "a a", ""},
	{Spec{}, "1 2 5\n2 3 1\n3 4 1\n4 1 3", "1-2 1-4 2-3 3-4"},
	{Spec{}, "0,0,1\n1,0,2\n2,0,3\n3,1,2\n4,1,4", "0-1 0-2 0-3 1-2 1-4"},
	{Spec{}, "a -- b;\nb -- c;", "a-b b-c"},
	{Spec{}, "(0, 0) (0, 1) {}\n(0, 0) (1, 0) {}", "(0, 0)-(0, 1) (0, 0)-(1, 0)"},
	{Spec{}, "     [,1] [,2]\n[1,]    5    6\n[2,]    6    7", "5-6 6-7"},
	{Spec{}, ",Unnamed: 0,a,b\n0,4,x,y\n1,9,y,z", "x-y y-z"},
	{Spec{}, "# from to\n1 2\n2 3", "1-2 2-3"},
	{Spec{}, "from,to\na,b\nfrom,to\nb,c", "a-b b-c"},
	{Spec{}, "1.0,2.0\n2,3", "1.0-2.0 2.0-3"},
	{Spec{}, "a b fibre\nb c radio\nc a fibre", "a-b a-c b-c"},

	{Spec{Radius: 0.1}, "a 0.1 0\nb 0.2 0\nc 0.3 0", "a-b b-c"},
	{Spec{Radius: 1}, "-1 0\n0 0\n0 1", "1-2 2-3"},
	{Spec{Radius: 1}, "Survey\nY (m);X (m);Name\n0;0,5;a\n0;1,5;b\n1;1,5;c", "a-b b-c"},
	{Spec{Radius: 1.5}, "Survey\nName;X;Y\n;m;m\na;0;0\nb;1,2;0\nc;2,4;0", "a-b b-c"},
	{Spec{Radius: 1}, "name,x,y\n-,-,-\na,0,0\nb,1,0", "a-b"},
	{Spec{Radius: 1}, "a,0 m,0 m\nb,1 m,0 m", "a-b"},
	{Spec{Radius: 1}, ",x,y\n0,5,5\n1,6,5\n2,7,5", "0-1 1-2"},
	{Spec{Radius: 1}, ",name,x,y\n0,a,5,5\n1,b,6,5\n2,c,7,5", "a-b b-c"},
	{Spec{Radius: 1}, `"name" "x" "y"` + "\n" + `"1" "a" 5 5` + "\n" + `"2" "b" 6 5`, "a-b"},
	{Spec{Radius: 1}, "a 0 0 9\nb 1 0 2", "a-b"},

	{Spec{}, sampleGML, "R&D>b b-2>R&D b>b-2"},
	{Spec{File: ".GML"}, "Graph[Node[ID 1]Node[ID 2]Edge[Source 1 Target 2]]", "1-2"},
	{Spec{}, sampleGraphML, "a-b b>c c>a"},
	{Spec{}, "/* note */ strict graph G { a -- {b; \"c d\"} -- e:port [len=2] } // end", "a-b a-c d b-e c d-e"},
	{Spec{File: ".gv"}, "digraph { a -> b; a -> c [dir=back]; subgraph s { edge [dir=both]; b -> d }; b -> c }", "a>b b-d b>c c>a"},
}

func TestReadableFiles(t *testing.T) {
	for _, c := range readable {
		g, err := buildText(t, c.spec, c.content)
		if err != nil {
			t.Errorf("%q: %v", c.content, err)
			continue
		}
		checkInvariants(t, g)
		if got := describe(g); got != c.want {
			t.Errorf("%q gives %q, want %q", c.content, got, c.want)
		}
	}
}

func TestRefusedFiles(t *testing.T) {
	for _, c := range []struct {
		spec          Spec
		content, want string
	}{
		{Spec{}, "# nothing\n", "names no agents"},
		{Spec{}, "1 2\n2 3\n3", `line 3: a link needs two names, and this has "3"`},
		{Spec{}, "source,target\n", "names no agents"},
		{Spec{}, "a,b\n\"two\nlines\",b", "line 2: a quote is not closed"},
		{Spec{}, "a b\nc d", "--keep-largest"},
		{Spec{}, "1 2\na b\n5 6", "3 components"},
		{Spec{}, "9\n1 2\n2 3", "line 1: the count is 9, but 3 agents and 2 links follow"},
		{Spec{}, "3 2\n1 2\n1 3", "could be a link, or the counts"},
		{Spec{}, "0 1 1\n1 0 1\n1 1 0", "looks like a matrix"},
		{Spec{}, ",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0", "looks like a matrix"},
		{Spec{}, "0,5,2\n5,0,3\n2,3,0", "looks like a matrix"},
		{Spec{}, ",a,b,c\na,,x,\nb,x,,x\nc,,x,", "looks like a matrix"},
		{Spec{}, "a;b;c;d\nb;c;e\nc;d\nd;e", `line 1: "a;b;c;d" looks like a node and its neighbours`},
		{Spec{}, "node,n1,n2\na,b,c\nb,c,d\nc,d,a\nd,a,b", "adjacency list"},
		{Spec{}, "Node 0 Node 1 {}\nNode 1 Node 2 {}", `line 1: "Node 0 Node 1" may hold names with spaces`},
		{Spec{}, "Boston New York\nBoston Salem", "names with spaces"},
		{Spec{}, "de,vers\na,b\nb,c", "remove line 1 if it is a title or a header"},
		{Spec{}, "[(0, 1), (1, 2), (2, 0)]", "Python list"},
		{Spec{Radius: 1}, "Node 1 0 0\nNode 2 1 0", `line 2: "Node 2 1 0" may hold a name with spaces`},
		{Spec{Radius: 1}, "name x y\nhub 0 0\nRoom 2 1 0", `line 3: "Room 2 1 0" may hold a name with spaces`},
		{Spec{Radius: 1}, "source,target\n1,2", "remove graph.radius"},
		{Spec{}, "a,b\n#N/A,b\nb,c", "line 2: a formula has failed"},
		{Spec{}, "0,1,2\n1,2,3\n2,3,4\n3,4,1", "may be a row index"},
		{Spec{Radius: 1}, "name,x,y\n", "no row follows the header"},
		{Spec{}, `{"nodes": []}`, "JSON"},
		{Spec{}, "id x y\n1 0 0\n2 3 4", "to at least 5"},
		{Spec{}, "1 0.5 0\n2 1.5 1", "to at least 1.42"},
		{Spec{Radius: 1}, "a 0 0\nb 1 0\nc 3 0", "to at least 2,"},
		{Spec{Radius: 1}, "a 0 0\nb NA 0", `line 2: column 2 is "NA"`},
		{Spec{Radius: 1}, sampleGML, "remove graph.radius"},
		{Spec{Directed: true}, "graph { a -- b }", "remove graph.directed"},
		{Spec{}, sampleGML[:len(sampleGML)-1], "line 5: the file ends inside"},
		{Spec{}, "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", `line 2: an edge ends at "2"`},
		{Spec{}, "graph [ node [ id 1 ]\nnode [ id 1 ] ]", "already used on line 1"},
		{Spec{}, "graph [" + strings.Repeat(" a [", 200), "limit of 100"},
		{Spec{File: ".gml"}, "1 2", "no GML"},
		{Spec{}, sampleGraphML[:200], "check that the file is whole"},
		{Spec{}, "<graphml>" + strings.Repeat("<a>", 200), "limit of 100"},
		{Spec{}, "graph {\n a -- }", "not valid DOT: 2:7"},
		{Spec{}, "graph {a} graph {b}", "2 graphs"},
		{Spec{}, "graph " + strings.Repeat("{", 200) + strings.Repeat("}", 200), "limit of 100"},
	} {
		_, err := buildText(t, c.spec, c.content)
		wantError(t, err, "graph.file", c.want)
	}
}

func TestLabelsIdsAndPositions(t *testing.T) {
	g, err := buildText(t, Spec{}, sampleGML)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(g.Positions, [][2]float64{{1, 2}, {3, 4}, {5, 6}}) || len(g.Notes) != 1 {
		t.Errorf("positions are %v, and notes %q", g.Positions, g.Notes)
	}
	for _, sites := range [][]string{{"b", "b-2", "r&d"}, {"2", "3", "1"}} {
		if got, err := g.Match(sites); err != nil || !slices.Equal(got, []int{2, 0, 1}) {
			t.Errorf("sites %q give %v, %v", sites, got, err)
		}
	}
}

func TestPublishedGraphs(t *testing.T) {
	folder := filepath.Join("..", "..", "..", "shared", "data", "graphs")
	if _, err := os.Stat(folder); err != nil {
		t.Skipf("the published graphs are not at %s", folder)
	}
	for _, c := range []struct {
		spec          Spec
		agents, links int
		refusal       string
	}{
		{Spec{File: "Abilene.gml"}, 11, 14, ""},
		{Spec{File: "Abilene.graphml"}, 11, 14, ""},
		{Spec{File: "Cogentco.gml"}, 197, 243, ""},
		{Spec{File: "Heawood.dot"}, 14, 21, ""},
		{Spec{File: "36_nodes.edges"}, 36, 109, ""},
		{Spec{File: "mote_locs.txt", Radius: 5.66}, 54, 85, ""},
		{Spec{File: "mote_locs.txt", Radius: 5.65}, 0, 0, "at least 5.66,"},
		{Spec{File: "lanl_routes.edgelist"}, 0, 0, "11 components"},
		{Spec{File: "lanl_routes.edgelist", KeepLargest: true}, 1281, 1296, ""},
	} {
		c.spec.File = filepath.Join(folder, c.spec.File)
		if c.refusal != "" {
			_, err := c.spec.Build(1)
			wantError(t, err, c.refusal)
			continue
		}
		g := build(t, c.spec)
		checkInvariants(t, g)
		if len(g.Names) != c.agents || g.Links() != 2*c.links {
			t.Errorf("%s has %d agents and %d directed links", c.spec.File, len(g.Names), g.Links())
		}
	}
}

// FuzzFile reaches every parser, since the extension chooses one.
func FuzzFile(f *testing.F) {
	for _, c := range readable {
		f.Add(c.spec.File, c.content, c.spec.Radius)
	}
	f.Add(".gml", sampleGML, 0.0)
	f.Add(".graphml", sampleGraphML, 0.0)
	f.Fuzz(func(t *testing.T, extension, content string, radius float64) {
		s := Spec{File: "graph" + extension, Radius: radius, KeepLargest: len(content)%2 == 0}
		if s.check() == nil {
			checkReadOrRefused(t, s, content)
		}
	})
}

// FuzzRows spells its input in the words of edge lists and positions, which random bytes would seldom hit.
func FuzzRows(f *testing.F) {
	words := []string{
		"\n", ",", " ", "0", "1", "2", "3", "a", "A", "b", "x", "y", "source", "target", "node", "index",
		"\n", ",", " ", ";", "\t", `"`, "#", "-", "->", ".5", "(", ")", "{", ":", "m", "NA",
	}
	f.Add([]byte{1, 12, 1, 13, 0, 3, 1, 7, 1, 9, 0, 4, 1, 9, 1, 8}, false)
	f.Add([]byte{14, 2, 10, 2, 11, 0, 7, 2, 3, 2, 3, 0, 9, 2, 4, 2, 3, 25}, true)
	f.Fuzz(func(t *testing.T, picks []byte, positions bool) {
		var content strings.Builder
		for _, pick := range picks {
			content.WriteString(words[int(pick)%len(words)])
		}
		s := Spec{File: "graph", KeepLargest: true}
		if positions {
			s.Radius = 2
		}
		checkReadOrRefused(t, s, content.String())
	})
}

func checkReadOrRefused(t *testing.T, s Spec, content string) {
	t.Helper()
	g, err := s.fromText(content)
	if err != nil {
		return
	}
	if err := weigh(g, ""); err != nil {
		t.Fatal(err)
	}
	checkInvariants(t, g)
}
