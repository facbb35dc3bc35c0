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

// padded returns a full grid of the escaped cells, each on one line and as wide as its column.
func padded(rows [][]string, escape func(string) string) [][]string {
	oneLine := func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}
	grid, columns := make([][]string, len(rows)), width(rows)
	for i, row := range rows {
		grid[i] = make([]string, columns)
		for j, cell := range row {
			grid[i][j] = escape(strings.Map(oneLine, cell))
		}
	}
	widths := columnWidths(grid)
	for _, row := range grid {
		for j, cell := range row {
			row[j] += strings.Repeat(" ", widths[j]-utf8.RuneCountInString(cell))
		}
	}
	return grid
}

func writeText(out *bytes.Buffer, rows [][]string) {
	for _, row := range padded(rows, func(cell string) string { return cell }) {
		out.WriteString(strings.TrimRight(strings.Join(row, "  "), " ") + "\n")
	}
}

var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "`", "\\`", "[", `\[`, "~", `\~`, "<", `\<`, "&", `\&`,
)

func writeMarkdown(out *bytes.Buffer, rows [][]string) {
	for i, row := range padded(rows, markdownEscapes.Replace) {
		out.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			for _, cell := range row {
				out.WriteString("|" + strings.Repeat("-", utf8.RuneCountInString(cell)+2))
			}
			out.WriteString("|\n")
		}
	}
}
