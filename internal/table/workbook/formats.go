package workbook

import (
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"
)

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
