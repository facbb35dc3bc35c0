package sheet

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"
)

func columnWidths(rows [][]string) []int {
	widths := make([]int, width(rows))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	return widths
}

// Escape makes text safe to print on one line as Text or Markdown.
func Escape(format Format, text string) string {
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
	if format == Markdown {
		return markdownEscapes.Replace(text)
	}
	return text
}

// padded returns a full grid of the escaped cells, each as wide as its column.
// One very long cell does not widen its column, or the output could dwarf the input.
func padded(rows [][]string, format Format) [][]string {
	const widest = 120
	grid, columns := make([][]string, len(rows)), width(rows)
	for i, row := range rows {
		grid[i] = make([]string, columns)
		for j, cell := range row {
			grid[i][j] = Escape(format, cell)
		}
	}
	widths := columnWidths(grid)
	for _, row := range grid {
		for j, cell := range row {
			row[j] += strings.Repeat(" ", max(0, min(widths[j], widest)-utf8.RuneCountInString(cell)))
		}
	}
	return grid
}

func writeText(out *bytes.Buffer, s Sheet) {
	for _, row := range padded(s.Rows, Text) {
		out.WriteString(strings.TrimRight(strings.Join(row, "  "), " ") + "\n")
	}
}

var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "`", "\\`", "[", `\[`, "~", `\~`, "<", `\<`, "&", `\&`,
)

func writeMarkdown(out *bytes.Buffer, s Sheet) {
	for i, row := range padded(s.Rows, Markdown) {
		out.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			for _, cell := range row {
				out.WriteString("|" + strings.Repeat("-", utf8.RuneCountInString(cell)+2))
			}
			out.WriteString("|\n")
		}
	}
}
