package format

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/influxdata/line-protocol/v2/lineprotocol"
	"pgregory.net/rapid"
)

// fuzzSyntax checks that any line is flawed, or gives a row within the limits.
func fuzzSyntax(f *testing.F, s syntax, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, err := newKeyed(s).parse(line{text: text})
		switch {
		case err != nil:
			t.Fatal(err)
		case r.Header == nil || r.Flaw != "":
		case len(r.Cells) != len(r.Header.Names) || len(r.Cells) != len(r.Header.Aside) || len(r.Cells) > MaxColumns:
			t.Fatalf("the cells %q under %q", r.Cells, r.Header.Names)
		}
	})
}

func FuzzJSONLine(f *testing.F) {
	fuzzSyntax(f, jsonLine, `{"a":{"b":[1,NaN,"x\u0000"]},"":null,"a.b.0":true}`, `a/b {"x":1e400},`, `{}`)
}

func FuzzInfluxLine(f *testing.F) {
	fuzzSyntax(f, influxLine, `m\ n,t=1 a=1i,b="x\"y",c=t,time=2u 17`, `a/b m x=1`, `m x=1 1 1`)
}

func TestEncodedNumbersComeBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name, want := rapid.StringMatching(`[a-zé][a-z ,="]{0,5}[a-z]`).Draw(t, "name"), rapid.Float64().Draw(t, "value")
		object, _ := json.Marshal(map[string]float64{name: want})
		var point lineprotocol.Encoder
		point.StartLine("m")
		point.AddField(name, lineprotocol.MustNewValue(want))
		for text, s := range map[string]syntax{string(object): jsonLine, string(point.Bytes()): influxLine} {
			m, flaw := s.read(text)
			at := slices.Index(m.names, name)
			if at < 0 {
				t.Fatalf("%s gave %q, %s", text, m.names, flaw)
			}
			if got, err := strconv.ParseFloat(m.cells[at], 64); got != want || err != nil {
				t.Fatalf("%s gave %v, %v", text, got, err)
			}
		}
	})
}

func BenchmarkKeyed(b *testing.B) {
	for name, c := range map[string]struct {
		syntax               syntax
		start, field, finish string
	}{"json": {jsonLine, "{", `"f%d":21.57`, "}"}, "influx": {influxLine, "env ", "f%d=21.57", " 1700000000"}} {
		var fields []string
		for i := range 10 {
			fields = append(fields, fmt.Sprintf(c.field, i))
		}
		parser, l := newKeyed(c.syntax), line{text: c.start + strings.Join(fields, ",") + c.finish}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if r, _ := parser.parse(l); r.Flaw != "" {
					b.Fatal(r.Flaw)
				}
			}
		})
	}
}
