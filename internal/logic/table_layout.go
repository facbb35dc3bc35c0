package logic

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/sheet"
)

// layout says where a table stands in a grid, whichever way round it is.
type layout struct {
	grid        [][]string
	rulePerRow  bool
	rules       []int // the row or column of each rule
	attributes  []int // the column or row of each attribute
	heads       int   // where the attributes' names are, counted as rules are
	names       int   // where the rules' names are, counted as attributes are; -1 if nowhere
	meanings    int   // where the attributes' meanings are, counted as rules are; -1 if nowhere
	firstAction int   // where a label says that the actions begin, counted as attributes are; 0 if none does
	notes       []string
	source      sheet.Sheet // its name and separator, if the grid came from a file
}

var errNoTable = errors.New("no decision table found: expected a header of rule names, a row for each condition and the action last, in cells set off by commas, semicolons or tabs")

var (
	ruleName     = regexp.MustCompile(`(?i)^(r|rule|regel)?[ .#]*[0-9]+$`)
	ruleHead     = regexp.MustCompile(`(?i)^(rules?|regeln?|cases?|fall|name|no\.?|nr\.?|id|#)?$`)
	remarkHead   = regexp.MustCompile(`(?i)^(meaning|bedeutung|description|beschreibung|comments?|kommentar|remarks?|bemerkung(en)?|notes?)$`)
	decisionMark = regexp.MustCompile(`(?i)^(then\s+|dann\s+|=>\s*|→\s*|⇒\s*)`)
	domainMark   = regexp.MustCompile(`:\s*(\{.*|[-−]?[0-9]+\s*\.\..*|boolean)$`)
)

func isAny(cell string) bool {
	return cell != "" && (cell == "*" || strings.Trim(cell, "-‐‑‒–—−") == "")
}

func isEntry(cell string) bool {
	_, isBoolean := readBoolean(cell)
	return isBoolean || isAny(cell)
}

func (l *layout) cell(row, column int) string {
	if row < 0 || column < 0 || column >= len(l.grid[row]) {
		return ""
	}
	return l.grid[row][column]
}

func (l *layout) column(column int, rows []int) []string {
	cells := make([]string, len(rows))
	for i, row := range rows {
		cells[i] = l.cell(row, column)
	}
	return cells
}

func (l *layout) place(rule, attribute int) (row, column int) {
	if l.rulePerRow {
		return rule, attribute
	}
	return attribute, rule
}

func (l *layout) at(rule, attribute int) string { return l.cell(l.place(rule, attribute)) }

func (l *layout) errorAt(rule, attribute int, err error) error {
	return fmt.Errorf("cell %s: %w", sheet.CellName(l.place(rule, attribute)), err)
}

func count(cells []string, test func(string) bool) (n int) {
	for _, cell := range cells {
		if test(cell) {
			n++
		}
	}
	return n
}

func isFilled(cell string) bool { return cell != "" }

func mostly(cells []string, test func(string) bool) bool {
	return 2*count(cells, test) > count(cells, isFilled)
}

func findLayout(grid [][]string) (*layout, error) {
	l := &layout{grid: grid, meanings: -1}
	rows := l.tableRows()
	if len(rows) < 2 {
		return nil, errNoTable
	}
	header, body := rows[0], rows[1:]
	var used []bool
	for _, row := range rows {
		used = append(used, make([]bool, max(0, len(grid[row])-len(used)))...)
		for column, cell := range grid[row] {
			used[column] = used[column] || cell != ""
		}
	}
	var columns []int
	remarks := -1
	for column := range used {
		if remarkHead.MatchString(l.cell(header, column)) && len(columns) > 0 && !mostly(l.column(column, body), isEntry) {
			remarks = column
		} else if used[column] {
			columns = append(columns, column)
		}
	}
	if len(columns) < 2 {
		return nil, errNoTable
	}
	columns = l.withoutLabelColumn(columns, header, body)
	var top []string
	for _, column := range columns[1:] {
		top = append(top, l.cell(header, column))
	}
	side, corner := l.column(columns[0], body), l.cell(header, columns[0])
	switch l.rulePerRow = hasRulePerRow(top, side); {
	case !l.rulePerRow && mostly(top, isEntry) && !slices.Equal(top, []string{"1"}):
		return nil, fmt.Errorf("row %d holds entries, but a header of rule names must come first", header+1)
	case !l.rulePerRow:
		l.rules, l.attributes, l.heads, l.names, l.meanings = columns[1:], body, columns[0], header, remarks
	case ruleHead.MatchString(corner), mostly(side, isNumberedRule) && !domainMark.MatchString(corner):
		l.rules, l.attributes, l.heads, l.names = body, columns[1:], header, columns[0]
	default:
		l.rules, l.attributes, l.heads, l.names = body, columns, header, -1
	}
	if l.rulePerRow {
		l.firstAction = l.actionsColumn(header)
	}
	return l, nil
}

// isDecision reports whether an attribute is marked "then", or stands under a label such as "Actions".
func (l *layout) isDecision(attribute int) bool {
	return decisionMark.MatchString(l.at(l.heads, attribute)) || l.underActionsLabel(attribute)
}

func (l *layout) underActionsLabel(attribute int) bool {
	return l.firstAction > l.names+1 && attribute >= l.firstAction
}

func isMarked(head string) bool {
	return decisionMark.MatchString(head) || domainMark.MatchString(head)
}

// hasRulePerRow tells the layout by the header and the first column, each without the corner.
func hasRulePerRow(top, side []string) bool {
	switch {
	case slices.ContainsFunc(top, isMarked):
		return true
	case slices.ContainsFunc(side, isMarked), mostly(top, ruleName.MatchString):
		return false
	}
	return mostly(side, ruleName.MatchString) || mostly(side, isEntry)
}

// tableRows returns the header and the rows under it, without titles, empty rows and remarks.
func (l *layout) tableRows() []int {
	var rows, widths []int
	for i, row := range l.grid {
		first := slices.IndexFunc(row, isFilled)
		if first < 0 || strings.HasPrefix(row[first], "# ") {
			continue
		}
		if isLabelRow(row, len(widths) > 1) && slices.ContainsFunc(l.grid[i+1:], func(below []string) bool { return len(below) > 0 }) {
			if actionsLabel.MatchString(row[first]) {
				l.firstAction = i + 1
			}
			continue
		}
		rows = append(rows, i)
		if count(row, isFilled) > 1 {
			widths = append(widths, len(row))
		}
	}
	if len(widths) == 0 {
		return nil
	}
	slices.Sort(widths)
	rows = l.withoutTitle(rows, widths[len(widths)/2])
	for len(rows) > 1 && l.isFootnote(rows[len(rows)-1]) {
		l.notes = append(l.notes, fmt.Sprintf("row %d is taken as a remark under the table", rows[len(rows)-1]+1))
		rows = rows[:len(rows)-1]
	}
	return rows
}

// withoutTitle drops the rows above the header.
func (l *layout) withoutTitle(rows []int, width int) []int {
	for len(rows) > 1 && isTitle(l.grid[rows[0]], l.grid[rows[1]], width) {
		rows = rows[1:]
	}
	return rows
}

// isTitle judges a row by its cells after the first, and by the row under it.
func isTitle(row, next []string, width int) bool {
	cells, nextCells := row[1:], next[1:]
	filled := count(cells, isFilled)
	switch {
	case filled == 0, labelsHeader(row, next):
		return true
	case mostly(cells, isNumberedRule), mostly(cells, isEntry) && (filled > 1 || width == 2):
		return false // a header, or entries that must not be lost
	case filled == 1 && width > 2, 2*filled < width-1, mostly(nextCells, isNumberedRule):
		return true
	}
	return len(row) < width && count(nextCells, isFilled) > filled && !mostly(nextCells, isEntry)
}

func isNumberedRule(cell string) bool { return ruleName.MatchString(cell) && cell[0] > '9' }

// isFootnote holds for a lone sentence after an empty row. A lone name could be an action left empty.
func (l *layout) isFootnote(row int) bool {
	cells := l.grid[row]
	return count(cells, isFilled) == 1 && count(l.grid[row-1], isFilled) <= 1 &&
		len(strings.Fields(cells[len(cells)-1])) > 2 && !decisionMark.MatchString(cells[len(cells)-1])
}
