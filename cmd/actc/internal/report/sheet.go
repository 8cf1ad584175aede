package report

import (
	"encoding/csv"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"actc/internal/files"
	"actc/internal/lists"
	"actc/internal/text"
)

// A sheet is a CSV file. Its rows are made only if it is saved.
type sheet struct {
	Name string
	// header names the columns, separated by commas.
	header string
	rows   func(row rowFunc)
}

type rowFunc func(cells ...any)

// sheetOf joins the rows of several results. If they are variants, a first column names each.
func sheetOf(name, header string, parts []variant, rows func(variant, rowFunc)) sheet {
	if len(parts) == 1 {
		return sheet{name, header, func(row rowFunc) { rows(parts[0], row) }}
	}
	return sheet{name, "variant," + header, func(row rowFunc) {
		for _, part := range parts {
			rows(part, func(cells ...any) { row(append([]any{part.Name}, cells...)...) })
		}
	}}
}

func (s sheet) save(dir string) error {
	path := filepath.Join(dir, s.Name+".csv")
	file, err := files.Create(path, files.Public)
	if err != nil {
		return err
	}
	defer file.Discard()

	// The writer keeps its first error until it is asked.
	out := csv.NewWriter(file)
	record := strings.Split(s.header, ",")
	_ = out.Write(lists.Map(record, func(name string) string { return cell(name) }))
	s.rows(func(cells ...any) {
		record = record[:0]
		for _, c := range cells {
			record = append(record, cell(c))
		}
		_ = out.Write(record)
	})
	if out.Flush(); out.Error() != nil {
		return fmt.Errorf("cannot write %s: %w", path, out.Error())
	}
	return file.Commit()
}

// cell gives numbers in full, leaves missing ones empty, and keeps text from running as a formula.
func cell(value any) string {
	switch v := value.(type) {
	case string:
		return text.Cell(strings.ToValidUTF8(v, "\uFFFD"))
	case *float64:
		return cell(orMissing(v))
	case float64:
		switch size := math.Abs(v); {
		case !finite(v):
			return ""
		case size >= 1e-4 && size < 1e18:
			return strconv.FormatFloat(v, 'f', -1, 64)
		}
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	return fmt.Sprint(value)
}
