// Package sheet reads grids of text as spreadsheets save them, and writes them
// so that text stays text: as CSV, xlsx, Markdown or aligned columns.
package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxCells limits what Read accepts, empty cells and rows included.
const MaxCells = 2_000_000

var errTooManyCells = fmt.Errorf("more than the limit of %d cells", MaxCells)

// Sheet is a named grid. Its first row is the header, and rows may differ in length.
type Sheet struct {
	Name string
	Rows [][]string

	Numbers   []int   // the columns that a workbook is to hold as numbers; a cell that is none stays text
	Merged    []Range // of a workbook that was read; Rows has a range's value in each of its cells
	Separator rune    // of CSV; a comma if zero
}

// Format is a way to write sheets.
type Format string

// The formats.
const (
	Text     Format = "text"
	Markdown Format = "markdown"
	CSV      Format = "csv"
	XLSX     Format = "xlsx"
)

// FormatFor tells a format by a file's extension, and returns "" if it names none.
func FormatFor(path string) Format {
	return map[string]Format{".txt": Text, ".md": Markdown, ".csv": CSV, ".xlsx": XLSX}[strings.ToLower(filepath.Ext(path))]
}

// IsWorkbook reports whether data is a spreadsheet's own file rather than text.
func IsWorkbook(data []byte) bool { return isZip(data) || isCompound(data) }

func isZip(data []byte) bool      { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }
func isCompound(data []byte) bool { return bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) }

// Read returns the visible sheets of an xlsx workbook, or the one of a CSV
// file, told by content. Cells are trimmed, and keep the row and column that a spreadsheet shows.
func Read(data []byte) ([]Sheet, error) {
	switch {
	case isZip(data) && bytes.Contains(data[:min(len(data), 100)], []byte("opendocument")):
		return nil, errors.New("an OpenDocument file; save it as xlsx or CSV")
	case isZip(data):
		return readXLSX(data)
	case isCompound(data):
		return nil, errors.New("an old .xls workbook, or one with a password; save it as xlsx or CSV, with no password")
	}
	s, err := readCSV(data)
	return []Sheet{s}, err
}

// Write writes the sheets. Except in a workbook, an empty line sets them apart.
func Write(w io.Writer, format Format, sheets ...Sheet) error {
	if format == XLSX {
		return writeXLSX(w, sheets)
	}
	write := map[Format]func(*bytes.Buffer, Sheet){Text: writeText, Markdown: writeMarkdown, CSV: writeCSV}[format]
	if write == nil {
		return fmt.Errorf("unknown format %q; use text, markdown, csv or xlsx", format)
	}
	var out bytes.Buffer
	for i, s := range sheets {
		if i > 0 {
			out.WriteByte('\n')
		}
		write(&out, s)
	}
	_, err := out.WriteTo(w)
	return err
}

// Save is Write to a file, which it replaces only once all is written. CSV that
// is not plain ASCII gets a byte-order mark, without which Excel misreads it.
func Save(path string, format Format, sheets ...Sheet) error {
	var out bytes.Buffer
	if err := Write(&out, format, sheets...); err != nil {
		return err
	}
	data := out.Bytes()
	if format == CSV && utf8.RuneCount(data) != len(data) {
		data = append([]byte("\uFEFF"), data...)
	}
	mode := os.FileMode(0o666)
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, data, mode) // a link, a pipe or a device must stay what it is
	} else if err == nil {
		mode = info.Mode().Perm()
	}
	temporary := path + "." + strconv.Itoa(os.Getpid()) + ".tmp"
	err := os.WriteFile(temporary, data, mode)
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // it may never have been made
		return fmt.Errorf("writing %s: %w", path, errors.Unwrap(err))
	}
	return nil
}

// CellName returns a spreadsheet's name for a cell: row 2, column 1 is B3.
func CellName(row, column int) string {
	name := strconv.Itoa(row + 1)
	for n := column + 1; n > 0; n = (n - 1) / 26 {
		name = string(rune('A'+(n-1)%26)) + name
	}
	return name
}

// trimmed cleans a row in place, and drops the empty cells at its end.
func trimmed(row []string) []string {
	for i, cell := range row {
		row[i] = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	}
	for len(row) > 0 && row[len(row)-1] == "" {
		row = row[:len(row)-1]
	}
	return slices.Clip(row)
}

func width(rows [][]string) (columns int) {
	for _, row := range rows {
		columns = max(columns, len(row))
	}
	return columns
}
