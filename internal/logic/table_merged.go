package logic

import (
	"slices"

	"github.com/tappet-rail/tappet/internal/sheet"
)

// maxLabelRows is how many rows of labels may stand above a header.
const maxLabelRows = 4

// unmerged returns a sheet's cells as their author would have typed them without merging.
// In the table a merged value stands in each of its cells. A title, a label over a group of
// columns, and a row or column that only widens its neighbour, stand once.
func unmerged(s sheet.Sheet) [][]string {
	filled := &layout{grid: tidied(s.Rows)}
	if len(s.Merged) == 0 {
		return filled.grid
	}
	// Text that runs across columns would hide the header, so that is found without it.
	probe := &layout{grid: tidied(s.Rows)}
	for _, r := range s.Merged {
		if !isEntry(filled.cell(r.Top, r.Left)) {
			probe.clear(sheet.Range{Top: r.Top, Left: r.Left + 1, Bottom: r.Bottom, Right: r.Right})
		}
	}
	probe.grid = tidied(probe.grid)
	rows := probe.tableRows()
	for range maxLabelRows {
		if len(rows) > 2 && slices.ContainsFunc(s.Merged, func(r sheet.Range) bool { return filled.labelsColumns(r, rows[0]) }) {
			rows = rows[1:]
		}
	}
	if len(rows) == 0 {
		return probe.grid
	}
	header, last := rows[0], rows[len(rows)-1]
	for row := range filled.grid {
		switch {
		case row < header && count(probe.grid[row], isFilled) > 1:
			filled.grid[row] = sectionLabelsOf(probe.grid[row])
		case row < header, row > last, count(probe.grid[row], isFilled) == 1:
			filled.grid[row] = probe.grid[row]
		}
	}
	filled.clearWidenings(s.Merged, rows)
	return tidied(filled.grid)
}

// labelsColumns tells a range that ends in a row, above the names of several columns.
func (l *layout) labelsColumns(r sheet.Range, row int) bool {
	if r.Bottom != row || r.Left == r.Right || row+1 == len(l.grid) || r.Right >= len(l.grid[row+1]) || l.cell(r.Top, r.Left) == "" {
		return false
	}
	if slices.ContainsFunc(l.grid[row], isNumberedRule) || isMarked(l.cell(r.Top, r.Left)) {
		return false // this is the header
	}
	below := l.grid[row+1]
	under := below[r.Left : r.Right+1]
	return under[0] != under[1] && !slices.Contains(under, "") && (mostly(under, ruleName.MatchString) || count(below, isEntry) == 0)
}

func sectionLabelsOf(row []string) []string {
	labels := make([]string, len(row))
	for i, cell := range row {
		if sectionLabel.MatchString(cell) {
			labels[i] = cell
		}
	}
	return labels
}

// clearWidenings empties each of the table's rows and columns that is merged with the one before it in all its cells.
func (l *layout) clearWidenings(merged []sheet.Range, rows []int) {
	var fromAbove, fromLeft, inColumn = map[int]int{}, map[int]int{}, map[int]int{}
	rows = slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return count(l.grid[row], isFilled) < 2 })
	for _, row := range rows {
		for column, cell := range l.grid[row] {
			if cell != "" {
				inColumn[column]++
			}
		}
	}
	for _, r := range merged {
		for row := r.Top; row <= r.Bottom; row++ {
			_, inTable := slices.BinarySearch(rows, row)
			for column := r.Left; inTable && column <= r.Right && l.cell(row, column) != ""; column++ {
				if row > max(r.Top, rows[0]) {
					fromAbove[row]++
				}
				if column > r.Left {
					fromLeft[column]++
				}
			}
		}
	}
	for _, row := range rows {
		if fromAbove[row] == count(l.grid[row], isFilled) {
			l.grid[row] = nil
		}
		for column := range l.grid[row] {
			if fromLeft[column] == inColumn[column] {
				l.grid[row][column] = ""
			}
		}
	}
}

func (l *layout) clear(r sheet.Range) {
	for row := r.Top; row <= r.Bottom; row++ {
		for column := r.Left; column <= min(r.Right, len(l.grid[row])-1); column++ {
			l.grid[row][column] = ""
		}
	}
}
