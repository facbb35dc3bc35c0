// Package exclusion chooses by striking out. It starts from all decisions, each
// rule whose condition holds strikes some out, and what remains is permitted.
//
// A [System] comes from a .rules file or from a station's routes. A [Chooser]
// runs it on the engine, and [Compare] holds it against a decision table.
package exclusion

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// System is a set of exclusion rules.
type System struct {
	Attributes []*Attribute
	Columns    []string // the parts of a decision, such as In and Out
	Decisions  []Decision
	Rules      []*Rule
	// Never describes the states that are not acceptable. It strikes nothing out.
	Never []Condition
}

// Attribute is something that conditions ask about, with the values that it can have.
type Attribute struct {
	Name   string
	Values []string
}

// Decision has a value for each column.
type Decision []string

// Pattern is a decision in which some values may be Any.
type Pattern []string

// Any is * in a pattern. No name is empty, so it is none.
const Any = ""

// Rule strikes out the decisions that match one of its patterns while its condition holds.
type Rule struct {
	Name    string
	When    Condition
	Strikes []Pattern
}

// Condition holds if one of its clauses does.
type Condition []Clause

// Clause holds if all its terms do.
type Clause []Term

// Term holds if its attribute has one of the values or, if Negated, none of them.
type Term struct {
	Attribute *Attribute
	Values    []string
	Negated   bool
}

// Admits tells whether the term holds for a value.
func (t Term) Admits(value string) bool { return slices.Contains(t.Values, value) != t.Negated }

// Matches tells whether the pattern stands for the decision.
func (p Pattern) Matches(d Decision) bool {
	return slices.EqualFunc(p, d, func(wanted, value string) bool { return wanted == Any || wanted == value })
}

// State gives attributes their values. One that it lacks is undefined.
type State map[*Attribute]string

// Holds tells whether the condition holds whatever the undefined attributes are, judging clause by clause.
func (c Condition) Holds(state State) bool {
	fails := func(t Term) bool {
		value, defined := state[t.Attribute]
		return !defined || !t.Admits(value)
	}
	return slices.ContainsFunc(c, func(clause Clause) bool { return !slices.ContainsFunc(clause, fails) })
}

// ParseState reads words of the form NAME=VALUE.
func (s *System) ParseState(words []string) (State, error) {
	state := State{}
	for _, word := range words {
		attribute, value, err := s.assignment(word)
		if err != nil {
			return nil, err
		}
		if before, twice := state[attribute]; twice && before != value {
			return nil, fmt.Errorf("%s is given as both %q and %q", attribute.Name, before, value)
		}
		state[attribute] = value
	}
	return state, nil
}

// Complete gives a value to every undefined attribute that can take it.
func (s *System) Complete(state State, value string) error {
	taken := false
	for _, attribute := range s.Attributes {
		if slices.Contains(attribute.Values, value) {
			taken, state[attribute] = true, cmp.Or(state[attribute], value)
		}
	}
	if !taken {
		return fmt.Errorf("no attribute takes the value %q", value)
	}
	return nil
}

func (s *System) assignment(word string) (*Attribute, string, error) {
	for _, attribute := range s.Attributes { // by prefix, since a name may itself contain =
		if value, found := strings.CutPrefix(word, attribute.Name+"="); found {
			return attribute, value, attribute.check(value)
		}
	}
	name, _, found := strings.Cut(word, "=")
	if !found {
		return nil, "", fmt.Errorf("%q is not of the form NAME=VALUE", word)
	}
	return nil, "", s.unknownAttribute(name)
}

func (s *System) unknownAttribute(name string) error {
	names := make([]string, len(s.Attributes))
	for i, attribute := range s.Attributes {
		names[i] = attribute.Name
	}
	return fmt.Errorf("unknown attribute %q%s", name, textfile.Suggest(name, names))
}

func (a *Attribute) check(value string) error {
	const longestList = 12
	switch {
	case slices.Contains(a.Values, value):
		return nil
	case len(a.Values) > longestList:
		return fmt.Errorf("%s has no value %q%s", a.Name, value, textfile.Suggest(value, a.Values))
	}
	return fmt.Errorf("%s has no value %q; it takes %s", a.Name, value, strings.Join(a.Values, ", "))
}

// decisionIndex finds the decisions of a pattern without trying them all.
type decisionIndex struct {
	decisions []Decision
	all       []int
	byValue   map[columnValue][]int
}

type columnValue struct {
	column int
	value  string
}

func indexDecisions(decisions []Decision) *decisionIndex {
	index := &decisionIndex{decisions: decisions, byValue: map[columnValue][]int{}}
	for i, decision := range decisions {
		index.all = append(index.all, i)
		for column, value := range decision {
			key := columnValue{column, value}
			index.byValue[key] = append(index.byValue[key], i)
		}
	}
	return index
}

// candidates lists the decisions that agree with the pattern's rarest value.
func (x *decisionIndex) candidates(p Pattern) []int {
	fewest := x.all
	for column, value := range p {
		if with := x.byValue[columnValue{column, value}]; value != Any && len(with) < len(fewest) {
			fewest = with
		}
	}
	return fewest
}

// matching lists the places of the decisions that match one of the patterns, in order and once each.
func (x *decisionIndex) matching(patterns ...Pattern) []int {
	var found []int
	for _, p := range patterns {
		for _, i := range x.candidates(p) {
			if p.Matches(x.decisions[i]) {
				found = append(found, i)
			}
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}
