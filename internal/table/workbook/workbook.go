// Package workbook gives the sheets of an Excel workbook as text, so that titles, units and
// totals are dealt with as in any other table.
package workbook

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/xuri/excelize/v2"
)

const (
	// Magic starts a workbook, as it does any zip archive.
	Magic = "PK\x03\x04"

	// maxBytes bounds the file, its unpacked parts together, and the text of a sheet.
	maxBytes = 256 << 20
	maxParts = 10_000
	// maxElements bounds a part that is held whole, such as the shared strings, and a row of a sheet.
	maxElements = 4_000_000
	maxDepth    = 64
)

var errTooLarge = errors.New("it unpacks to more than the limit of 256 MiB; save the sheet as CSV")

// A Book is a workbook in memory.
type Book struct {
	file    *excelize.File
	outline outline
}

// Read takes all of r.
func Read(r io.Reader) (b *Book, err error) {
	defer survive(&err)
	packed, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
	if err != nil {
		return nil, err
	}
	if len(packed) > maxBytes {
		return nil, errTooLarge
	}
	outline, err := vet(packed)
	if err != nil {
		return nil, err
	}
	// With equal limits, nothing is unpacked to a temporary file.
	file, err := excelize.OpenReader(bytes.NewReader(packed), excelize.Options{UnzipSizeLimit: maxBytes, UnzipXMLSizeLimit: maxBytes})
	if err != nil {
		return nil, damaged(err)
	}
	plainFormats(file)
	return &Book{file, outline}, nil
}

func damaged(cause any) error {
	return fmt.Errorf("the workbook is damaged (%v); copy it again, or save it anew", cause)
}

// survive turns into an error the panics with which excelize meets some damaged files.
func survive(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(cause)
	}
}

// Uncalculated names a cell of the sheet whose formula has no stored value, or returns "".
func (b *Book) Uncalculated(sheet string) string { return b.outline.of(sheet).uncalculated }

// Sheets returns the names of the sheets in their order, with the hidden ones last.
func (b *Book) Sheets() []string {
	var shown, hidden []string
	for _, name := range b.file.GetSheetList() {
		if visible, _ := b.file.GetSheetVisible(name); visible { // it fails for a name that no sheet may have
			shown = append(shown, name)
		} else {
			hidden = append(hidden, name)
		}
	}
	return append(shown, hidden...)
}
