package workbench

import (
	"fmt"

	"github.com/tappet-rail/tappet/internal/logic"
)

// CompareReport is an implication checked both ways.
type CompareReport struct {
	Relation string         `json:"relation"` // of A to B: equivalent, stricter, weaker or different
	Forward  *ImpliesReport `json:"a_implies_b"`
	Backward *ImpliesReport `json:"b_implies_a"`

	Document Document `json:"-"`
}

// Equivalent reports whether both admit the same situations.
func (r *CompareReport) Equivalent() bool { return r.Forward.Implies && r.Backward.Implies }

// Compare finds the situations on which two subjects differ.
func (b *Bench) Compare(first, second *Subject) (*CompareReport, error) {
	if err := b.requireMeaning(first, second); err != nil {
		return nil, err
	}
	forward, err := b.sequent(first, second)
	if err != nil {
		return nil, err
	}
	backward, err := b.sequent(second, first)
	if err != nil {
		return nil, err
	}
	outcome := map[[2]bool][2]string{
		{true, true}:   {"equivalent", "A and B are equivalent."},
		{true, false}:  {"stricter", "A is stricter than B."},
		{false, true}:  {"weaker", "A is weaker than B."},
		{false, false}: {"different", "Each admits something that the other refuses."},
	}[[2]bool{forward.Implies, backward.Implies}]
	r := &CompareReport{Relation: outcome[0], Forward: forward, Backward: backward}
	r.Document.say("A: %s", first.Name)
	r.Document.say("B: %s", second.Name)
	r.Document.Sections = append(r.Document.Sections, forward.section("A", "B"), backward.section("B", "A"), Section{Sentence: outcome[1]})
	r.Document.Sections = append(r.Document.Sections, b.legend(forward.attributes)...)
	return r, nil
}

// ClausesReport compares the requirements of one view with each other.
type ClausesReport struct {
	Comparisons []*CompareReport `json:"comparisons"`

	Document Document `json:"-"`
}

// CompareClauses compares each two clauses of a condition, or requirements of a file, that share an attribute.
func (b *Bench) CompareClauses(s *Subject) (*ClausesReport, error) {
	const maxClauses, maxRows = 50, 20_000
	var parts []*Subject
	for _, condition := range s.conditions() {
		for _, clause := range condition.clauses {
			parts = append(parts, conditionOf(s.File, clause.Name))
		}
	}
	if len(parts) < 2 {
		return nil, fmt.Errorf("%s has no two requirements to compare; give a second input", s.Name)
	} else if len(parts) > maxClauses {
		return nil, fmt.Errorf("%w: %s has more than the limit of %d requirements to compare in pairs; name one condition", logic.ErrTooLarge, s.Name, maxClauses)
	}
	r, rows := &ClausesReport{Comparisons: []*CompareReport{}}, 0
	for i, first := range parts {
		for _, second := range parts[i+1:] {
			if !shareAnAttribute(first.attributes, second.attributes) {
				continue
			}
			comparison, err := b.Compare(first, second)
			if err != nil {
				return nil, err
			}
			if rows += len(comparison.Forward.Counterexamples) + len(comparison.Backward.Counterexamples); rows > maxRows {
				return nil, fmt.Errorf("%w: the comparisons have more than the limit of %d rows; compare two requirements at a time", logic.ErrTooLarge, maxRows)
			}
			r.Comparisons = append(r.Comparisons, comparison)
			r.Document.Sections = append(r.Document.Sections, comparison.Document.Sections...)
		}
	}
	r.Document.say("Compared %s of requirements with an attribute in common.", counted(len(r.Comparisons), "pair"))
	return r, nil
}
