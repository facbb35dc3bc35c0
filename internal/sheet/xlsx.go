package sheet

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// maxUnzipped bounds the memory that a small workbook can claim.
const maxUnzipped = 64 << 20

func readXLSX(data []byte) (sheets []Sheet, err error) {
	defer func() {
		if fault := recover(); fault != nil { // the library trusts indexes that a damaged file can get wrong
			err = fmt.Errorf("%v", fault)
		}
		if err != nil {
			sheets, err = nil, fmt.Errorf("cannot read the workbook: %w", err)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnzipped, UnzipXMLSizeLimit: maxUnzipped})
	if err != nil {
		return nil, err
	}
	defer book.Close() //nolint:errcheck // within these limits it holds no file
	left := budget{cells: MaxCells, bytes: maxUnzipped}
	for _, name := range book.GetSheetList() {
		if visible, err := book.GetSheetVisible(name); err == nil && !visible {
			continue
		}
		rows, err := readRows(book, name, &left)
		merged, mergedErr := mergedRanges(book, name)
		s := Sheet{Name: name, Rows: rows}
		if err = cmp.Or(err, mergedErr, s.fillMerged(merged, &left)); err != nil {
			return nil, fmt.Errorf("sheet %q: %w", name, err)
		}
		sheets = append(sheets, s)
	}
	if len(sheets) == 0 {
		return nil, errors.New("it has no visible sheet; save it as xlsx or CSV")
	}
	return sheets, nil
}

// budget counts text too, because any number of cells can share one long string.
type budget struct{ cells, bytes int }

func (b *budget) spend(cells, bytes int) error {
	if b.cells, b.bytes = b.cells-cells, b.bytes-bytes; b.cells < 0 {
		return errTooManyCells
	} else if b.bytes < 0 {
		return fmt.Errorf("more than the limit of %d bytes of text", maxUnzipped)
	}
	return nil
}

func readRows(book *excelize.File, name string, left *budget) ([][]string, error) {
	iterator, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	var rows [][]string
	for iterator.Next() {
		row, err := iterator.Columns(excelize.Options{RawCellValue: true}) // 1000, however it is formatted
		if err != nil {
			return nil, err
		}
		size := 0
		for _, cell := range row {
			size += len(cell)
		}
		if err := left.spend(1+len(row), size); err != nil {
			return nil, err
		}
		rows = append(rows, trimmed(row))
	}
	return rows, errors.Join(iterator.Error(), iterator.Close())
}

func writeXLSX(w io.Writer, sheets []Sheet) error {
	book := excelize.NewFile()
	defer book.Close() //nolint:errcheck // it only removes temporary files
	taken := map[string]bool{}
	for i, s := range sheets {
		name := sheetName(s.Name, taken)
		var err error
		if i == 0 {
			err = book.SetSheetName(book.GetSheetName(0), name)
		} else {
			_, err = book.NewSheet(name)
		}
		if err == nil {
			err = writeRows(book, name, s.Rows, s.Numbers)
		}
		if err != nil {
			return fmt.Errorf("sheet %q: %w", name, err)
		}
	}
	return book.Write(w)
}

// sheetName returns a name that Excel allows and that is not taken yet.
func sheetName(wanted string, taken map[string]bool) string {
	const longest = 25 // leaves room for a number within Excel's 31
	name := strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:\/?*[]'`, r) || r < ' ' || r > 0xffff {
			return '_'
		}
		return r
	}, fmt.Sprintf("%.*s", longest, wanted))
	if name == "" {
		name = "Sheet"
	}
	unique := name
	for n := 2; taken[strings.ToLower(unique)]; n++ {
		unique = fmt.Sprintf("%s %d", name, n)
	}
	taken[strings.ToLower(unique)] = true
	return unique
}

// writeRows gives every cell but a number the text format, so that it also stays text when someone edits it.
func writeRows(book *excelize.File, name string, rows [][]string, numbers []int) error {
	const textFormat, widest = 49, 70
	if columns := width(rows); columns > excelize.MaxColumns || len(rows) > excelize.TotalRows {
		return fmt.Errorf("%d rows of %d columns are more than a workbook holds; write CSV", len(rows), columns)
	}
	plain, plainErr := book.NewStyle(&excelize.Style{NumFmt: textFormat})
	bold, boldErr := book.NewStyle(&excelize.Style{NumFmt: textFormat, Font: &excelize.Font{Bold: true}})
	stream, err := book.NewStreamWriter(name)
	if err = errors.Join(plainErr, boldErr, err); err != nil {
		return err
	}
	widths := columnWidths(rows)
	for from, to := 0, 1; to <= len(widths); to++ { // by runs, since each call costs as much as all before it
		if to == len(widths) || widths[to] != widths[from] {
			if err := stream.SetColWidth(from+1, to, float64(min(widths[from], widest)+3)); err != nil {
				return err
			}
			from = to
		}
	}
	if err := stream.SetPanes(&excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}); err != nil {
		return err
	}
	style := bold
	for i, row := range rows {
		cells := make([]any, len(row))
		for j, text := range row {
			if utf8.RuneCountInString(text) > excelize.TotalCellChars {
				return fmt.Errorf("cell %s is longer than a workbook's limit of %d characters; write CSV", CellName(i, j), excelize.TotalCellChars)
			} else if number, err := strconv.ParseFloat(text, 64); err == nil && slices.Contains(numbers, j) {
				cells[j] = number
			} else if text != "" {
				cells[j] = excelize.Cell{StyleID: style, Value: text}
			}
		}
		if err := stream.SetRow(CellName(i, 0), cells); err != nil {
			return err
		}
		style = plain
	}
	return stream.Flush()
}
