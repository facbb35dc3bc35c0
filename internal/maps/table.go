package maps

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// Limits of a recording.
const (
	maxLineBytes  = 1 << 20
	maxLines      = 100_000_000
	maxTitleLines = 1000 // above the header
	separators    = ",;\t|"
)

var errOpenQuote = errors.New("a cell that starts with a quote must end with one")

// table reads a CSV line by line. The standard reader will not do: it has no limit on a row,
// needs the separator before the header is found, and lets a stray quote swallow rows unseen.
type table struct {
	lines     *bufio.Scanner
	line      int // the number of the last one read
	separator byte
	cells     []string
}

func newTable(in io.Reader) *table {
	lines := bufio.NewScanner(textfile.NewReader(in))
	lines.Buffer(nil, maxLineBytes)
	return &table{lines: lines}
}

// nextLine returns io.EOF after the last.
func (t *table) nextLine() (string, error) {
	if t.line++; t.line > maxLines {
		return "", fmt.Errorf("more than the limit of %d lines", maxLines)
	}
	// At an error the scanner hands out the stump of a line, which must not pass for a row.
	more := t.lines.Scan()
	switch err := t.lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return "", fmt.Errorf("line %d: longer than the limit of %d bytes", t.line, maxLineBytes)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return "", fmt.Errorf("the compressed file is cut off, near line %d", t.line)
	case err != nil:
		return "", fmt.Errorf("near line %d: %w", t.line, err)
	case !more:
		return "", io.EOF
	}
	return t.lines.Text(), nil
}

// nextRow gives the cells of the next row that is not blank, valid until the next call, and its first line.
func (t *table) nextRow() (cells []string, line int, err error) {
	const maxLinesInRow = 100
	for len(cells) == 0 {
		text, err := t.nextLine()
		if err != nil {
			return nil, 0, err
		}
		if line = t.line; t.separator == 0 { // there was no header to settle it
			if cells, separator := widest(text); len(cells) > 1 {
				t.separator = separator
			}
		}
		for cells, err = split(t.cells[:0], text, t.separator); errors.Is(err, errOpenQuote); cells, err = split(t.cells[:0], text, t.separator) {
			more, err := t.nextLine()
			if text += "\n" + more; err != nil || t.line-line > maxLinesInRow || len(text) > maxLineBytes {
				return nil, 0, fmt.Errorf("line %d: %w", line, errOpenQuote)
			}
		}
		if err != nil {
			return nil, 0, fmt.Errorf("line %d: %w", line, errOpenQuote)
		}
		t.cells = cells
	}
	return cells, line, nil
}

// split cuts a row into trimmed cells, and leaves off the empty ones at its end.
func split(cells []string, text string, separator byte) ([]string, error) {
	for more := true; more; {
		var cell string
		if quoted, ok := strings.CutPrefix(strings.TrimPrefix(strings.TrimLeft(text, " "), "="), `"`); ok {
			end := closingQuote(quoted)
			if end < 0 {
				return nil, errOpenQuote
			}
			var stray string
			if stray, text, more = strings.Cut(quoted[end+1:], string(separator)); strings.TrimSpace(stray) != "" {
				return nil, errors.New("text follows a closing quote")
			}
			cell = strings.ReplaceAll(quoted[:end], `""`, `"`)
		} else {
			cell, text, more = strings.Cut(text, string(separator))
		}
		cells = append(cells, strings.TrimSpace(strings.TrimRight(cell, "\x00"))) // an export of fixed width may pad with NUL
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells, nil
}

func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		if text[i] == '"' {
			if i+1 == len(text) || text[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return -1
}

// widest splits a line by the separator that gives the most cells.
func widest(text string) (cells []string, separator byte) {
	for _, candidate := range []byte(separators) {
		if tried, err := split(nil, text, candidate); err == nil && len(tried) > len(cells) {
			cells, separator = tried, candidate
		}
	}
	return cells, separator
}
