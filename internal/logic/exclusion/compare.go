package exclusion

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/tappet-rail/tappet/internal/logic"
)

// Comparison counts the acceptable states in which a decision table and an exclusion system agree or differ.
type Comparison struct {
	Acceptable       *big.Int `json:"acceptable"`
	TableDecides     *big.Int `json:"table_decides"`
	TableAmbiguous   *big.Int `json:"table_ambiguous"` // it gives two different decisions
	TableExcluded    *big.Int `json:"table_excluded"`  // it gives one that the rules strike out, or do not list
	ExclusionPermits *big.Int `json:"exclusion_permits"`
	ExclusionSeveral *big.Int `json:"exclusion_permits_several"`
	OnlyExclusion    *big.Int `json:"only_exclusion_decides"`

	// Each example is a state as NAME=VALUE words, if there is such a state.
	AmbiguousExample []string `json:"ambiguous_example,omitempty"`
	ExcludedExample  []string `json:"excluded_example,omitempty"`
	Notes            []string `json:"notes,omitempty"` // what the table's reader had to assume
}

// Compare holds the system against a table in CSV or xlsx, on the states in which no condition of never holds.
// It counts on BDDs, so the number of states does not matter.
func (s *System) Compare(source string, data []byte, never []Condition) (*Comparison, error) {
	t, err := s.translate()
	if err != nil {
		return nil, err
	}
	table, err := t.file.ReadTable(source, data)
	if err != nil {
		return nil, err
	}
	permitted := t.permitted()
	given, excluded, err := t.tableDecisions(table, permitted)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	space, err := logic.NewSpace(t.file.Attributes[:len(s.Attributes)])
	if err != nil {
		return nil, err
	}
	acceptable := logic.Not(t.anyOf(never))
	count := func(states *logic.Formula) *big.Int {
		n, failure := space.Count(logic.And(acceptable, states))
		err = cmp.Or(err, failure)
		return n
	}
	example := func(states *logic.Formula) []string {
		found, failure := space.Examples(logic.And(acceptable, states), 1)
		if err = cmp.Or(err, failure); len(found) == 0 {
			return nil
		}
		return t.words(found[0])
	}
	decides, ambiguous := oneAndSeveral(given)
	permits, several := oneAndSeveral(permitted)
	comparison := &Comparison{
		Acceptable: count(acceptable), TableDecides: count(decides), TableAmbiguous: count(ambiguous), TableExcluded: count(excluded),
		ExclusionPermits: count(permits), ExclusionSeveral: count(several), OnlyExclusion: count(logic.And(permits, logic.Not(decides))),
		AmbiguousExample: example(ambiguous), ExcludedExample: example(excluded), Notes: table.Notes,
	}
	return comparison, err
}

// oneAndSeveral gives the states in which at least one of the formulas holds, and those in which at least two do.
func oneAndSeveral(formulas []*logic.Formula) (one, several *logic.Formula) {
	one, several = logic.Or(), logic.Or()
	for _, f := range formulas {
		one, several = logic.Or(one, f), logic.Or(several, logic.And(one, f))
	}
	return one, several
}

// translation is a system in the terms of package logic. The value at place i of an attribute is Min+i there.
type translation struct {
	system     *System
	file       *logic.File
	attributes map[*Attribute]*logic.Attribute
}

func (s *System) translate() (*translation, error) {
	t := &translation{s, logic.NewFile(), map[*Attribute]*logic.Attribute{}}
	for _, attribute := range s.Attributes {
		if other := t.file.Attribute(attribute.Name); other != nil {
			return nil, fmt.Errorf("a table cannot tell the attributes %q and %q apart", other.Name, attribute.Name)
		}
		t.attributes[attribute] = domainOf(attribute)
		if err := t.file.Declare(t.attributes[attribute]); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// domainOf makes a run of whole numbers an integer attribute, so that a table may compare it by size.
func domainOf(a *Attribute) *logic.Attribute {
	first, _ := strconv.Atoi(a.Values[0])
	for i, value := range a.Values {
		if value != strconv.Itoa(first+i) {
			return logic.NewEnumerated(a.Name, a.Values...)
		}
	}
	return logic.NewInteger(a.Name, int64(first), int64(first+len(a.Values)-1))
}

func (t *translation) anyOf(conditions []Condition) *logic.Formula {
	var clauses []*logic.Formula
	for _, clause := range slices.Concat(conditions...) {
		var terms []*logic.Formula
		for _, term := range clause {
			terms = append(terms, t.term(term))
		}
		clauses = append(clauses, logic.And(terms...))
	}
	return logic.Or(clauses...)
}

func (t *translation) term(term Term) *logic.Formula {
	attribute := t.attributes[term.Attribute]
	var each []*logic.Formula
	for _, value := range term.Values {
		each = append(each, logic.In(attribute, logic.Only(attribute.Min+int64(slices.Index(term.Attribute.Values, value)))))
	}
	if term.Negated {
		return logic.Not(logic.Or(each...))
	}
	return logic.Or(each...)
}

// permitted gives, for each decision, the states in which no rule strikes it out.
func (t *translation) permitted() []*logic.Formula {
	index := indexDecisions(t.system.Decisions)
	struck := make([][]*logic.Formula, len(t.system.Decisions))
	for _, rule := range t.system.Rules {
		holds := t.anyOf([]Condition{rule.When})
		for _, i := range index.matching(rule.Strikes...) {
			struck[i] = append(struck[i], holds)
		}
	}
	permitted := make([]*logic.Formula, len(struck))
	for i, by := range struck {
		permitted[i] = logic.Not(logic.Or(by...))
	}
	return permitted
}

// words completes a set of states to one state.
func (t *translation) words(cells logic.Cells) []string {
	var words []string
	for i, attribute := range t.system.Attributes {
		place := int64(0)
		if cells[i] != nil {
			place = cells[i][0].Low - t.attributes[attribute].Min
		}
		words = append(words, attribute.Name+"="+attribute.Values[place])
	}
	return words
}
