package format

import (
	"slices"
	"strings"

	"actc/internal/table/cell"
	"actc/internal/table/label"
)

const (
	maxNameBytes = 256
	// keptHeaders are remembered, since a few kinds of message often take turns.
	keptHeaders = 32
)

// A message is a line that names its own cells.
type message struct {
	names, cells []string
	aside        []string // for each cell, what it is if not a reading
}

func (m *message) add(name, text, aside string) {
	m.names, m.cells, m.aside = append(m.names, name), append(m.cells, strings.TrimSpace(text)), append(m.aside, aside)
}

func (m *message) header() *Header {
	h := newHeader(m.names, len(m.names), cell.Typed, false)
	h.Aside = append([]string{}, m.aside...) // not nil, even with no cells
	return h
}

// A syntax adds the cells of a line to m, or says why the line is no row.
type syntax func(m *message, line string) (flaw string)

// keyed parses lines that name their own cells, so that each may have another header.
type keyed struct {
	syntax  syntax
	header  *Header
	headers map[string]*Header // by their names and asides
}

func newKeyed(s syntax) *keyed {
	return &keyed{syntax: s, header: new(message).header(), headers: map[string]*Header{}}
}

func (k *keyed) current() *Header { return k.header }

func (k *keyed) parse(l line) (Record, error) {
	r := Record{Header: k.header, End: l.end, Flaw: l.flaw}
	if r.Flaw != "" {
		return r, nil
	}
	if isFiller(l.text) {
		return Record{}, nil
	}
	m, flaw := k.syntax.read(l.text)
	if r.Flaw = flaw; flaw != "" {
		return r, nil
	}
	key := strings.Join(slices.Concat(m.names, m.aside), "\x00")
	if k.header = k.headers[key]; k.header == nil {
		if len(k.headers) == keptHeaders {
			clear(k.headers)
		}
		k.header = m.header()
		k.headers[key] = k.header
		r.ownBytes = 4*len(key) + 200*len(m.names) // the directory's share
	}
	r.Header, r.Cells = k.header, m.cells
	return r, nil
}

// isFiller knows empty lines, comments, and the brackets of a JSON array that has an object on each line.
func isFiller(line string) bool {
	line = strings.TrimSpace(line)
	return line == "" || line == "[" || line == "]" || line[0] == '#'
}

// read parses a line, which may start with its topic as mosquitto_sub -v writes it.
func (s syntax) read(line string) (m message, flaw string) {
	line = strings.TrimSpace(line)
	flaw = s(&m, line)
	at := strings.Index(line, " {")
	if at < 0 {
		at = strings.IndexByte(line, ' ')
	}
	if flaw != "" && at > 0 && !strings.ContainsAny(line[:at], `{[",;=`+"\t") {
		m = message{}
		m.add("topic", line[:at], asideTag)
		flaw = s(&m, strings.TrimSpace(line[at:]))
	}
	if len(m.names) > MaxColumns || slices.ContainsFunc(m.names, func(name string) bool { return len(name) > maxNameBytes }) {
		flaw = TooIntricate
	}
	return m, flaw
}

// suits reports whether a text that starts with lines is in this syntax, and whether more lines could not change that.
func (s syntax) suits(lines []string, hints *label.Directory) (likely, sure bool) {
	filled, rows, hinted := 0, 0, 0
	for _, line := range lines {
		if isFiller(line) {
			continue
		}
		filled++
		m, flaw := s.read(line)
		if flaw != "" && flaw != TooIntricate {
			continue
		}
		rows++
		for i, name := range m.names {
			if _, numeric := cell.ParseNumber(m.cells[i]); numeric && hints.Asks(name) {
				hinted++
				break
			}
		}
	}
	// A broker also carries other messages, and a table may start with one line of JSON about itself.
	likely = 2*rows > filled || hinted > 1
	return likely, likely && (hinted > 0 || rows >= sureRows)
}
