package logic

import (
	"slices"

	"github.com/tappet-rail/tappet/internal/logic/bdd"
)

// DNF returns the formula as the disjunction of its table's rules with the action Y.
func (s *Space) DNF(f *Formula, maxTerms int) (*Formula, error) {
	terms, err := s.terms(f, maxTerms)
	return s.disjunction(terms), err
}

func (s *Space) terms(f *Formula, limit int) ([]Cells, error) {
	limit = min(limit, maxCells/(len(s.attributes)+2))
	terms, err := s.Examples(f, limit+1)
	if err == nil && len(terms) > limit {
		return nil, tooLarge("the DNF has more than the limit of %d terms", limit)
	}
	return terms, err
}

func (s *Space) disjunction(terms []Cells) *Formula {
	formulas := make([]*Formula, len(terms))
	for i, cells := range terms {
		formulas[i] = cells.Formula(s.attributes)
	}
	return Or(formulas...)
}

// Simplify returns a DNF from which no term, and no attribute of a term, can be left out.
func (s *Space) Simplify(f *Formula, maxTerms int) (*Formula, error) {
	terms, err := s.terms(f, maxTerms)
	if err != nil {
		return nil, err
	}
	table := s.emptyTable("")
	for _, cells := range terms {
		for i, values := range cells {
			if cells[i] = nil; values != nil && !s.admitsAll(s.compile(f), cells) {
				cells[i] = values
			}
		}
		if !slices.ContainsFunc(table.Rules, func(r Rule) bool { return slices.EqualFunc(r.When, cells, slices.Equal) }) {
			table.add(cells, true)
		}
	}
	if err := s.failure(); err != nil {
		return nil, err
	}
	found, err := table.Check(nil, 1)
	if err != nil {
		return nil, err
	}
	for _, r := range slices.Backward(found.Redundant) {
		table.Rules = slices.Delete(table.Rules, r.Rule, r.Rule+1)
	}
	return table.Formula(), nil
}

func (s *Space) admitsAll(root bdd.Ref, cells Cells) bool {
	passed := map[bdd.Ref]bool{bdd.True: true}
	var from func(r bdd.Ref) bool
	from = func(r bdd.Ref) bool {
		if passed[r] || r == bdd.False || !s.bdd.Spend(1) {
			return passed[r]
		}
		cell := cells[s.tested(r)]
		passed[r] = !slices.ContainsFunc(s.branches(r), func(b branch) bool { return (cell == nil || cell.meets(b.values)) && !from(b.next) })
		return passed[r]
	}
	return from(root)
}

// Standalone writes a formula so that it can be read with nothing else at
// hand: as it is if its attributes are boolean, and else as a condition file that declares them.
func (f *Formula) Standalone(name string) string {
	attributes := f.Attributes()
	if !slices.ContainsFunc(attributes, func(a *Attribute) bool { return a.Kind != Boolean }) {
		return f.String()
	}
	text := ""
	for _, a := range attributes {
		text += "attribute " + quoteName(a.Name) + ": " + a.Domain() + "\n"
	}
	for IndexOf(attributes, name) >= 0 {
		name += "_"
	}
	return text + "requirement " + quoteValue(name) + " = " + f.String()
}
