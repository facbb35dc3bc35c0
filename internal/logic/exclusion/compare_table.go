package exclusion

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic"
)

// tableDecisions gives the states of each different decision of a table, and
// the states in which it gives one that the system does not permit.
func (t *translation) tableDecisions(table *logic.Table, permitted []*logic.Formula) (given []*logic.Formula, excluded *logic.Formula, err error) {
	for _, condition := range table.Conditions {
		if !slices.Contains(t.file.Attributes[:len(t.system.Attributes)], condition) {
			return nil, nil, fmt.Errorf(`%w; a decision's column is headed "then NAME"`, t.system.unknownAttribute(condition.Name))
		}
	}
	listed, err := t.listedDecisions(table)
	if err != nil {
		return nil, nil, err
	}
	places := map[string]int{}
	var wrong []*logic.Formula
	for _, row := range table.Rules {
		key, states := fmt.Sprint(row.Then), row.When.Formula(table.Conditions)
		if place, seen := places[key]; seen {
			given[place] = logic.Or(given[place], states)
		} else {
			places[key], given = len(given), append(given, states)
		}
		if i, known := listed[key]; known {
			states = logic.And(states, logic.Not(permitted[i]))
		}
		wrong = append(wrong, states)
	}
	return given, logic.Or(wrong...), nil
}

// listedDecisions finds the place of each of the system's decisions by the values that the table has for it.
func (t *translation) listedDecisions(table *logic.Table) (map[string]int, error) {
	names := logic.Names(table.Decisions)
	if !slices.Equal(slices.Sorted(slices.Values(names)), slices.Sorted(slices.Values(t.system.Columns))) {
		return nil, fmt.Errorf(`the table decides %s and the rules %s; head each such column "then NAME"`,
			strings.Join(names, ", "), strings.Join(t.system.Columns, ", "))
	}
	listed := map[string]int{}
	for place, decision := range t.system.Decisions {
		var values []int64
		for _, column := range table.Decisions {
			if value, err := column.Value(decision[slices.Index(t.system.Columns, column.Name)]); err == nil {
				values = append(values, value)
			}
		}
		listed[fmt.Sprint(values)] = place // one that the table cannot spell is too short to be looked up
	}
	return listed, nil
}
