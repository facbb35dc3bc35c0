package conditions

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/tappet-rail/tappet/internal/logic"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// conditionsFromTable returns the default conditions with one replaced. Each rule with the action N is a clause.
func conditionsFromTable(name string, data []byte) (*Set, error) {
	table, err := logic.NewFile().ReadTable(name, data)
	if err != nil {
		return nil, err
	}
	which, known := conditionOfAction(table.Decisions[0].Name)
	if !known || !table.IsYesNo() {
		return nil, &logic.UnfitError{Source: name, Faults: []string{fmt.Sprintf(
			"the table must have one action, Y or N, named after the condition that it replaces (%s); it has %s",
			strings.Join(conditionNames[:], ", "), strings.Join(logic.Names(table.Decisions), ", "))}}
	}
	faults, err := faultsOfTable(table)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if faults = append(unsuppliedAttributes(which, table.Conditions), faults...); len(faults) > 0 {
		return nil, &logic.UnfitError{Source: name, Faults: faults}
	}
	clauses := DefaultSet().clauses
	clauses[which] = nil
	for _, rule := range table.Rules {
		if rule.Then[0] == 0 {
			clauses[which] = append(clauses[which], clause{
				name:    conditionNames[which] + "/" + strings.Join(strings.FieldsFunc(rule.Name, isNoPartOfAWord), "-"),
				reason:  "refused-by-table",
				formula: logic.Not(rule.When.Formula(table.Conditions)),
			})
		}
	}
	if clauses[which] == nil { // it admits everything, which the safety requirements will refuse
		clauses[which] = []clause{{name: conditionNames[which], formula: logic.And()}}
	}
	origin := fmt.Sprintf("the table %s replaces %s; the other conditions are the defaults", name, conditionNames[which])
	return vetConditions(name, strings.Join(append([]string{origin}, table.Notes...), "; "), clauses, nil)
}

func isNoPartOfAWord(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '.' }

// conditionOfAction ignores case and punctuation, and knows the thesis's names for the overlap's condition.
func conditionOfAction(action string) (which Question, known bool) {
	plain := func(name string) string {
		return strings.ToLower(strings.Join(strings.FieldsFunc(name, isNoPartOfAWord), ""))
	}
	if slices.Contains([]string{"zpzdwegelement", "zpzdweggesamtzugstraße", "zpzdweggesamtzugstrasse"}, plain(action)) {
		return ZPZOverlap, true
	}
	i := slices.IndexFunc(conditionNames[:], func(name string) bool { return plain(name) == plain(action) })
	return Question(max(i, 0)), i >= 0
}

func faultsOfTable(table *logic.Table) ([]string, error) {
	const examples = 8
	found, err := table.Check(nil, examples)
	if err != nil {
		return nil, err
	}
	var faults []string
	for _, cells := range found.Missing.Cells {
		faults = append(faults, "incomplete: no rule covers "+cells.Describe(table.Conditions))
	}
	for _, pair := range found.Conflicts.Listed {
		faults = append(faults, fmt.Sprintf("contradictory: %s and %s decide differently on %s",
			table.Rules[pair.First].Name, table.Rules[pair.Second].Name, pair.Shared.Describe(table.Conditions)))
	}
	return faults, nil
}
