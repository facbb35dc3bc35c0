package logic

import (
	"fmt"
	"slices"

	"pgregory.net/rapid"
)

// The oracle of the property tests: situations are listed one by one, and
// formulas are Go functions that are made beside their text.

type situation map[string]int64

func (s situation) value(a *Attribute) int64 { return s[Key(a.Name)] }

func everySituation(attributes []*Attribute) []situation {
	all := []situation{{}}
	for _, a := range attributes {
		var longer []situation
		for _, s := range all {
			for i := range a.Max - a.Min + 1 {
				next := situation{Key(a.Name): a.Min + i}
				if a.Kind == Boolean {
					next[Key(a.Name)] = 1 - i
				}
				for name, value := range s {
					next[name] = value
				}
				longer = append(longer, next)
			}
		}
		all = longer
	}
	return all
}

func (s situation) isIn(cells Cells, attributes []*Attribute) bool {
	for i, a := range attributes {
		if cells[i] != nil && !cells[i].Has(s.value(a)) {
			return false
		}
	}
	return true
}

func drawAttributes(t *rapid.T) []*Attribute {
	attributes := []*Attribute{NewBoolean("A"), NewBoolean("R1"), NewBoolean("Süd 1"), NewBoolean("D"), NewBoolean("E")}
	if rapid.Bool().Draw(t, "generalised") {
		low := rapid.Int64Range(-3, 2).Draw(t, "low")
		attributes[3] = NewInteger("v", low, low+rapid.Int64Range(0, 6).Draw(t, "width"))
		attributes[4] = NewEnumerated("JT", []string{"b", "n", "way free", "in", "-"}[:rapid.IntRange(1, 5).Draw(t, "values")]...)
	}
	return rapid.Permutation(attributes).Draw(t, "order")
}

func scopeOf(attributes []*Attribute) *File {
	file := NewFile()
	for _, a := range attributes {
		if err := file.Declare(a); err != nil {
			panic(err)
		}
	}
	return file
}

type predicate func(situation) bool

func drawText(t *rapid.T, attributes []*Attribute, depth int) (string, predicate) {
	spelling := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "spelling") }
	shape := rapid.IntRange(0, 7).Draw(t, "shape")
	if depth == 0 || shape == 0 {
		a := rapid.SampledFrom(attributes).Draw(t, "attribute")
		name, n := quoteName(a.Name), rapid.Int64Range(a.Min, a.Max).Draw(t, "value")
		if a.Kind == Boolean {
			return name, func(s situation) bool { return s.value(a) == 1 }
		}
		relation := spelling("=", "!=")
		if a.Kind == Integer {
			relation = spelling("=", "!=", "<", "<=", ">", ">=")
		}
		return fmt.Sprintf("%s %s %s", name, relation, quoteValue(a.Spell(n))), func(s situation) bool {
			v := s.value(a)
			return map[string]bool{"=": v == n, "!=": v != n, "<": v < n, "<=": v <= n, ">": v > n, ">=": v >= n}[relation]
		}
	}
	left, p := drawText(t, attributes, depth-1)
	if shape == 1 {
		return spelling("~", "¬", "∼") + left, func(s situation) bool { return !p(s) }
	}
	right, q := drawText(t, attributes, depth-1)
	joined := func(choices ...string) string { return "(" + left + spelling(choices...) + right + ")" }
	switch shape {
	case 2, 3:
		return joined("&", " ∧ "), func(s situation) bool { return p(s) && q(s) }
	case 4, 5:
		return joined(" | ", "∨"), func(s situation) bool { return p(s) || q(s) }
	case 6:
		return joined("=>", " → "), func(s situation) bool { return !p(s) || q(s) }
	}
	return joined(" <=> ", "↔"), func(s situation) bool { return p(s) == q(s) }
}

func drawFormula(t *rapid.T, attributes []*Attribute) (*Formula, predicate) {
	text, holds := drawText(t, attributes, 4)
	return must(scopeOf(attributes).Parse(text)), holds
}

func drawCells(t *rapid.T, attributes []*Attribute) Cells {
	cells := make(Cells, len(attributes))
	for i, a := range attributes {
		var values Values
		for _, v := range rapid.SliceOfN(rapid.Int64Range(a.Min, a.Max), 0, 3).Draw(t, "values") {
			values = append(values, Range{v, v})
		}
		if values = values.normalised(); len(values) > 0 && !a.isAll(values) {
			cells[i] = values
		}
	}
	return cells
}

// drawTable makes tables on both sides of smallTable.
func drawTable(t *rapid.T, attributes []*Attribute) *Table {
	table := &Table{Conditions: attributes, Decisions: []*Attribute{NewBoolean("Go")}, RulePerRow: rapid.Bool().Draw(t, "rows")}
	if rapid.Bool().Draw(t, "two decisions") {
		table.Decisions = append(table.Decisions, NewEnumerated("Out", "left", "right", "none"))
	}
	for i := range rapid.SampledFrom([]int{1, 2, 3, 5, 9, 20, smallTable + 5}).Draw(t, "rules") {
		rule := Rule{Name: fmt.Sprintf("R%d", i+1), When: drawCells(t, attributes)}
		for _, a := range table.Decisions {
			rule.Then = append(rule.Then, rapid.Int64Range(a.Min, a.Max).Draw(t, "decision"))
		}
		table.Rules = append(table.Rules, rule)
	}
	return table
}

// decisions returns the distinct decisions of the rules that cover a situation.
func decisions(table *Table, rules []Rule, s situation) []string {
	var found []string
	for _, r := range rules {
		if s.isIn(r.When, table.Conditions) {
			found = append(found, table.Decision(r))
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
