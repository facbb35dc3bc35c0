package sheet

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Range is a block of cells, counted from 0. It includes Bottom and Right.
type Range struct{ Top, Left, Bottom, Right int }

// fillMerged gives every cell of a range the value that a spreadsheet shows there. A covered
// cell may still hold an older one, which nobody sees. Ranges are cut to the cells in use.
func (s *Sheet) fillMerged(ranges []Range, left *budget) error {
	columns := width(s.Rows)
	for _, r := range ranges {
		if r.Top >= len(s.Rows) || r.Left >= columns {
			continue
		}
		r.Bottom, r.Right = min(r.Bottom, len(s.Rows)-1), min(r.Right, columns-1)
		var shown string
		if r.Left < len(s.Rows[r.Top]) {
			shown = s.Rows[r.Top][r.Left]
		}
		for i := r.Top; i <= r.Bottom; i++ {
			added := max(0, r.Right+1-len(s.Rows[i]))
			if err := left.spend(max(added, r.Right+1-r.Left), len(shown)*(r.Right+1-r.Left)); err != nil {
				return err
			}
			s.Rows[i] = append(s.Rows[i], make([]string, added)...)
			for j := r.Left; j <= r.Right; j++ {
				s.Rows[i][j] = shown
			}
		}
		s.Merged = append(s.Merged, r)
	}
	for i, row := range s.Rows {
		s.Rows[i] = trimmed(row)
	}
	return nil
}

// mergedRanges reads the sheet's XML itself. The library's GetMergeCells builds
// every cell that the file claims, and compares each range with all others.
func mergedRanges(book *excelize.File, name string) ([]Range, error) {
	text, err := sheetXML(book, name)
	if err != nil || !bytes.Contains(text, []byte("mergeCell")) {
		return nil, err
	}
	var ranges []Range
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = book.CharsetReader
	for {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return ranges, nil
		} else if err != nil {
			return nil, err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "mergeCell" {
			for _, attribute := range start.Attr {
				if attribute.Name.Local == "ref" {
					r, err := parseRange(attribute.Value)
					if ranges = append(ranges, r); err != nil {
						return nil, err
					}
				}
			}
		}
	}
}

func parseRange(ref string) (Range, error) {
	first, last, _ := strings.Cut(ref, ":")
	x1, y1, firstErr := excelize.CellNameToCoordinates(first)
	x2, y2, lastErr := excelize.CellNameToCoordinates(cmp.Or(last, first))
	if firstErr != nil || lastErr != nil {
		return Range{}, fmt.Errorf("%.40q is no range of merged cells", ref)
	}
	return Range{min(y1, y2) - 1, min(x1, x2) - 1, max(y1, y2) - 1, max(x1, x2) - 1}, nil
}

// sheetXML follows the workbook's relationship to a sheet's part of the archive.
func sheetXML(book *excelize.File, name string) ([]byte, error) {
	parts := map[string][]byte{}
	for part, content := range book.Pkg.Range {
		part, _ := part.(string)
		parts[strings.ToLower(part)], _ = content.([]byte)
	}
	var id string
	for _, s := range book.WorkBook.Sheets.Sheet {
		if s.Name == name {
			id = s.ID
		}
	}
	for _, main := range relationships(parts, "") {
		if !strings.HasSuffix(main.Type, "/officeDocument") {
			continue
		}
		for _, related := range relationships(parts, main.Target) {
			if text, found := parts[related.Target]; found && related.ID == id {
				return text, nil
			}
		}
	}
	return nil, errors.New("its cells are missing from the file")
}

type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// relationships lists what a part refers to, with each target as a key of parts.
func relationships(parts map[string][]byte, part string) []relationship {
	folder, file := path.Split(part)
	var list struct{ Relationship []relationship }
	_ = xml.Unmarshal(parts[folder+"_rels/"+file+".rels"], &list) // the caller reports what it does not find
	for i, r := range list.Relationship {
		target, absolute := strings.CutPrefix(strings.ToLower(strings.ReplaceAll(r.Target, `\`, "/")), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		list.Relationship[i].Target = target
	}
	return list.Relationship
}
