package format

import (
	"slices"
	"strings"

	"actc/internal/table/cell"
	"actc/internal/table/label"
)

// A reading is how the first lines of a file look under one separator.
type reading struct {
	header   *Header
	unnamed  bool            // there is no line of names
	body     int             // the index of the first line below the header
	hints    int             // header cells that the user named
	dataRows int             // lines of the body that hold a number
	numeric  map[string]bool // the columns that hold one, by label.Key
	rank     []int
}

// A sampleRow is a record among the first lines.
type sampleRow struct {
	cells          []string
	start, end     int // its lines are [start, end)
	commented      bool
	quoted         bool // its first cell is
	numbers, words int
}

// A sniffer finds the separator and the header.
type sniffer struct {
	cell.Classifier
	hints     *label.Directory
	separator byte // if it is known
}

// sniff returns the likeliest reading of lines, or nil if they hold no cell.
func (s sniffer) sniff(lines []string) *reading {
	candidates := separators
	if s.separator != 0 {
		candidates = string(s.separator)
	} else if len(lines) > 0 {
		declared, ok := strings.CutPrefix(strings.ToLower(strings.Trim(lines[0], `"`)), "sep=")
		if ok && declared != "" {
			candidates, lines = declared[:1], slices.Concat([]string{""}, lines[1:])
		}
	}
	var best *reading
	for _, separator := range []byte(candidates) {
		r := s.read(s.sample(lines, separator), separator)
		if r != nil && (best == nil || slices.Compare(r.rank, best.rank) > 0) {
			best = r
		}
	}
	return best
}

func (s sniffer) sample(lines []string, separator byte) (rows []sampleRow) {
	for i := 0; i < len(lines); {
		line, commented := uncomment(lines[i])
		row := sampleRow{start: i, end: i + 1, commented: commented, quoted: strings.HasPrefix(line, `"`)}
		var state Quoting
		row.cells, state = Split(nil, line, separator)
		// A name in a header may be broken over a few lines.
		for end := i + 2; state == quoteOpen && end <= min(i+8, len(lines)); end++ {
			var cells []string
			if cells, state = Split(nil, strings.Join(lines[i:end], "\n"), separator); state == quotesSound {
				row.cells, row.end = cells, end
			}
		}
		if i = row.end; countFilled(row.cells) > 0 {
			row.numbers, row.words = s.Count(row.cells)
			rows = append(rows, row)
		}
	}
	return rows
}

// read picks the header among rows, and ranks the result against other separators'.
func (s sniffer) read(rows []sampleRow, separator byte) *reading {
	if len(rows) == 0 {
		return nil
	}
	width, filled := typicalShape(rows)
	top, first, hints := s.pickHeader(rows, width, filled)
	r, names, body := &reading{hints: hints, body: rows[top].end}, rows[top].cells, rows[top+1:]
	if hints == 0 && isData(rows[top], body) {
		names, body, r.body, r.unnamed = nil, rows[first:], rows[first].start, true
	}

	named := len(trimEmpty(names))
	columns, rowNames, numberBytes := named, named > 1 && len(names) == width-1, 0
	numeric := map[int]bool{}
	for _, row := range body {
		if row.commented || row.numbers == 0 && !slices.ContainsFunc(row.cells, s.isMeasure) {
			continue
		}
		r.dataRows++
		used := len(trimEmpty(row.cells))
		// R parts cells by blanks or quotes its row names; otherwise any name may be the one lacking.
		rowNames = rowNames && used == width && (separator == spaces || separator == '\t' || row.quoted)
		if len(row.cells) == width && (names == nil || used <= len(names)) {
			columns = max(columns, used)
		}
		for i, field := range row.cells {
			if _, ok := cell.ParseNumber(field); ok {
				numberBytes, numeric[i] = numberBytes+len(field), true
			}
		}
	}
	if columns == 0 {
		columns = width
	}
	r.header = newHeader(names, columns, separator, rowNames && r.dataRows > 0)
	r.numeric = map[string]bool{}
	for i, name := range r.header.Names {
		r.numeric[label.Key(name)] = numeric[i]
	}
	wide := len(r.header.Names) > 1
	// Best is a separator that parts header and rows, shows the user's names, and leaves numbers whole.
	r.rank = []int{score(wide && width > 1), hints, score(named > 1), numberBytes, score(wide)}
	return r
}

func (s sniffer) isMeasure(field string) bool {
	_, unit := s.Measure(field)
	return unit != ""
}

func score(good bool) int {
	if good {
		return 1
	}
	return 0
}

// typicalShape returns the commonest number of cells in a data row, and the
// median number that are filled. Later rows weigh more, being below any preamble.
func typicalShape(rows []sampleRow) (width, filled int) {
	data := slices.DeleteFunc(slices.Clone(rows), func(r sampleRow) bool { return r.commented || r.numbers == 0 })
	if len(data) == 0 {
		data = rows
	}
	votes := map[int]int{}
	var counts []int
	for i, row := range data {
		if votes[len(row.cells)] += i + 1; votes[len(row.cells)] >= votes[width] {
			width = len(row.cells)
		}
		counts = append(counts, countFilled(row.cells))
	}
	slices.Sort(counts)
	return width, counts[len(counts)/2]
}

// pickHeader returns the row that looks most like a header, the first row that
// is full enough to be part of the table, and how many hints the header holds.
func (s sniffer) pickHeader(rows []sampleRow, width, filled int) (top, first, hints int) {
	var best []int
	first = -1
	for i, row := range rows {
		if count := countFilled(row.cells); 2*count < filled || count == 1 && len(row.cells) == 1 && width > 2 {
			continue
		}
		if hints > 0 && row.numbers > 0 && !row.commented &&
			len(row.cells) == len(rows[top].cells) && countFilled(row.cells) >= min(3, filled) {
			break // the data has begun, and a better header below belongs to a joined file
		}
		if first < 0 && !row.commented {
			first = i
		}
		named, distinct := 0, map[string]bool{}
		for _, field := range row.cells {
			// A data row may hold a column's name as a value.
			if field != "" && (row.numbers == 0 || i == first) && s.hints.Asks(field) {
				named++
			}
			if s.Classify(field).Kind == cell.Word {
				distinct[field] = true
			}
		}
		fits := len(row.cells) >= width-1 && len(trimEmpty(row.cells)) <= width
		wordy := row.numbers == 0
		rank := []int{named, score(fits || i == first && wordy), score(wordy), score(fits), len(distinct), score(!row.commented)}
		if slices.Compare(rank, best) > 0 {
			best, top, hints = rank, i, named
		}
	}
	return top, max(first, 0), hints
}

// isData reports whether row has numbers, and no word above a number of the next row.
func isData(row sampleRow, below []sampleRow) bool {
	if row.numbers == 0 || len(below) == 0 {
		return row.numbers > 0
	}
	for i, field := range row.cells[:min(len(row.cells), len(below[0].cells))] {
		if _, under := cell.ParseNumber(below[0].cells[i]); under && (cell.Classifier{}).Classify(field).Kind == cell.Word {
			return false
		}
	}
	return true
}
