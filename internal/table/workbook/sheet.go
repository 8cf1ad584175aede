package workbook

import (
	"bufio"
	"io"
	"slices"
	"strings"

	"actc/internal/table/cell"
)

// Separator parts the cells of a sheet's text.
const Separator = cell.Typed

// measuredRows decide how wide a sheet is, as they decide its header.
const measuredRows = 500

// Text returns a sheet with one line for each row, so that a line's number is its row's.
// It must be closed before another is asked for.
func (b *Book) Text(sheet string) io.ReadCloser {
	r, w := io.Pipe()
	done := make(chan struct{})
	go func() {
		defer close(done)
		w.CloseWithError(b.write(w, sheet))
	}()
	return sheetText{r, done}
}

type sheetText struct {
	*io.PipeReader
	done <-chan struct{}
}

func (t sheetText) Close() error {
	err := t.PipeReader.Close()
	<-t.done
	return err
}

func (b *Book) write(w io.Writer, sheet string) (err error) {
	defer survive(&err)
	rows, err := b.file.Rows(sheet)
	if err != nil {
		return damaged(err)
	}
	out := bufio.NewWriter(w)
	var held [][]string
	width, size, merges := 0, 0, merger{ahead: b.outline.of(sheet).merged, open: map[int]mergedValue{}}
	for row, more := 1, true; more; row++ {
		if more = rows.Next(); more {
			cells, err := rows.Columns()
			if err != nil {
				return damaged(err)
			}
			cells = merges.fill(row, cells)
			for _, text := range cells {
				size += len(text)
			}
			if size += max(width, len(cells), len(merges.open)); size > maxBytes { // a shared string may stand in every cell
				return errTooLarge
			}
			if held = append(held, cells); width == 0 && len(held) < measuredRows {
				continue
			}
		}
		if width == 0 && len(held) > 0 {
			width = max(1, len(slices.MaxFunc(held, func(a, b []string) int { return len(a) - len(b) })))
		}
		for _, cells := range held {
			if _, err := out.WriteString(line(cells, width)); err != nil {
				return err
			}
		}
		held = held[:0]
	}
	if err := rows.Close(); err != nil {
		return damaged(err)
	}
	return out.Flush()
}

// A merger repeats a value in the rows that its cell was merged with, as a site's name often is.
type merger struct {
	ahead map[int][]merge
	open  map[int]mergedValue // by column
}

type mergedValue struct {
	text    string
	lastRow int
}

func (m merger) fill(row int, cells []string) []string {
	for column, value := range m.open {
		if value.lastRow < row {
			delete(m.open, column)
		} else if len(cells) > 0 {
			cells = append(cells, make([]string, max(0, column+1-len(cells)))...)
			cells[column] = value.text
		}
	}
	if starting := m.ahead[row]; starting != nil {
		numbers, _ := cell.Classifier{}.Count(cells) // a name that spans a header's two rows is not repeated
		for _, each := range starting {
			if numbers > 0 && each.column < len(cells) {
				m.open[each.column] = mergedValue{cells[each.column], each.lastRow}
			}
		}
	}
	return cells
}

var oneLine = strings.NewReplacer("\n", " ", "\r", " ", string(Separator), " ", "\x00", "", `"`, `""`)

// line fills a row up to width, as Excel does when it saves text.
func line(cells []string, width int) string {
	for i, text := range cells {
		if cells[i] = oneLine.Replace(text); strings.Contains(text, `"`) {
			cells[i] = `"` + cells[i] + `"`
		}
	}
	return strings.Join(cells, string(Separator)) + strings.Repeat(string(Separator), max(0, width-max(1, len(cells)))) + "\n"
}
