package workbook

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// An outline is what a pass over a workbook's XML shows. excelize would tell it only after loading each sheet whole.
type outline struct {
	relations map[string]string // of the sheets, by name
	targets   map[string]string // the file of each relation
	files     map[string]*sheetOutline
}

type sheetOutline struct {
	merged       map[int][]merge // by their first row
	uncalculated string          // the first cell whose formula has no stored value
}

// A merge is cells of one column that show the value of the first.
type merge struct{ column, lastRow int }

func (o outline) of(sheet string) *sheetOutline {
	return cmp.Or(o.files[o.targets[o.relations[sheet]]], new(sheetOutline))
}

// vet checks an archive before excelize does, which would take broken XML for the end of a sheet.
func vet(packed []byte) (outline, error) {
	o := outline{map[string]string{}, map[string]string{}, map[string]*sheetOutline{}}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	switch {
	case err != nil:
		return o, damaged(err)
	case len(archive.File) > maxParts:
		return o, fmt.Errorf("it has more than the limit of %d parts; save the sheet as CSV", maxParts)
	case !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return baseName(f.Name) == "workbook.xml" }):
		return o, errors.New("it is a zip archive, or a spreadsheet other than .xlsx; unpack it, or save it as .xlsx or CSV")
	}
	var size uint64
	for _, part := range archive.File {
		// The zip reader holds each part to the size that it declares.
		if size += min(part.UncompressedSize64, maxBytes+1); size > maxBytes {
			return o, errTooLarge
		}
	}
	for _, part := range archive.File {
		if ext := path.Ext(baseName(part.Name)); ext == ".xml" || ext == ".rels" {
			if err := o.read(part); err != nil {
				return o, err
			}
		}
	}
	return o, nil
}

func baseName(part string) string {
	return path.Base(strings.ReplaceAll(strings.ToLower(part), `\`, "/"))
}

func (o outline) read(part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer content.Close()
	decoder, name := xml.NewDecoder(content), baseName(part.Name)
	var sheet *sheetOutline
	var cell xml.StartElement
	pending := false // the cell has a formula, and no value so far
	for depth, elements, inside := 0, 0, ""; depth <= maxDepth && elements <= maxElements; {
		token, err := decoder.Token()
		switch e := token.(type) {
		case xml.StartElement:
			depth, elements, inside = depth+1, elements+1, e.Name.Local
			switch {
			case inside == "sheet" && name == "workbook.xml":
				o.relations[attribute(e, "name")] = attribute(e, "id")
			case inside == "Relationship" && name == "workbook.xml.rels":
				o.targets[attribute(e, "Id")] = baseName(attribute(e, "Target"))
			case inside == "worksheet" && depth == 1:
				sheet = &sheetOutline{merged: map[int][]merge{}}
				o.files[name] = sheet
			case sheet == nil:
			case inside == "row" && depth == 3:
				elements = 0
			case inside == "c":
				cell = e
			case inside == "f":
				pending = depth == 5 && attribute(cell, "t") != "str"
			case inside == "mergeCell":
				sheet.addMerge(attribute(e, "ref"))
			}
		case xml.CharData:
			pending = pending && inside != "v"
		case xml.EndElement:
			if depth, inside = depth-1, ""; pending && e.Name.Local == "c" {
				sheet.uncalculated, pending = cmp.Or(sheet.uncalculated, attribute(cell, "r")), false
			}
		case nil:
			if errors.Is(err, io.EOF) || depth == 0 && !strings.Contains(part.Name, "xl") { // a program's own part may be in UTF-16
				return nil
			}
			return damaged(fmt.Sprintf("%s: %v", part.Name, err))
		}
	}
	return fmt.Errorf("its part %s is past the limit of %d elements or %d levels; save the sheet as CSV", part.Name, maxElements, maxDepth)
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (s *sheetOutline) addMerge(cells string) {
	first, last, _ := strings.Cut(cells, ":")
	column, top, _ := excelize.CellNameToCoordinates(first) // both rows are -1 if they are not sound
	if _, bottom, _ := excelize.CellNameToCoordinates(last); 0 < top && top < bottom {
		s.merged[top] = append(s.merged[top], merge{column - 1, bottom})
	}
}
