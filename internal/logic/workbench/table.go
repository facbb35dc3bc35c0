package workbench

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic"
)

// TableOptions choose which table is made of a subject.
type TableOptions struct {
	Truth     bool   // a row for every situation
	BestOrder bool   // search for an order with fewer rules
	AsWritten bool   // a table's own rules, in place of the paths of its BDD
	Action    string // the name of the result
	Layout    string // "rows" or "columns": where the rules go
}

// TableReport is a decision table.
type TableReport struct {
	Conditions []string          `json:"conditions"`
	Rules      []RuleReport      `json:"rules"`
	Actions    []string          `json:"actions"`
	Admitted   *big.Int          `json:"admitted,omitempty"`
	Situations *big.Int          `json:"situations,omitempty"`
	Meanings   map[string]string `json:"meanings,omitempty"`

	Table    *logic.Table `json:"-"`
	Document Document     `json:"-"`
}

// RuleReport is one rule. Cells is given where When cannot be one letter for each condition.
type RuleReport struct {
	Name  string   `json:"name"`
	When  string   `json:"when"`
	Then  string   `json:"then"`
	Cells []string `json:"cells,omitempty"`
}

func reportRules(t *logic.Table) []RuleReport {
	reports := []RuleReport{}
	for _, r := range t.Rules {
		report := RuleReport{Name: r.Name, When: r.When.Pattern(t.Conditions), Then: t.Decision(r)}
		if cells := cellsRow(t.Conditions, r.When); strings.Join(cells, "") != report.When {
			report.Cells = cells
		}
		reports = append(reports, report)
	}
	return reports
}

// Table makes a decision table. A table whose action is not Y or N stays as it is written.
func (b *Bench) Table(s *Subject, options TableOptions) (*TableReport, error) {
	if options.Layout != "" && options.Layout != "rows" && options.Layout != "columns" {
		return nil, fmt.Errorf("the layout is rows or columns, not %q", options.Layout)
	}
	report := &TableReport{}
	var sentence string
	var err error
	if options.AsWritten || s.Table != nil && !s.Table.IsYesNo() {
		if s.Table == nil {
			return nil, fmt.Errorf("%s is not a table, so it has no rules as written", s.Name)
		} else if options.Truth || options.BestOrder || options.Action != "" || len(b.options.Order) > 0 {
			return nil, fmt.Errorf("%s is shown as it is written, so its order, rules and action cannot change", s.Name)
		}
		copied := *s.Table
		report.Table, sentence = &copied, counted(len(copied.Rules), "rule")+"."
	} else if sentence, err = b.derive(s, options, report); err != nil {
		return nil, err
	}
	t := report.Table
	if options.Layout != "" {
		t.RulePerRow = options.Layout == "rows"
	}
	report.Conditions, report.Actions, report.Rules = logic.Names(t.Conditions), logic.Names(t.Decisions), reportRules(t)
	language, legend := b.options.Meanings, []Section(nil)
	if language != "" {
		t.Conditions, report.Meanings = b.explained(t.Conditions), map[string]string{}
		for _, a := range t.Conditions {
			report.Meanings[a.Name] = a.Meaning(language)
		}
	}
	if t.RulePerRow {
		language, legend = "", b.legend(t.Conditions)
	}
	sections := append([]Section{{Name: t.Decisions[0].Name, Rows: t.Grid(language)}}, legend...)
	report.Document = Document{Sections: append(sections, Section{Sentence: sentence}), Bare: legend == nil}
	return report, nil
}

func (b *Bench) derive(s *Subject, options TableOptions, report *TableReport) (sentence string, err error) {
	space, err := b.spaceOf(s)
	if err != nil {
		return "", err
	}
	if options.BestOrder {
		order, optimal, err := logic.BestOrder(s.formula, space.Attributes())
		if err != nil {
			return "", err
		}
		if sentence = " The search found no order with fewer rules."; optimal {
			sentence = " No order gives fewer rules."
		}
		if space, err = logic.NewSpace(order); err != nil {
			return "", err
		}
	}
	build := space.Table
	if options.Truth {
		build = space.TruthTable
	}
	if report.Table, err = build(s.formula, cmp.Or(options.Action, s.Action), b.options.MaxRows); err != nil {
		return "", err
	}
	if len(s.clauses) == 1 {
		action := report.Table.Decisions[0]
		action.English, action.German = s.clauses[0].English, s.clauses[0].German
	}
	report.Situations = space.Size()
	report.Admitted, err = space.Count(s.formula)
	return fmt.Sprintf("%s; %v of %s admitted.%s", counted(len(report.Table.Rules), "rule"), report.Admitted, counted(report.Situations, "situation"), sentence), err
}

func (b *Bench) spaceOf(s *Subject) (*logic.Space, error) {
	if err := b.requireMeaning(s); err != nil {
		return nil, err
	}
	return b.space(s.attributes)
}

// DNF returns the rules with the action Y as a disjunction.
func (b *Bench) DNF(s *Subject) (string, error) {
	space, err := b.spaceOf(s)
	if err != nil {
		return "", err
	}
	dnf, err := space.DNF(s.formula, b.options.MaxRows)
	if err != nil {
		return "", err
	}
	return dnf.Standalone(s.Action), nil
}

// Formula returns a short formula with the subject's meaning, or a table's rules as they are if that costs too much.
func (b *Bench) Formula(s *Subject) (string, error) {
	space, err := b.spaceOf(s)
	if err != nil {
		return "", err
	}
	if s.Table != nil && !s.Table.IsYesNo() {
		return s.formula.Standalone(s.Action), nil
	}
	short, err := space.Simplify(s.formula, b.options.MaxRows)
	if errors.Is(err, logic.ErrTooLarge) && s.Table != nil {
		short = s.formula
	} else if err != nil {
		return "", err
	}
	return short.Standalone(s.Action), nil
}

// DOT draws the subject's BDD for Graphviz.
func (b *Bench) DOT(s *Subject) (string, error) {
	space, err := b.spaceOf(s)
	if err != nil {
		return "", err
	}
	return space.DOT(s.formula, b.options.MaxRows)
}
