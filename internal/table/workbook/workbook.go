// Package workbook gives the sheets of an Excel workbook as text, so that titles, units and
// totals are dealt with as in any other table.
package workbook

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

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
type Book struct{ file *excelize.File }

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
	if err := vet(packed); err != nil {
		return nil, err
	}
	// With equal limits, nothing is unpacked to a temporary file.
	file, err := excelize.OpenReader(bytes.NewReader(packed), excelize.Options{UnzipSizeLimit: maxBytes, UnzipXMLSizeLimit: maxBytes})
	if err != nil {
		return nil, damaged(err)
	}
	plainFormats(file)
	return &Book{file}, nil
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

// vet checks an archive before excelize does, which would take broken XML for the end of a sheet.
func vet(packed []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	switch {
	case err != nil:
		return damaged(err)
	case len(archive.File) > maxParts:
		return fmt.Errorf("it has more than the limit of %d parts; save the sheet as CSV", maxParts)
	case !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(strings.ToLower(f.Name), "workbook.xml") }):
		return errors.New("it is a zip archive, or a spreadsheet other than .xlsx; unpack it, or save it as .xlsx or CSV")
	}
	var size uint64
	for _, part := range archive.File {
		// The zip reader holds each part to the size that it declares.
		if size += min(part.UncompressedSize64, maxBytes+1); size > maxBytes {
			return errTooLarge
		}
	}
	for _, part := range archive.File {
		if ext := strings.ToLower(path.Ext(part.Name)); ext == ".xml" || ext == ".rels" {
			if err := vetPart(part); err != nil {
				return err
			}
		}
	}
	return nil
}

func vetPart(part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer content.Close()
	decoder := xml.NewDecoder(content)
	sheet := strings.Contains(strings.ToLower(part.Name), "worksheets")
	for depth, elements := 0, 0; depth <= maxDepth && elements <= maxElements; {
		token, err := decoder.Token()
		switch token := token.(type) {
		case xml.StartElement:
			if depth, elements = depth+1, elements+1; sheet && token.Name.Local == "row" && depth == 3 {
				elements = 0
			}
		case xml.EndElement:
			depth--
		case nil:
			if errors.Is(err, io.EOF) || depth == 0 && !sheet { // a program's own part may be in UTF-16
				return nil
			}
			return damaged(fmt.Sprintf("%s: %v", part.Name, err))
		}
	}
	return fmt.Errorf("its part %s is past the limit of %d elements or %d levels; save the sheet as CSV", part.Name, maxElements, maxDepth)
}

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
