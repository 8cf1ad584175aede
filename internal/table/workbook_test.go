package table

import (
	"archive/zip"
	"bytes"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// A sheet is rows from the cell A1 on.
type sheet struct {
	name string
	rows [][]any
}

func newBook(t testing.TB, edit func(*excelize.File), sheets ...sheet) string {
	t.Helper()
	file := excelize.NewFile()
	must(t, file.SetSheetName("Sheet1", sheets[0].name))
	for _, s := range sheets {
		_, err := file.NewSheet(s.name)
		must(t, err)
		for i, row := range s.rows {
			first, _ := excelize.CoordinatesToCellName(1, i+1)
			must(t, file.SetSheetRow(s.name, first, &row))
		}
	}
	if edit != nil {
		edit(file)
	}
	packed, err := file.WriteToBuffer()
	must(t, err)
	return packed.String()
}

// repack passes a workbook's first sheet through edit.
func repack(t testing.TB, book string, edit func(xml string) string) string {
	t.Helper()
	archive, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	must(t, err)
	var packed bytes.Buffer
	packer := zip.NewWriter(&packed)
	for _, part := range archive.File {
		if !strings.HasSuffix(part.Name, "/sheet1.xml") {
			must(t, packer.Copy(part))
			continue
		}
		r, err := part.Open()
		must(t, err)
		content, err := io.ReadAll(r)
		must(t, err)
		w, err := packer.Create(part.Name)
		must(t, err)
		_, err = io.WriteString(w, edit(string(content)))
		must(t, err)
	}
	must(t, packer.Close())
	return packed.String()
}

var plainSheet = sheet{"Data", [][]any{{"x", "y"}, {1.234, 2}, {5.678, 7}}}

func TestWorkbooks(t *testing.T) {
	day := time.Date(2024, 5, 1, 0, 0, 0, 0, time.UTC)
	styled := newBook(t, func(f *excelize.File) {
		for column, code := range map[string]string{"B": `0 "days"`, "C": "[Red]#,##0;(0)", "D": "0%", "E": "[$-409]d-mmm", "F": "[h]:mm"} {
			style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &code})
			must(t, err)
			must(t, f.SetCellStyle("Data", column+"4", column+"5", style))
		}
	}, sheet{"Data", [][]any{
		{"Plant \"A\"\nMay"}, {}, {"when", "a", "b", "c", "d", "e", "on", "y"},
		{day, 1.234, -1234.5, 0.125, 45000, 0.5, true, 2}, {day.Add(time.Hour), 2.345, "7,5", 1, 45003, 1.5, false, 7, nil, "a note"}, {"Total", 3, 3, 3, 3, 3, nil, 9},
	}})
	notes, other := sheet{"Notes", [][]any{{"About"}, {"year", 2024}, {"rows", 2}}}, sheet{"Other", [][]any{{"x", "y"}, {3, 4}, {8, 9}}}
	plain := newBook(t, nil, plainSheet)
	expectReadings(t, map[string]reading{
		"values, not what is shown": {files: []string{styled}, want: "[a b c on] [1.234 -1234.5 12.5 1 2.345 7.5 100 0] [2 7] [when (text) d (text) e (text)"},
		"rows keep their numbers":   {files: []string{styled}, want: "totals or statistics (t.csv line 6)"},
		"the first with a table":    {files: []string{newBook(t, nil, notes, sheet{name: "Empty"}, plainSheet)}, want: "[x] [1.234 5.678] [2 7] [] []"},
		"one of several":            {files: []string{newBook(t, nil, plainSheet, other)}, want: "sheets Data and Other, and only the first is read"},
		"named":                     {Options{Sheet: "other"}, []string{newBook(t, nil, plainSheet, other)}, "[x] [3 8] [4 9] [] []"},
		"misnamed":                  {Options{Sheet: "Dta"}, []string{plain}, `has no sheet "Dta"; name one of Data`},
		"no table":                  {files: []string{newBook(t, nil, sheet{name: "Empty"})}, want: "has no table"},
		"merged cells": {Options{Features: []string{"s"}}, []string{newBook(t, func(f *excelize.File) { must(t, f.MergeCell("Data", "A2", "A3")) },
			sheet{"Data", [][]any{{"s", "y"}, {"b", 1}, {nil, 2}, {nil, 3}, {"a", 4}}})}, "[s=b] [1 1 0] [1 2 4]"},
		"never calculated": {files: []string{repack(t, plain, strings.NewReplacer("<v>2</v>", "<f>A2</f><v></v>", "<v>7</v>", "<f>A3</f>").Replace)},
			want: "values were never saved, first in B2"},
		"broken XML": {files: []string{repack(t, plain, func(xml string) string { return strings.Replace(xml, `<row r="3"`, "\x01<row", 1) })}, want: "is damaged"},
		"too deep": {files: []string{repack(t, plain, func(xml string) string {
			return strings.Replace(xml, "<sheetData>", strings.Repeat("<a>", 100), 1)
		})}, want: "64 levels"},
		"cut short": {files: []string{plain[:len(plain)/2]}, want: "is damaged"},
	})
}

func TestAWorkbookIsLimitedByWhatItUnpacksTo(t *testing.T) {
	var packed bytes.Buffer
	packer := zip.NewWriter(&packed)
	for _, name := range []string{"xl/workbook.xml", "xl/worksheets/sheet1.xml"} {
		_, err := packer.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: 129 << 20})
		must(t, err)
	}
	must(t, packer.Close())
	if got := outcome(t, Options{Target: "y"}, packed.String()); !strings.Contains(got, "limit of 256 MiB") {
		t.Error(got)
	}
}

// FuzzWorkbook varies a sheet's XML, since changes to the packed bytes would all fail their checksums.
func FuzzWorkbook(f *testing.F) {
	plain := newBook(f, nil, plainSheet)
	repack(f, plain, func(xml string) string {
		f.Add(xml)
		f.Add(strings.Replace(xml, "</sheetData>", `<row><c s="1" t="d"><f>1</f></c></row></sheetData><mergeCell ref="A2:A9"/>`, 1))
		return xml
	})
	f.Fuzz(func(t *testing.T, xml string) {
		_, rows, err := load(t, Options{Target: "y"}, repack(t, plain, func(string) string { return xml }))
		if err == nil && (rows.Tally.Used() != len(rows.Y) || len(rows.Y) > 0 && math.IsNaN(rows.Y[0])) {
			t.Fatalf("%+v", rows)
		}
	})
}
