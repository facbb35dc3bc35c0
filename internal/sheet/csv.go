package sheet

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/tappet-rail/tappet/internal/textfile"
)

var (
	separatorLine = regexp.MustCompile(`^"?sep=([,;\t|])"?[,;\t]*\n`)
	// A spreadsheet would run such a cell as a formula. The leading apostrophes make escaping reversible.
	formulaLike = regexp.MustCompile(`^'*\s*[=+\-@]`)
	harmless    = regexp.MustCompile(`^(-|-[0-9]+)$`)
	// Some programs write ="007" to keep a cell as text.
	textFormula = regexp.MustCompile(`^="([^"]*)"$`)
)

func readCSV(data []byte) (Sheet, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return Sheet{}, err
	}
	if bytes.IndexByte(text, 0) >= 0 {
		return Sheet{}, errors.New("neither CSV nor xlsx: the file is binary")
	}
	var separator rune
	if match := separatorLine.FindSubmatch(text); match != nil {
		separator, text = rune(match[1][0]), text[len(match[0]):]
	} else {
		separator = guessSeparator(text)
	}
	if bytes.Count(text, []byte{byte(separator)})+bytes.Count(text, []byte("\n")) > MaxCells {
		return Sheet{}, errTooManyCells
	}
	rows, err := parseCSV(text, separator, false)
	if errors.Is(err, csv.ErrBareQuote) { // a quote inside a cell, typed by hand
		rows, err = parseCSV(text, separator, true)
	}
	var fault *csv.ParseError
	if errors.As(err, &fault) {
		return Sheet{}, fmt.Errorf("line %d: a cell that starts with a quote must end with one", fault.StartLine)
	}
	return Sheet{Rows: rows, Separator: separator}, err
}

// guessSeparator takes the one that splits the most lines, and of those the
// one that makes the most cells. A title or a list in a cell cannot outvote the table.
func guessSeparator(text []byte) rune {
	const sample = 1 << 20
	best, bestLines, bestCells := ',', 0, 0
	for _, separator := range "\t;," {
		lines, cells, quoted, split := 0, 0, false, false
		for _, b := range text[:min(len(text), sample)] {
			switch {
			case b == '"':
				quoted = !quoted
			case b == '\n':
				quoted, split = false, false
			case rune(b) == separator && !quoted:
				if cells++; !split {
					lines, split = lines+1, true
				}
			}
		}
		if lines > bestLines || lines == bestLines && cells > bestCells {
			best, bestLines, bestCells = separator, lines, cells
		}
	}
	return best
}

func parseCSV(text []byte, separator rune, lazy bool) ([][]string, error) {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, -1, lazy, separator != '\t'
	var rows [][]string
	for nextLine := 1; ; {
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		first, _ := reader.FieldPos(0)
		rows = append(rows, make([][]string, max(0, first-nextLine))...) // the reader skips empty lines, but a spreadsheet counts them
		last, _ := reader.FieldPos(len(row) - 1)
		nextLine = last + strings.Count(row[len(row)-1], "\n") + 1
		for i, cell := range trimmed(row) {
			if strings.HasPrefix(cell, "'") && formulaLike.MatchString(cell) {
				row[i] = cell[1:]
			} else if strings.HasPrefix(cell, `="`) {
				row[i] = textFormula.ReplaceAllString(cell, "$1")
			}
		}
		rows = append(rows, trimmed(row))
	}
}

// writeCSV also quotes cells that hold another separator, which the standard
// writer does not: a spreadsheet set to semicolons would start a new cell there.
func writeCSV(out *bytes.Buffer, s Sheet) {
	columns, separator := width(s.Rows), string(cmp.Or(s.Separator, ','))
	for _, row := range s.Rows {
		for i, cell := range row {
			if formulaLike.MatchString(cell) && !harmless.MatchString(cell) {
				cell = "'" + cell
			}
			if strings.ContainsAny(cell, "\",;\t\r\n"+separator) {
				cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
			}
			if i > 0 {
				out.WriteString(separator)
			}
			out.WriteString(cell)
		}
		out.WriteString(strings.Repeat(separator, max(0, columns-max(1, len(row)))) + "\n")
	}
}
