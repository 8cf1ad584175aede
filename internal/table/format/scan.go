package format

import (
	"errors"
	"fmt"
	"io"

	"actc/internal/table/label"
)

// The format and the header are looked for in so many lines and bytes.
const (
	sampleLines = 500
	sampleBytes = 4 << 20
	// sureRows settle the format of a stream in which the named columns do not show.
	sureRows = 5
)

// ErrEmpty is the error of a text with no cell in it.
var ErrEmpty = errors.New("is empty")

// A parser makes records of the lines of one format.
type parser interface {
	// parse returns the record that starts at l, or one with no header if l is to be passed over.
	parse(l line) (Record, error)
	// current is the header of the next record.
	current() *Header
}

// A Scanner turns text into records.
type Scanner struct {
	name    string
	options Options
	sniffer sniffer
	lines   *lineReader
	parser  parser // nil until the format is known
}

// NewScanner reads source, which its errors call name.
func NewScanner(name string, source io.Reader, o Options) *Scanner {
	return &Scanner{name: name, options: o, sniffer: sniffer{o.Classifier, label.NewDirectory(o.Names), o.Separator}, lines: newLineReader(source)}
}

// Continue goes on with another file of a stream. The header holds until a new one
// comes, since many loggers write theirs once.
func (s *Scanner) Continue(source io.Reader) { *s.lines = *newLineReader(source) }

// Next returns the next record, or io.EOF.
func (s *Scanner) Next() (Record, error) {
	if s.parser == nil {
		if err := s.start(); err != nil {
			return Record{}, err
		}
	}
	for {
		l, err := s.nextLine()
		if err != nil {
			return Record{}, err
		}
		r, err := s.parser.parse(l)
		if err != nil {
			return Record{}, fmt.Errorf("%s line %d %w", s.name, l.end.Line, err)
		}
		if width := len(s.parser.current().Names); width > MaxColumns {
			return Record{}, fmt.Errorf("%s has %d columns, and the limit is %d; keep those that you need", s.name, width, MaxColumns)
		}
		if r.Header != nil {
			return r, nil
		}
	}
}

// Each shows every record of a whole table to visit, until that fails, with the totals at
// its end marked as such. It returns the last header.
func (s *Scanner) Each(visit func(Record) error) (*Header, error) {
	var failed error
	rows := footer{values: map[string]bool{}, add: func(r Record) {
		if failed == nil {
			failed = visit(r)
		}
	}}
	for failed == nil {
		r, err := s.Next()
		if errors.Is(err, io.EOF) {
			rows.end()
			return s.parser.current(), failed
		} else if err != nil {
			return nil, err
		}
		if d, ok := s.parser.(*delimited); ok {
			rows.numeric = d.numeric
			rows.push(r)
		} else {
			rows.add(r) // programs write no totals
		}
	}
	return nil, failed
}

func (s *Scanner) nextLine() (line, error) {
	l, err := s.lines.next()
	if l.flaw == TooLong && !s.options.Live {
		err = fmt.Errorf("%s line %d is longer than the limit of 1 MiB; a table has one row a line", s.name, l.end.Line)
	}
	return l, err
}

// start reads the first lines to choose the parser: all of the sample, or in a stream as few as will do.
func (s *Scanner) start() error {
	var sample []line
	var texts []string
	body := 0
	for size := 0; s.parser == nil && len(sample) < sampleLines && size < sampleBytes; {
		next, err := s.nextLine()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			// A followed file has been replaced, and its few rows still count.
			if s.parser, body = s.choose(texts, true); s.parser == nil || !s.options.Live {
				return err
			}
			break
		}
		sample, texts, size = append(sample, next), append(texts, next.text), size+len(next.text)
		if s.options.Live && !s.lines.hasLine() {
			s.parser, body = s.choose(texts, false)
		}
	}
	if s.parser == nil {
		s.parser, body = s.choose(texts, true)
	}
	if s.parser == nil {
		return fmt.Errorf("%s %w; a table needs a line of column names and rows below it", s.name, ErrEmpty)
	}
	// A table may have a preamble in JSON, but then its names are not pieces of that.
	if _, ok := s.parser.(*delimited); ok && isDocument(texts) && (body == 0 || isJSONPiece(texts[body-1])) {
		return fmt.Errorf("%s is JSON, but does not have one whole object on each line; write it as JSON Lines, as jq -c '.[]' does with an array and jq -c . with objects", s.name)
	}
	s.lines.ahead = sample[body:]
	return nil
}

// choose returns the parser for a text that starts with lines, and the first of them that is
// its to parse. Unless it must decide, it returns nil where more lines could change its mind.
func (s *Scanner) choose(lines []string, must bool) (p parser, body int) {
	for _, syntax := range []syntax{jsonLine, influxLine} {
		switch likely, sure := syntax.suits(lines, s.sniffer.hints); {
		case !likely || s.options.Separator != 0:
		case sure || must:
			return newKeyed(syntax), 0
		default:
			return nil, 0
		}
	}
	r := s.sniffer.sniff(lines)
	if r == nil {
		return nil, 0
	}
	sure := r.hints > 0 && r.dataRows > 0 || r.dataRows >= sureRows ||
		r.hints >= min(2, len(r.header.Names)) && r.body < len(lines)
	if earlier := s.options.Earlier; r.unnamed && len(earlier) == len(r.header.Names) {
		r.header, sure = newHeader(earlier, len(earlier), r.header.Separator, false), true
	}
	if !sure && !must {
		return nil, 0
	}
	return &delimited{
		Classifier: s.options.Classifier, lines: s.lines, live: s.options.Live,
		header: r.header, numeric: r.numeric, unitRows: maxUnitRows,
	}, r.body
}
