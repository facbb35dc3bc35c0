package workbench

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/internal/logic"
)

// learn adds impossible situations. One file may be given twice, so it skips those that it knows.
func (b *Bench) learn(impossible []*logic.Requirement) {
	earlier := b.impossible
	for _, r := range impossible {
		if !slices.ContainsFunc(earlier, func(known *logic.Requirement) bool { return known.Name == r.Name && known.Text == r.Text }) {
			b.impossible = append(b.impossible, r)
		}
	}
}

// learnDomain takes whatever the subject refuses as impossible, unless it is a file that says so itself.
func (b *Bench) learnDomain(domain *Subject, part string) error {
	if domain.File != nil && len(domain.File.Impossible) > 0 && part == "" {
		return nil
	}
	if err := b.requireMeaning(domain); err != nil {
		return fmt.Errorf("the domain: %w", err)
	}
	b.impossible = append(b.impossible, &logic.Requirement{Name: "outside " + domain.Name, Formula: logic.Not(domain.formula)})
	return nil
}

func (b *Bench) anyImpossible() *logic.Formula {
	var formulas []*logic.Formula
	for _, r := range b.impossible {
		formulas = append(formulas, r.Formula)
	}
	return logic.Or(formulas...)
}

// considered returns the situations that the checks look at.
func (b *Bench) considered() *logic.Formula {
	if !b.options.SkipImpossible {
		return logic.And()
	}
	return logic.Not(b.anyImpossible())
}

// requireSomePossible keeps a mistaken domain from making every check pass.
func (b *Bench) requireSomePossible() error {
	space, err := logic.NewSpace(b.considered().Attributes())
	if err != nil {
		return err
	}
	if some, err := space.Satisfiable(b.considered()); some || err != nil {
		return err
	}
	return errors.New("every situation is declared impossible, so nothing would be checked")
}

// Admission is an impossible situation that a requirement admits.
type Admission struct {
	Requirement string   `json:"requirement"`
	Impossible  string   `json:"impossible"`
	Example     string   `json:"example"`
	Rules       []string `json:"rules"`
}

// admissions looks only at declarations that share an attribute with the subject: of others it says nothing.
func (b *Bench) admissions(s *Subject) ([]Admission, error) {
	if len(b.impossible) == 0 {
		return nil, nil
	}
	space, err := logic.NewSpace(slices.Concat(s.attributes, b.anyImpossible().Attributes()))
	if err != nil {
		return nil, err
	}
	var found []Admission
	for _, r := range b.impossible {
		if !shareAnAttribute(s.attributes, r.Formula.Attributes()) {
			continue
		}
		examples, err := space.Examples(logic.And(s.formula, r.Formula), namedRules)
		if err != nil {
			return nil, err
		}
		if len(examples) == 0 {
			continue
		}
		rules, err := s.rulesMeetingAny(space, examples, namedRules)
		if err != nil {
			return nil, err
		}
		if s.Table == nil || s.Table.IsYesNo() {
			rules = slices.DeleteFunc(rules, func(rule logic.Rule) bool { return rule.Then[0] == 0 })
		}
		found = append(found, Admission{s.Name, r.Name, examples[0].Describe(space.Attributes()), ruleNames(rules)})
	}
	return found, nil
}
