package logic

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/sheet"
)

// The labels with which people set a table's conditions off from its actions.
const (
	conditionWords = `conditions?|bedingung(en)?|if|wenn|inputs`
	actionWords    = `actions?|aktion(en)?|then|dann|decisions|entscheidungen|outputs`
)

var (
	sectionLabel = regexp.MustCompile(`(?i)^(` + conditionWords + `|` + actionWords + `):?$`)
	actionsLabel = regexp.MustCompile(`(?i)^(` + actionWords + `):?$`)
	groupHead    = regexp.MustCompile(`(?i)^(group|gruppe|category|kategorie)?$`)
)

// isLabelRow tells a row with "Actions" alone, or with the rules' names once more after it.
func isLabelRow(row []string, belowHeader bool) bool {
	first := slices.IndexFunc(row, isFilled)
	rest := row[first+1:]
	return sectionLabel.MatchString(row[first]) &&
		(len(rest) == 0 || belowHeader && actionsLabel.MatchString(row[first]) && mostly(rest, isNumberedRule))
}

// labelsHeader tells a row such as ",Conditions,,,Actions" from the header under it.
func labelsHeader(row, next []string) bool {
	labels := count(row, sectionLabel.MatchString)
	return labels > 1 && count(row, isFilled)-labels <= 1 && !mostly(next, isEntry) &&
		!isNumberedRule(next[slices.IndexFunc(next, isFilled)]) && count(row, isFilled) <= count(next, isFilled)
}

// actionsColumn is where a label above the header says that the actions begin; 0 if none does.
func (l *layout) actionsColumn(header int) int {
	if header == 0 {
		return 0
	}
	return max(0, slices.IndexFunc(l.grid[header-1], actionsLabel.MatchString))
}

// withoutLabelColumn drops a first column that only groups the rows, and takes from it where the actions begin.
func (l *layout) withoutLabelColumn(columns []int, header int, body []int) []int {
	if len(columns) < 3 {
		return columns
	}
	labels, names := l.column(columns[0], body), l.column(columns[1], body)
	if count(names, isFilled) < len(names) || slices.ContainsFunc(labels, isEntry) {
		return columns
	}
	var top []string
	for _, column := range columns[2:] {
		top = append(top, l.cell(header, column))
	}
	sections := slices.ContainsFunc(labels, sectionLabel.MatchString)
	groups := slices.Contains(labels, "") || len(slices.Compact(slices.Clone(labels))) < len(labels)
	ofAttributes := !slices.ContainsFunc(names, isEntry) && (sections || groups && mostly(top, ruleName.MatchString))
	ofRules := groups && mostly(names, isNumberedRule) && groupHead.MatchString(l.cell(header, columns[0]))
	if !ofAttributes && !ofRules {
		return columns
	}
	if first := slices.IndexFunc(labels, actionsLabel.MatchString); first >= 0 && ofAttributes {
		l.firstAction = body[first]
	}
	if count(labels, sectionLabel.MatchString) < count(labels, isFilled) {
		l.notes = append(l.notes, fmt.Sprintf("column %s is taken as labels of groups", strings.TrimSuffix(sheet.CellName(0, columns[0]), "1")))
	}
	return columns[1:]
}

func isTick(cell string) bool {
	return slices.Contains([]string{"X", "x", "×", "✓", "✔", "✗", "✘"}, cell)
}

// entries returns an attribute's cell of each rule.
func (l *layout) entries(attribute int) []string {
	cells := make([]string, len(l.rules))
	for i, rule := range l.rules {
		cells[i] = l.at(rule, attribute)
	}
	return cells
}

func (l *layout) hasEntries(rule int) bool {
	return slices.ContainsFunc(l.attributes, func(attribute int) bool { return l.at(rule, attribute) != "" })
}

// marksOnlyYes tells an action that is marked where it is taken, and blank or a dash elsewhere.
// In a row of Y and N, a blank is a cell that was forgotten.
func (l *layout) marksOnlyYes(attribute int) bool {
	cells := l.entries(attribute)
	isNo := func(cell string) bool { value, ok := readBoolean(cell); return ok && value == 0 }
	if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" && cell != "?" && !isEntry(cell) && !isTick(cell) }) {
		return false
	}
	return slices.ContainsFunc(cells, isTick) || l.underActionsLabel(attribute) && !slices.ContainsFunc(cells, isNo)
}

// yesOrNo spells an entry of an action that marksOnlyYes.
func yesOrNo(cell string) string {
	switch {
	case isTick(cell):
		return "Y"
	case cell == "" || isAny(cell) && cell != "*":
		return "N"
	}
	return cell
}
