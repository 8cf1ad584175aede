package workbook

import (
	"bufio"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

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
	width, size := 0, 0
	for more := true; more; {
		if more = rows.Next(); more {
			cells, err := rows.Columns()
			if err != nil {
				return damaged(err)
			}
			for _, text := range cells {
				size += len(text)
			}
			if size += max(width, len(cells)); size > maxBytes { // a shared string may stand in every cell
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

// The formats in which cells are shown here.
const (
	percentage = "0.0##############%"
	dateOnly   = "yyyy-mm-dd"
	timeOnly   = "[hh]:mm:ss"
	dateTime   = "yyyy-mm-dd hh:mm:ss"
)

// literals are the parts of a number format that stand for themselves, and colours and locales.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[([^hms\]]|[hms]+[^hms\]])[^\]]*\]|general|am/pm`)

// plainFormats replaces the workbook's number formats, which round. The raw values
// would not do, since in them a date cannot be told from a number.
func plainFormats(file *excelize.File) {
	styles := file.Styles
	if styles == nil || styles.CellXfs == nil {
		return
	}
	plain := map[int]string{9: percentage, 10: percentage, 22: dateTime}
	for _, span := range []struct {
		from, to int
		format   string
	}{{14, 17, dateOnly}, {18, 21, timeOnly}, {27, 36, dateTime}, {45, 47, timeOnly}, {50, 58, dateTime}, {71, 81, dateTime}} {
		for id := span.from; id <= span.to; id++ {
			plain[id] = span.format
		}
	}
	if styles.NumFmts != nil {
		for _, custom := range styles.NumFmts.NumFmt {
			plain[custom.NumFmtID] = plainFormat(custom.FormatCode)
		}
		styles.NumFmts = nil
	}
	ids, used := map[string]*int{"": nil}, styles.CellXfs.Xf
	for _, format := range []string{percentage, dateOnly, timeOnly, dateTime} {
		if style, err := file.NewStyle(&excelize.Style{CustomNumFmt: &format}); err == nil {
			ids[format] = styles.CellXfs.Xf[style].NumFmtID
		}
	}
	for i, style := range used {
		if style.NumFmtID != nil {
			styles.CellXfs.Xf[i].NumFmtID = ids[plain[*style.NumFmtID]]
		}
	}
}

// plainFormat returns "" for an ordinary number.
func plainFormat(code string) string {
	code = literals.ReplaceAllString(strings.ToLower(code), "")
	switch day, hour := strings.ContainsAny(code, "yd"), strings.ContainsAny(code, "hs"); {
	case day && hour:
		return dateTime
	case hour:
		return timeOnly
	case day || strings.Contains(code, "m"):
		return dateOnly
	case strings.Contains(code, "%"):
		return percentage
	}
	return ""
}
