package exclusion

import (
	"cmp"
	"errors"
	"slices"
	"sync"

	"github.com/tappet-rail/tappet/engine"
)

var ruleBase = sync.OnceValues(func() (*engine.RuleBase, error) { return engine.Compile(definitions...) })

// Chooser keeps a system's conclusions up to date as its attributes change.
// A change costs only the rules that ask about that attribute.
type Chooser struct {
	system   *System
	session  *engine.Session
	readings map[*Attribute]*reading
}

// Outcome is what became of one decision.
type Outcome struct {
	Decision  Decision
	Permitted bool
	StruckBy  []Reason // in the system's order
}

// Reason is a rule that strikes a decision out.
type Reason struct {
	Rule *Rule
	// Undefined lists the attributes for want of which it applies. It is empty if its condition is known to hold.
	Undefined []*Attribute
}

// NewChooser starts with every attribute undefined.
func NewChooser(system *System) (*Chooser, error) {
	base, err := ruleBase()
	if err != nil {
		return nil, err
	}
	// The rules cannot loop, and the parser bounds a system's size.
	session := base.NewSession(engine.Options{FiringLimit: 10 * maxWork})
	c := &Chooser{system: system, session: session, readings: map[*Attribute]*reading{}}
	for _, attribute := range system.Attributes {
		c.readings[attribute] = &reading{attribute: attribute}
		err = errors.Join(err, session.Insert(c.readings[attribute]))
	}
	candidates := make([]*candidate, len(system.Decisions))
	for i := range candidates {
		candidates[i] = &candidate{i}
		err = errors.Join(err, session.Insert(candidates[i]))
	}
	index := indexDecisions(system.Decisions)
	for i, rule := range system.Rules {
		fact := &ruleFact{Rule: rule, place: i}
		for _, target := range index.matching(rule.Strikes...) {
			fact.targets = append(fact.targets, candidates[target])
		}
		err = errors.Join(err, c.insertClauses(fact))
	}
	return c, err
}

func (c *Chooser) insertClauses(rule *ruleFact) (err error) {
	for _, terms := range rule.When {
		clause := &clauseFact{rule: rule}
		for _, term := range terms {
			err = errors.Join(err, c.session.Insert(&termFact{term, clause, c.readings[term.Attribute]}))
		}
		err = errors.Join(err, c.session.Insert(clause))
	}
	return err
}

// Choose moves to a state of the system's attributes, and gives the outcome of every decision in order.
func (c *Chooser) Choose(state State) ([]Outcome, error) {
	for _, attribute := range c.system.Attributes {
		if known := c.readings[attribute]; known.value != state[attribute] {
			known.value = state[attribute]
			if err := c.session.Modify(known); err != nil {
				return nil, err
			}
		}
	}
	if _, err := c.session.Fire(); err != nil {
		return nil, err
	}
	outcomes := make([]Outcome, len(c.system.Decisions))
	for i, decision := range c.system.Decisions {
		outcomes[i].Decision = decision
	}
	for _, p := range engine.All[*permitted](c.session) {
		outcomes[p.candidate.place].Permitted = true
	}
	strikes := engine.All[*strike](c.session)
	slices.SortFunc(strikes, func(a, b *strike) int { return cmp.Compare(a.by.place, b.by.place) })
	var reason Reason
	for _, s := range strikes {
		if reason.Rule != s.by.Rule {
			reason = Reason{s.by.Rule, s.by.When.wanting(state)}
		}
		outcomes[s.target.place].StruckBy = append(outcomes[s.target.place].StruckBy, reason)
	}
	return outcomes, nil
}

// wanting lists the undefined attributes of the clauses that may hold; none if one is known to.
func (c Condition) wanting(state State) []*Attribute {
	if c.Holds(state) {
		return nil
	}
	contradicted := func(t Term) bool { return state[t.Attribute] != "" && !t.Admits(state[t.Attribute]) }
	var undefined []*Attribute
	listed := map[*Attribute]bool{}
	for _, clause := range c {
		if slices.ContainsFunc(clause, contradicted) {
			continue
		}
		for _, term := range clause {
			if state[term.Attribute] == "" && !listed[term.Attribute] {
				listed[term.Attribute] = true
				undefined = append(undefined, term.Attribute)
			}
		}
	}
	return undefined
}
