package logic

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/internal/sheet"
)

// Language chooses the meanings that a table prints; "" prints none.
type Language string

// The languages of meanings.
const (
	English Language = "en"
	German  Language = "de"
)

// Meaning returns the attribute's meaning, in the other language if it lacks this one.
func (a *Attribute) Meaning(language Language) string {
	if language == German {
		return cmp.Or(a.German, a.English)
	}
	return cmp.Or(a.English, a.German)
}

// Grid returns the table as cells that TableFromGrid reads back. Meanings need the thesis's layout, so they force it.
func (t *Table) Grid(meanings Language) [][]string {
	rulePerRow := t.RulePerRow && meanings == ""
	heads := []string{""}
	remarks := []string{map[Language]string{English: "Meaning", German: "Bedeutung"}[meanings]}
	// Without marks the layout is told by names such as R1, which attributes can have too.
	marked := !t.IsYesNo() || rulePerRow || slices.ContainsFunc(t.Rules, func(r Rule) bool { return !ruleName.MatchString(r.Name) })
	for i, a := range slices.Concat(t.Conditions, t.Decisions) {
		head := a.Name
		if a.Kind != Boolean {
			head += ": " + a.Domain()
		}
		if i >= len(t.Conditions) && marked {
			head = "then " + head
		}
		heads, remarks = append(heads, head), append(remarks, a.Meaning(meanings))
	}
	grid := [][]string{heads}
	for _, r := range t.Rules {
		grid = append(grid, t.entries(r))
	}
	if rulePerRow {
		return grid
	}
	if meanings != "" {
		grid = append(grid, remarks)
	}
	transposed := make([][]string, len(heads))
	for _, row := range grid {
		for i, cell := range row {
			transposed[i] = append(transposed[i], cell)
		}
	}
	return transposed
}

// entries returns a rule's name and cells. A decision that it lacks is "?".
func (t *Table) entries(r Rule) []string {
	cells := []string{r.Name}
	for i, a := range t.Conditions {
		cells = append(cells, a.Cell(r.When[i]))
	}
	for i, a := range t.Decisions {
		if r.Then == nil {
			cells = append(cells, "?")
		} else {
			cells = append(cells, a.Cell(Only(r.Then[i])))
		}
	}
	return cells
}

// Completed is GridWith as a sheet with the name and the separator that the table was read with.
func (t *Table) Completed(missing []Cells) sheet.Sheet {
	var s sheet.Sheet
	if t.layout != nil {
		s = t.layout.source
	}
	s.Rows = t.GridWith(missing)
	return s
}

// GridWith returns the table's cells with more rules after its last, their
// decisions "?". A table that was read keeps its title, remarks and spelling.
func (t *Table) GridWith(missing []Cells) [][]string {
	taken := map[string]bool{}
	for _, r := range t.Rules {
		taken[r.Name] = true
	}
	var added []Rule
	for n := len(t.Rules) + 1; len(added) < len(missing); n++ {
		if name := fmt.Sprintf("R%d", n); !taken[name] {
			added = append(added, Rule{Name: name, When: missing[len(added)]})
		}
	}
	l := t.layout
	if l == nil {
		longer := *t
		longer.Rules = slices.Concat(t.Rules, added)
		return longer.Grid("")
	}
	lines, after := append([]int{l.names}, l.attributes...), l.rules[len(l.rules)-1]+1
	grid := slices.Clone(l.grid)
	if l.rulePerRow {
		grid = slices.Insert(grid, after, make([][]string, len(added))...)
	} else {
		for _, row := range lines {
			grid[row] = slices.Insert(paddedTo(grid[row], after), after, make([]string, len(added))...)
		}
	}
	for i, r := range added {
		for j, cell := range t.entries(r) {
			if row, column := l.place(after+i, lines[j]); lines[j] >= 0 {
				if column >= len(grid[row]) {
					grid[row] = append(grid[row], make([]string, column+1-len(grid[row]))...)
				}
				grid[row][column] = cell
			}
		}
	}
	return grid
}

// paddedTo returns a copy of the row with at least n cells.
func paddedTo(row []string, n int) []string {
	return slices.Concat(row, make([]string, max(0, n-len(row))))
}
