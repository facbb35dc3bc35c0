package workbench

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic"
)

// ImpliesReport says whether the conclusion admits every situation that the premise admits.
type ImpliesReport struct {
	Premise         string           `json:"premise"`
	Conclusion      string           `json:"conclusion"`
	Implies         bool             `json:"implies"`
	Conditions      []string         `json:"conditions"`
	Counterexamples []Counterexample `json:"counterexamples"`
	Truncated       bool             `json:"truncated"`
	RuleCount       *big.Int         `json:"rule_count"` // of the table of "premise => conclusion"
	Failing         *big.Int         `json:"failing_situations"`
	Situations      *big.Int         `json:"situations"`

	Document Document `json:"-"`

	attributes []*logic.Attribute
}

// Counterexample is a rule with the action N in the table of "premise => conclusion".
type Counterexample struct {
	Name            string   `json:"name"`
	When            string   `json:"when"`
	PremiseRules    []string `json:"premise_rules"`    // those that admit it
	ConclusionRules []string `json:"conclusion_rules"` // those that refuse it
	FailedClauses   []string `json:"failed_clauses,omitempty"`

	cells logic.Cells
}

// Implies checks a sequent. The rules of a formula are those of its own decision table, in its own order.
func (b *Bench) Implies(premise, conclusion *Subject) (*ImpliesReport, error) {
	if err := b.requireMeaning(premise, conclusion); err != nil {
		return nil, err
	}
	r, err := b.sequent(premise, conclusion)
	if err != nil {
		return nil, err
	}
	r.Document.say("A: %s", premise.Name)
	r.Document.say("B: %s", conclusion.Name)
	r.Document.Sections = append(append(r.Document.Sections, r.section("A", "B")), b.legend(r.attributes)...)
	return r, nil
}

func (b *Bench) sequent(premise, conclusion *Subject) (*ImpliesReport, error) {
	considered := b.considered()
	space, err := b.space(premise.attributes, conclusion.attributes, considered.Attributes())
	if err != nil {
		return nil, err
	}
	admitted := logic.And(considered, premise.formula)
	claim := logic.Implies(admitted, conclusion.formula)
	r := &ImpliesReport{
		Premise: premise.Name, Conclusion: conclusion.Name, attributes: space.Attributes(),
		Conditions: logic.Names(space.Attributes()), Counterexamples: []Counterexample{}, Situations: space.Size(),
	}
	if r.Failing, err = space.Count(logic.Not(claim)); err != nil {
		return nil, err
	}
	if r.RuleCount, err = space.RuleCount(claim); err != nil {
		return nil, err
	}
	if some, err := space.Satisfiable(admitted); err != nil {
		return nil, err
	} else if !some {
		b.note("%s admits no situation, so it implies anything", premise.Name)
	}
	r.Implies = r.Failing.Sign() == 0
	return r, b.findCounterexamples(r, space, claim, premise, conclusion)
}

func (b *Bench) findCounterexamples(r *ImpliesReport, space *logic.Space, claim *logic.Formula, premise, conclusion *Subject) error {
	limit := b.maxCounterexamples
	rows, err := space.RefusingRules(claim, limit+1)
	if err != nil {
		return err
	}
	if r.Truncated = len(rows) > limit; r.Truncated {
		rows = rows[:limit]
		b.note("only the first %d counterexamples are listed", limit)
	}
	premisePlaces, conclusionPlaces := premise.placesIn(space), conclusion.placesIn(space)
	for _, row := range rows {
		admitting, premiseErr := premise.rulesMeeting(row.When, premisePlaces, namedRules+1)
		refusing, conclusionErr := conclusion.rulesMeeting(row.When, conclusionPlaces, namedRules+1)
		failed, clausesErr := conclusion.failedClauses(space, row.When.Formula(r.attributes))
		if err := cmp.Or(premiseErr, conclusionErr, clausesErr); err != nil {
			return err
		}
		r.Counterexamples = append(r.Counterexamples,
			Counterexample{row.Name, row.When.Pattern(r.attributes), ruleNames(admitting), ruleNames(refusing), failed, row.When})
	}
	return nil
}

func (r *ImpliesReport) section(premise, conclusion string) Section {
	if r.Implies {
		return Section{Sentence: fmt.Sprintf("%s implies %s.", premise, conclusion)}
	}
	rows := [][]string{slices.Concat([]string{""}, r.Conditions, []string{"Rule of " + premise, "Rule of " + conclusion})}
	if len(r.Counterexamples[0].FailedClauses) > 0 {
		rows[0] = append(rows[0], "Failed clause")
	}
	for _, c := range r.Counterexamples {
		sources := []string{strings.Join(c.PremiseRules, " "), cmp.Or(strings.Join(c.ConclusionRules, " "), "none")}
		if len(c.FailedClauses) > 0 {
			sources = append(sources, strings.Join(c.FailedClauses, " "))
		}
		rows = append(rows, slices.Concat([]string{c.Name}, cellsRow(r.attributes, c.cells), sources))
	}
	sentence := fmt.Sprintf("%[1]s does not imply %[2]s. %[1]s admits and %[2]s refuses %[3]v of %[4]s:", premise, conclusion, r.Failing, counted(r.Situations, "situation"))
	return Section{sentence, premise + " but not " + conclusion, rows}
}
