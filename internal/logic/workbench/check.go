package workbench

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/sheet"
)

// CheckReport says what is wrong with a table, or with the clauses of conditions.
type CheckReport struct {
	Conditions       []string     `json:"conditions"`
	Missing          []string     `json:"missing"`
	Contradictions   []string     `json:"contradictions"`
	Conflicts        []Meeting    `json:"conflicts"` // the rules that cause the contradictions
	Overlaps         []Meeting    `json:"overlaps"`
	Redundant        []Redundancy `json:"redundant"`
	AdmitsImpossible []Admission  `json:"admits_impossible"`
	// Situations that no rule covers, and that rules decide differently.
	MissingSituations      *big.Int `json:"missing_situations"`
	ContradictedSituations *big.Int `json:"contradicted_situations"`
	Truncated              bool     `json:"truncated"` // some list stops at the limit on rows
	Passed                 bool     `json:"passed"`

	Document Document `json:"-"`

	table *logic.Table
	found *logic.Findings
}

// Meeting is rules, or clauses, and the situations that they share.
type Meeting struct {
	Rules []string `json:"rules"`
	When  string   `json:"when"`
}

// Redundancy is a rule, or a clause, that the others make needless.
type Redundancy struct {
	Rule string   `json:"rule"`
	By   []string `json:"by"`
}

// Check looks for missing, contradictory, overlapping and redundant rules, and
// for impossible situations that are admitted. Overlap and redundancy do not fail it.
func (b *Bench) Check(s *Subject) (*CheckReport, error) {
	r := &CheckReport{
		Conditions: []string{}, Missing: []string{}, Contradictions: []string{}, Conflicts: []Meeting{}, Overlaps: []Meeting{},
		Redundant: []Redundancy{}, AdmitsImpossible: []Admission{}, MissingSituations: new(big.Int), ContradictedSituations: new(big.Int),
	}
	const maxPairs = 20_000
	conditions, check := s.conditions(), b.checkClauses
	switch {
	case len(conditions) == 0:
		return nil, s.requireOne()
	case len(conditions)*len(b.impossible) > maxPairs:
		return nil, fmt.Errorf("%s: %w: more than the limit of %d pairs of a condition and an impossible situation; name one condition", s.Name, logic.ErrTooLarge, maxPairs)
	case s.Table != nil:
		check = b.checkTable
	}
	if err := check(s, r); err != nil {
		return nil, fmt.Errorf("%s: %w", s.Name, err)
	}
	for _, condition := range conditions {
		found, err := b.admissions(condition)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", condition.Name, err)
		}
		r.AdmitsImpossible = append(r.AdmitsImpossible, found...)
	}
	r.Passed = len(r.Missing)+len(r.Contradictions) == 0 && (len(r.AdmitsImpossible) == 0 || b.options.SkipImpossible)
	r.describeAdmissions()
	r.Document.Sections = append(r.Document.Sections, b.legend(s.attributes)...)
	return r, nil
}

// Completed returns the table that was checked, with the missing rules added for someone to fill in.
func (r *CheckReport) Completed() (sheet.Sheet, error) {
	if r.table == nil {
		return sheet.Sheet{}, fmt.Errorf("only a table can be completed")
	}
	if r.found.Missing.Truncated {
		return sheet.Sheet{}, fmt.Errorf("%w: more than the limit of %d rules are missing", logic.ErrTooLarge, len(r.Missing))
	}
	return r.table.Completed(r.found.Missing.Cells), nil
}

func (b *Bench) checkTable(s *Subject, r *CheckReport) error {
	t := s.Table
	found, err := t.Check(b.considered(), b.options.MaxRows)
	if err != nil {
		return err
	}
	r.table, r.found, r.Conditions = t, found, logic.Names(t.Conditions)
	r.MissingSituations, r.ContradictedSituations = found.Missing.Situations, found.Contradictions.Situations
	for _, cells := range found.Missing.Cells {
		r.Missing = append(r.Missing, cells.Pattern(t.Conditions))
	}
	for _, cells := range found.Contradictions.Cells {
		r.Contradictions = append(r.Contradictions, cells.Pattern(t.Conditions))
	}
	r.Conflicts, r.Overlaps = meetings(t, found.Conflicts), meetings(t, found.Overlaps)
	for _, redundant := range found.Redundant {
		var by []logic.Rule
		for _, i := range redundant.By {
			by = append(by, t.Rules[i])
		}
		r.Redundant = append(r.Redundant, Redundancy{t.Rules[redundant.Rule].Name, ruleNames(by)})
	}
	r.Truncated = found.Missing.Truncated || found.Contradictions.Truncated || len(r.Conflicts) < found.Conflicts.Total || len(r.Overlaps) < found.Overlaps.Total
	if r.Truncated {
		b.note("%s: some findings are not listed, because of the limit of %d rows", s.Name, b.options.MaxRows)
	}
	for _, note := range found.Notes {
		b.note("%s: %s", s.Name, note)
	}
	r.describeTable(s.Name)
	return nil
}

func meetings(t *logic.Table, pairs logic.Pairs) []Meeting {
	list := []Meeting{}
	for _, p := range pairs.Listed {
		list = append(list, Meeting{[]string{t.Rules[p.First].Name, t.Rules[p.Second].Name}, p.Shared.Pattern(t.Conditions)})
	}
	return list
}

// checkClauses is for formulas, which always have an answer: their faults are to admit nothing, or to say a thing twice.
func (b *Bench) checkClauses(s *Subject, r *CheckReport) error {
	var lists [][]*logic.Attribute
	for _, condition := range s.conditions() {
		lists = append(lists, condition.attributes)
	}
	considered := b.considered()
	space, err := logic.NewSpace(slices.Concat(append(lists, considered.Attributes())...))
	if err != nil {
		return err
	}
	r.Conditions = logic.Names(space.Attributes())
	everywhere := make(logic.Cells, len(r.Conditions)).Pattern(space.Attributes())
	for _, condition := range s.conditions() {
		names, formulas := []string{condition.Name}, []*logic.Formula{condition.formula}
		if len(condition.clauses) > 0 {
			names, formulas = nil, nil
			for _, clause := range condition.clauses {
				names, formulas = append(names, clause.Name), append(formulas, clause.Formula)
			}
		}
		culprits, err := space.Contradicting(considered, formulas)
		if err != nil {
			return err
		}
		if len(culprits) > 0 {
			r.Contradictions, r.ContradictedSituations = []string{everywhere}, space.Size()
			r.Conflicts = append(r.Conflicts, Meeting{pick(names, culprits), everywhere})
		} else if err := r.findRedundantClauses(space, considered, names, formulas); err != nil {
			return err
		}
	}
	r.describeClauses(s.Name)
	return nil
}

// findRedundantClauses drops clauses from the last to the first, so all that it finds can go at once.
func (r *CheckReport) findRedundantClauses(space *logic.Space, considered *logic.Formula, names []string, formulas []*logic.Formula) error {
	kept := slices.Clone(formulas)
	var dropped []int
	for i, formula := range slices.Backward(formulas) {
		kept[i] = logic.And()
		if needed, err := space.Satisfiable(logic.And(considered, logic.Not(formula), logic.And(kept...))); err != nil {
			return err
		} else if needed {
			kept[i] = formula
		} else {
			dropped = append(dropped, i)
		}
	}
	for _, i := range slices.Backward(dropped) {
		by, err := space.Contradicting(logic.And(considered, logic.Not(formulas[i])), kept)
		if err != nil {
			return err
		}
		r.Redundant = append(r.Redundant, Redundancy{names[i], pick(names, by)})
	}
	return nil
}

func pick(names []string, indexes []int) []string {
	picked := []string{}
	for _, i := range indexes {
		picked = append(picked, names[i])
	}
	return picked
}
