package workbench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic"
)

// Subject is an input that has been read.
type Subject struct {
	Name   string
	Action string       // what its table calls the result
	Table  *logic.Table // if it is a table
	File   *logic.File  // if it comes from a condition file

	formula    *logic.Formula // nil for a whole file with several conditions
	attributes []*logic.Attribute
	clauses    []*logic.Requirement
	whole      bool         // the input named no part of its file
	own        *logic.Space // over its own attributes, which numbers its rules
}

// conditionOf returns nil if the file has no such condition.
func conditionOf(file *logic.File, name string) *Subject {
	formula := file.Formula(name)
	if formula == nil {
		return nil
	}
	s := &Subject{Name: name, Action: name, File: file, formula: formula, attributes: formula.Attributes(), clauses: file.Clauses(name)}
	if s.clauses[0].Number == name {
		s.Action = s.clauses[0].Name
	}
	return s
}

func tableSubject(name string, table *logic.Table) *Subject {
	s := &Subject{Name: name, Action: table.Decisions[0].Name, Table: table, formula: table.Formula(), attributes: table.Conditions}
	if !table.IsYesNo() {
		s.Action, s.attributes = "Result", slices.Concat(table.Conditions, table.Decisions)
	}
	return s
}

// conditions returns the subject, or each condition of a whole file.
func (s *Subject) conditions() []*Subject {
	if s.formula != nil {
		return []*Subject{s}
	}
	var all []*Subject
	for _, name := range s.File.Conditions() {
		all = append(all, conditionOf(s.File, name))
	}
	return all
}

// requireOne refuses a whole file that does not hold exactly one condition.
func (s *Subject) requireOne() error {
	if s.formula != nil {
		return nil
	}
	names := s.File.Conditions()
	if len(names) == 0 {
		return fmt.Errorf("%s has no requirement with a formula", s.Name)
	}
	return fmt.Errorf("%s has several conditions; name one, as in %s:%s\n  %s", s.Name, s.Name, names[0], strings.Join(names, "\n  "))
}

// requireMeaning is requireOne, and also refuses a table that both admits and refuses a situation.
func (b *Bench) requireMeaning(subjects ...*Subject) error {
	for _, s := range subjects {
		if err := s.requireOne(); err != nil {
			return err
		}
		if s.Table == nil || !s.Table.IsYesNo() {
			continue
		}
		found, err := s.Table.Check(b.considered(), 1)
		if err != nil {
			return fmt.Errorf("%s: %w", s.Name, err)
		}
		if rules := s.Table.Rules; found.Conflicts.Total > 0 {
			pair := found.Conflicts.Listed[0]
			return fmt.Errorf("%s has no one meaning: %s and %s contradict each other on %s; check it and mend it first",
				s.Name, rules[pair.First].Name, rules[pair.Second].Name, pair.Shared.Describe(s.Table.Conditions))
		}
		if len(found.Missing.Cells) > 0 {
			b.note("%s is incomplete: a situation without a rule, such as %s, counts as refused", s.Name, found.Missing.Cells[0].Describe(s.Table.Conditions))
		}
	}
	return nil
}

// rulesMeeting returns the rules that share a situation with the cells, read at the
// given places: a table's own rules, or those of a formula's decision table.
func (s *Subject) rulesMeeting(cells logic.Cells, places []int, limit int) ([]logic.Rule, error) {
	own := make(logic.Cells, len(s.attributes))
	for i, place := range places {
		own[i] = cells[place]
	}
	if s.Table == nil {
		var err error
		if s.own == nil {
			if s.own, err = logic.NewSpace(s.attributes); err != nil {
				return nil, err
			}
		}
		return s.own.RulesMeeting(s.formula, own, limit)
	}
	var rules []logic.Rule
	for _, r := range s.Table.Rules {
		meets := r.When.Meets(own)
		for i, values := range own[len(r.When):] {
			meets = meets && (values == nil || values.Has(r.Then[i]))
		}
		if meets && len(rules) < limit {
			rules = append(rules, r)
		}
	}
	return rules, nil
}

// placesIn returns where each of the subject's attributes is in a space that has them all.
func (s *Subject) placesIn(space *logic.Space) []int {
	byKey := map[string]int{}
	for i, a := range space.Attributes() {
		byKey[logic.Key(a.Name)] = i
	}
	places := make([]int, len(s.attributes))
	for i, a := range s.attributes {
		places[i] = byKey[logic.Key(a.Name)]
	}
	return places
}

// failedClauses names the clauses that refuse all the situations, or else those
// that refuse some. It names none unless there are several to tell apart.
func (s *Subject) failedClauses(space *logic.Space, situations *logic.Formula) ([]string, error) {
	if len(s.clauses) < 2 {
		return nil, nil
	}
	var wholly, partly []string
	for _, clause := range s.clauses {
		fails, failsErr := space.Satisfiable(logic.And(situations, logic.Not(clause.Formula)))
		holds, holdsErr := space.Satisfiable(logic.And(situations, clause.Formula))
		switch {
		case failsErr != nil || holdsErr != nil:
			return nil, cmp.Or(failsErr, holdsErr)
		case !holds:
			wholly = append(wholly, clause.Name)
		case fails:
			partly = append(partly, clause.Name)
		}
	}
	if wholly != nil {
		return wholly, nil
	}
	return partly, nil
}

func shareAnAttribute(a, b []*logic.Attribute) bool {
	keys := map[string]bool{}
	for _, attribute := range a {
		keys[logic.Key(attribute.Name)] = true
	}
	return slices.ContainsFunc(b, func(attribute *logic.Attribute) bool { return keys[logic.Key(attribute.Name)] })
}
