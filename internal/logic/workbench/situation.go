package workbench

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// Verdict is the answer to a situation, which may leave attributes open.
type Verdict string

// The verdicts.
const (
	Admitted      Verdict = "admitted"
	Refused       Verdict = "refused"
	Decided       Verdict = "decided" // by a table whose action is not Y or N
	Depends       Verdict = "depends"
	NoRule        Verdict = "no-rule"
	Contradictory Verdict = "contradictory"
	Impossible    Verdict = "impossible"
)

var verdictSentences = map[Verdict]string{
	Admitted:      "Admitted.",
	Refused:       "Refused.",
	Decided:       "Decided.",
	Depends:       "It depends on the attributes that are left open.",
	NoRule:        "No rule covers the situation, so it is not admitted.",
	Contradictory: "Rules contradict each other here.",
	Impossible:    "The situation is declared impossible.",
}

// SituationReport says whether a situation is admitted, and by which rules.
type SituationReport struct {
	Verdict       Verdict      `json:"verdict"`
	Admitted      bool         `json:"admitted"` // however the open attributes are filled in
	Conditions    []string     `json:"conditions"`
	Rules         []RuleReport `json:"rules"`
	FailedClauses []string     `json:"failed_clauses,omitempty"`

	Document Document `json:"-"`
}

// Situation judges the situations that all the given subjects admit, such as "Usp=Y" and "~Solllage".
func (b *Bench) Situation(s *Subject, given ...*Subject) (*SituationReport, error) {
	if err := s.requireOne(); err != nil {
		return nil, err
	}
	situation, err := b.conjoin(s, given)
	if err != nil {
		return nil, err
	}
	space, err := logic.NewSpace(slices.Concat(s.attributes, situation.Attributes(), b.anyImpossible().Attributes()))
	if err != nil {
		return nil, err
	}
	exists, existsErr := space.Satisfiable(situation)
	possible, err := space.Satisfiable(logic.And(situation, logic.Not(b.anyImpossible())))
	switch {
	case existsErr != nil || err != nil:
		return nil, cmp.Or(existsErr, err)
	case !exists:
		return nil, errors.New("the situation contradicts itself")
	case !possible && !b.options.SkipImpossible:
		b.note("the situation is declared impossible")
	}
	situation = logic.And(situation, b.considered())
	r, judge := &SituationReport{Verdict: Impossible}, b.judgeByFormula
	if s.Table != nil {
		judge = judgeByTable
	}
	met := &logic.Table{Conditions: s.attributes, Decisions: []*logic.Attribute{logic.NewBoolean(s.Action)}}
	if possible || !b.options.SkipImpossible {
		if r.Verdict, err = judge(s, space, situation, met); err != nil {
			return nil, err
		}
		if r.FailedClauses, err = s.failedClauses(space, situation); err != nil {
			return nil, err
		}
	}
	r.Admitted, r.Conditions, r.Rules = r.Verdict == Admitted, logic.Names(met.Conditions), reportRules(met)
	r.describe(met)
	r.Document.Sections = append(r.Document.Sections, b.legend(met.Conditions)...)
	return r, nil
}

// conjoin refuses an attribute that nothing else knows, since that is a slip of the pen.
func (b *Bench) conjoin(s *Subject, given []*Subject) (*logic.Formula, error) {
	known := slices.Concat(s.attributes, b.anyImpossible().Attributes())
	if s.File != nil {
		known = append(known, s.File.Attributes...)
	}
	var formulas []*logic.Formula
	for _, part := range given {
		if err := b.requireMeaning(part); err != nil {
			return nil, err
		}
		for _, a := range part.attributes {
			if logic.IndexOf(known, a.Name) < 0 {
				names := logic.Names(s.attributes)
				return nil, fmt.Errorf("the situation gives %s, which is not among the attributes %v%s", a.Name, names, textfile.Suggest(a.Name, names))
			}
		}
		formulas = append(formulas, part.formula)
	}
	return logic.And(formulas...), nil
}

// judgeByFormula, like judgeByTable, puts the rules that apply into met.
func (b *Bench) judgeByFormula(s *Subject, space *logic.Space, situation *logic.Formula, met *logic.Table) (Verdict, error) {
	const maxCases = 256
	cases, err := space.Examples(situation, maxCases+1)
	if err != nil {
		return "", err
	}
	if met.Rules, err = s.rulesMeetingAny(space, cases, b.options.MaxRows); err != nil {
		return "", err
	}
	if len(cases) > maxCases || len(met.Rules) > b.options.MaxRows {
		met.Rules = met.Rules[:min(len(met.Rules), b.options.MaxRows)]
		b.note("not all rules that apply are listed; give more of the situation")
	}
	admitted, admittedErr := space.Satisfiable(logic.And(situation, s.formula))
	refused, refusedErr := space.Satisfiable(logic.And(situation, logic.Not(s.formula)))
	verdict := map[[2]bool]Verdict{{true, false}: Admitted, {false, true}: Refused, {true, true}: Depends}[[2]bool{admitted, refused}]
	return verdict, cmp.Or(admittedErr, refusedErr)
}

// rulesMeetingAny returns the rules in their order, and one more than limit if there are more.
func (s *Subject) rulesMeetingAny(space *logic.Space, cases []logic.Cells, limit int) ([]logic.Rule, error) {
	var all []logic.Rule
	seen, places := map[string]bool{}, s.placesIn(space)
	for _, cells := range cases {
		rules, err := s.rulesMeeting(cells, places, limit+1)
		if err != nil {
			return nil, err
		}
		for _, r := range rules {
			if !seen[r.Name] && len(all) <= limit {
				seen[r.Name], all = true, append(all, r)
			}
		}
	}
	slices.SortFunc(all, func(a, b logic.Rule) int { return cmp.Or(len(a.Name)-len(b.Name), cmp.Compare(a.Name, b.Name)) })
	return all, nil
}

func judgeByTable(s *Subject, space *logic.Space, situation *logic.Formula, met *logic.Table) (Verdict, error) {
	t := s.Table
	met.Conditions, met.Decisions = t.Conditions, t.Decisions
	for _, r := range t.Rules {
		if applies, err := space.Satisfiable(logic.And(situation, r.When.Formula(t.Conditions))); err != nil {
			return "", err
		} else if applies {
			met.Rules = append(met.Rules, r)
		}
	}
	found, err := met.Check(situation, 1)
	switch {
	case err != nil:
		return "", err
	case len(met.Rules) == 0:
		return NoRule, nil
	case found.Conflicts.Total > 0:
		return Contradictory, nil
	case len(found.Missing.Cells) > 0 || slices.ContainsFunc(met.Rules, func(r logic.Rule) bool { return !slices.Equal(r.Then, met.Rules[0].Then) }):
		return Depends, nil
	case !t.IsYesNo():
		return Decided, nil
	case met.Rules[0].Then[0] == 1:
		return Admitted, nil
	}
	return Refused, nil
}

func (r *SituationReport) describe(met *logic.Table) {
	section := Section{Sentence: verdictSentences[r.Verdict], Name: "Rules"}
	if len(met.Rules) > 0 {
		section.Rows = [][]string{slices.Concat([]string{""}, r.Conditions, []string{strings.Join(logic.Names(met.Decisions), ", ")})}
	}
	for _, rule := range met.Rules {
		section.Rows = append(section.Rows, slices.Concat([]string{rule.Name}, cellsRow(met.Conditions, rule.When), []string{met.Decision(rule)}))
	}
	r.Document.Sections = append(r.Document.Sections, section)
	if len(r.FailedClauses) > 0 {
		r.Document.say("%s: %s", map[bool]string{true: "Refused by", false: "May be refused by"}[r.Verdict == Refused], strings.Join(r.FailedClauses, ", "))
	}
}
