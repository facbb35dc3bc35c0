package console

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/logic/workbench"
)

// A line is where a rule stands in a grid: its column, or with a rule in each row its row.

type checkResult struct {
	Passed        bool        `json:"passed"`
	RulePerRow    bool        `json:"rulePerRow"`
	Rules         []int       `json:"rules"` // their lines
	Contradicting []int       `json:"contradicting"`
	Redundant     []int       `json:"redundant"`
	Missing       [][]string  `json:"missing"`   // each as the cells of a line
	Completed     [][]string  `json:"completed"` // the grid with those lines in it
	Conditions    []condition `json:"conditions"`
	Formula       string      `json:"formula"`
	Sections      []section   `json:"sections"`
}

type condition struct {
	Name    string   `json:"name"`
	Meaning string   `json:"meaning"`
	Values  []string `json:"values"` // none for an integer
}

func (q benchRequest) check() (checkResult, error) {
	bench, err := q.openGrids()
	if err != nil {
		return checkResult{}, err
	}
	subject := bench.Subjects[0]
	report, err := bench.Check(subject)
	if err != nil {
		return checkResult{}, err
	}
	table := subject.Table
	result := checkResult{
		Passed: report.Passed, RulePerRow: table.RulePerRow, Rules: table.RuleLines(), Missing: [][]string{},
		Redundant:  linesOf(table, mapped(report.Redundant, func(r workbench.Redundancy) string { return r.Rule })),
		Conditions: mapped(table.Conditions, conditionOf), Sections: sectionsOf(report.Document, bench.Notes),
	}
	result.Contradicting = linesOf(table, slices.Concat(mapped(report.Conflicts, func(m workbench.Meeting) []string { return m.Rules })...))
	if table.IsYesNo() {
		result.Formula, _ = bench.Formula(subject) // if it costs too much, the page does without
	}
	if len(report.Missing) > 0 {
		completed, err := report.Completed()
		if err != nil {
			return checkResult{}, err
		}
		result.addMissing(completed.Rows, len(report.Missing))
	}
	return result, nil
}

// addMissing leaves the page with only the report if the completed grid would be too large for it.
func (r *checkResult) addMissing(completed [][]string, count int) {
	r.Completed, _ = editable(completed)
	first := r.Rules[len(r.Rules)-1] + 1
	for line := first; line < first+count && r.Completed != nil; line++ {
		if r.RulePerRow {
			r.Missing = append(r.Missing, r.Completed[line])
		} else {
			r.Missing = append(r.Missing, mapped(r.Completed, func(row []string) string { return row[line] }))
		}
	}
}

func conditionOf(a *logic.Attribute) condition {
	c := condition{Name: a.Name, Meaning: a.Meaning(logic.English), Values: append([]string{}, a.Names...)}
	if a.Kind == logic.Boolean {
		c.Values = []string{"Y", "N"}
	}
	return c
}

func linesOf(table *logic.Table, ruleNames []string) []int {
	lines := []int{}
	for i, rule := range table.Rules {
		if slices.Contains(ruleNames, rule.Name) {
			lines = append(lines, table.RuleLines()[i])
		}
	}
	return lines
}

type situationResult struct {
	Verdict  string `json:"verdict"`
	Sentence string `json:"sentence"`
	Rules    []int  `json:"rules"` // their lines
}

func (q benchRequest) situation() (situationResult, error) {
	bench, err := q.openGrids()
	if err != nil {
		return situationResult{}, err
	}
	// The situation is a table of one rule, whose heads are read just as those of the first were.
	given := logic.Table{Decisions: []*logic.Attribute{logic.NewBoolean("Given situation")}, Rules: []logic.Rule{{Name: "R1", Then: []int64{1}}}}
	for i, a := range bench.Subjects[0].Table.Conditions {
		var values logic.Values
		if i < len(q.Situation) && strings.TrimSpace(q.Situation[i]) != "" {
			value, err := a.Value(strings.TrimSpace(q.Situation[i]))
			if err != nil {
				return situationResult{}, fmt.Errorf("%s: %w", a.Name, err)
			}
			values = logic.Only(value)
		}
		given.Conditions, given.Rules[0].When = append(given.Conditions, a), append(given.Rules[0].When, values)
	}
	if bench, err = q.openGrids(workbench.Input{Name: "the situation", Grid: given.Grid("")}); err != nil {
		return situationResult{}, err
	}
	report, err := bench.Situation(bench.Subjects[0], bench.Subjects[len(bench.Subjects)-1])
	if err != nil {
		return situationResult{}, err
	}
	names := mapped(report.Rules, func(r workbench.RuleReport) string { return r.Name })
	return situationResult{string(report.Verdict), report.Document.Sections[0].Sentence, linesOf(bench.Subjects[0].Table, names)}, nil
}
