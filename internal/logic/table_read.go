package logic

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/sheet"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// IsTable tells a decision table from a condition file: by its content, and by its name where that leaves doubt.
func IsTable(name string, data []byte) bool {
	if sheet.IsWorkbook(data) {
		return true
	}
	if extension := strings.ToLower(filepath.Ext(name)); extension == ".conditions" {
		return false
	} else if extension == ".csv" || extension == ".tsv" || extension == ".xlsx" {
		return true
	}
	text, _ := textfile.Decode(data) // either reader reports the fault
	separated := 0
	for line := range strings.Lines(string(text)) {
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == '#' || strings.HasPrefix(line, "sep="):
		case separated == 0 && statementStart.MatchString(line):
			return false
		case strings.ContainsAny(line, ",;\t"):
			separated++
		}
	}
	return separated > 1
}

// ReadTable reads a decision table from CSV or xlsx. Errors start with name.
// Attributes that the file declares keep their domains and meanings, and the table's others are added to it.
func (f *File) ReadTable(name string, data []byte) (*Table, error) {
	return f.ReadSheet(name, "", data)
}

// tidied returns a copy with single spaces in each cell, and no empty cell at the end of a row.
func tidied(cells [][]string) [][]string {
	grid := make([][]string, len(cells))
	for i, row := range cells {
		for _, cell := range row {
			grid[i] = append(grid[i], strings.Join(strings.Fields(cell), " "))
		}
		for len(grid[i]) > 0 && grid[i][len(grid[i])-1] == "" {
			grid[i] = grid[i][:len(grid[i])-1]
		}
	}
	return grid
}

// TableFromGrid is ReadTable for cells that are already in memory.
func (f *File) TableFromGrid(cells [][]string) (*Table, error) {
	l, err := findLayout(tidied(cells))
	if err != nil {
		return nil, err
	}
	if len(l.rules) > MaxRules || len(l.rules)*len(l.attributes) > maxCells {
		return nil, tooLarge("%d rules of %d cells; the limits are %d rules and %d cells in all", len(l.rules), len(l.attributes), MaxRules, maxCells)
	}
	r := tableReader{l, f, &Table{RulePerRow: l.rulePerRow, Notes: l.notes, layout: l}}
	r.readRuleNames()
	if err := r.readAttributes(); err != nil {
		return nil, err
	}
	return r.table, nil
}

type tableReader struct {
	*layout
	file  *File
	table *Table
}

func (r tableReader) readRuleNames() {
	taken := map[string]bool{}
	for i, rule := range r.rules {
		name := r.at(rule, r.names)
		if name == "" {
			name = fmt.Sprintf("R%d", i+1)
		}
		if taken[name] {
			row, column := r.place(rule, max(r.names, 0))
			r.table.Notes = append(r.table.Notes, fmt.Sprintf("two rules are named %s; the one at %s is told apart by its cell", name, sheet.CellName(row, column)))
			name += "@" + sheet.CellName(row, column)
		}
		taken[name] = true
		r.table.Rules = append(r.table.Rules, Rule{Name: name})
	}
}

// readAttributes takes those marked "then" as the decisions, or else the last.
func (r tableReader) readAttributes() error {
	firstDecision := slices.IndexFunc(r.attributes, r.isDecision)
	if firstDecision < 0 {
		firstDecision = len(r.attributes) - 1
		if before := r.attributes[max(0, firstDecision-1)]; firstDecision > 0 && r.marksOnlyYes(before) && r.marksOnlyYes(r.attributes[firstDecision]) {
			return r.errorAt(r.heads, before, errors.New(`an X marks an action, but only the last is taken for one; label the actions "Actions", or write "then" before each`))
		}
	}
	seen := map[string]bool{}
	for i, line := range r.attributes {
		isDecision := i >= firstDecision
		a, err := r.attribute(line, isDecision)
		if err == nil && seen[Key(a.Name)] {
			err = fmt.Errorf("%s is in the table twice", a.Name)
		}
		if err == nil && i > firstDecision && !r.isDecision(line) {
			err = fmt.Errorf("%s follows a decision: write \"then %s\", or move it before the decisions", a.Name, a.Name)
		}
		if err != nil {
			return r.errorAt(r.heads, line, err)
		}
		seen[Key(a.Name)] = true
		if isDecision {
			r.table.Decisions = append(r.table.Decisions, a)
		} else {
			r.table.Conditions = append(r.table.Conditions, a)
		}
		if err := r.readEntries(a, line, isDecision); err != nil {
			return err
		}
	}
	return nil
}

func (r tableReader) readEntries(a *Attribute, line int, isDecision bool) error {
	known := map[string]Values{}
	onlyYes := isDecision && a.Kind == Boolean && r.marksOnlyYes(line)
	for i, place := range r.rules {
		rule, text := &r.table.Rules[i], r.at(place, line)
		if onlyYes && (text != "" || r.hasEntries(place)) { // a stray word is no rule that decides N everywhere
			text = yesOrNo(text)
		}
		values, done := known[text]
		var err error
		switch {
		case text == "?":
			err = fmt.Errorf("rule %s is still open: replace ? by a value of %s", rule.Name, a.Name)
		case text == "" && isDecision:
			err = fmt.Errorf("rule %s has an empty cell for the action %s", rule.Name, a.Name)
		case text == "" && !r.rulePerRow:
			err = fmt.Errorf("rule %s has an empty cell for %s; write - where it does not matter", rule.Name, a.Name)
		case !done:
			values, err = a.readCell(text)
			known[text] = values
		}
		if err == nil && isDecision && values.size() != 1 {
			err = fmt.Errorf("rule %s must give the action %s one value, not %q", rule.Name, a.Name, text)
		}
		switch {
		case err != nil:
			return r.errorAt(place, line, err)
		case isDecision:
			rule.Then = append(rule.Then, values[0].Low)
		case a.isAll(values):
			rule.When = append(rule.When, nil)
		default:
			rule.When = append(rule.When, values)
		}
	}
	return nil
}

// attribute reads a head such as "Usp", "v: 0..160" or "then In: {b1, none}".
func (r tableReader) attribute(line int, isDecision bool) (*Attribute, error) {
	head := decisionMark.ReplaceAllString(r.at(r.heads, line), "")
	mark := domainMark.FindString(head)
	name := strings.TrimSpace(strings.TrimSuffix(head, mark))
	if plainName.MatchString(name) {
		name = r.file.spelling(name)
	}
	if Key(name) == "" {
		return nil, errors.New("these entries have no attribute's name")
	}
	a := r.file.Attribute(name)
	switch {
	case mark != "":
		var err error
		if a, err = parseDomain(name, mark[1:]); err != nil {
			return nil, err
		}
	case a != nil:
	case r.rulePerRow && (!isDecision || !r.marksOnlyYes(line)):
		a = r.infer(name, line, isDecision)
	default:
		a = NewBoolean(name)
	}
	if isDecision && r.file.Attribute(name) == nil && a.Kind == Boolean {
		return a, nil // the action names a condition, so it is no attribute of the scope
	}
	if r.file.Attribute(name) == nil {
		a.English = r.at(r.meanings, line)
	}
	err := r.file.Declare(a)
	return r.file.Attribute(name), err
}

// spelling turns FWEL(b) into FWELb, as formulas do, but leaves Frei(W1).
func (f *File) spelling(name string) string {
	if _, argument, _ := strings.Cut(name, "("); f.elements[strings.TrimSuffix(argument, ")")] {
		return name
	}
	return Key(name)
}
