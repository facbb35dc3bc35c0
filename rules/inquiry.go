package rules

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// An Inquiry follows a channel to learn why one rule does not fire. Commands, notifications and tokens
// are gone when their step ends, so it looks during the step: at each fact that the rule could begin
// with, at the moment when the rule has had its turn.
type Inquiry struct {
	channel *Channel
	rule    engine.RuleInfo
	isLater map[string]bool // the rules that wait for this one

	waiting []any // facts that came or changed, and that the rule has not fired for
	acting  string
	step    Attempt
}

// An Attempt is what one step did for a rule.
type Attempt struct {
	Fired int
	// Miss is the nearest that the rule came with a fact that it did not fire for. It is nil if there was none.
	Miss *engine.Miss
	// Overtaker is the rule that fired first and retracted that fact, if every condition held.
	Overtaker string
}

// Inquire begins to follow a rule, in place of any that the channel followed before.
func (c *Channel) Inquire(rule string) (*Inquiry, error) {
	info, err := FindRule(rule)
	if err != nil {
		return nil, err
	}
	q := &Inquiry{channel: c, rule: info, isLater: map[string]bool{}}
	for _, other := range slices.Concat(c.bases.deciding.Rules(), c.bases.advising.Rules()) {
		q.isLater[other.Name] = other.Phase.Order > info.Phase.Order || other.Phase == info.Phase && other.Salience < info.Salience
	}
	c.options.Listener = &engine.Listener{Inserted: q.changed, Modified: q.changed, Retracted: q.retracted, Firing: q.firing}
	c.listen(c.options.Listener)
	return q, nil
}

// FindRule describes the railway rule of a name.
func FindRule(name string) (engine.RuleInfo, error) {
	base, err := ruleBase()
	if err != nil {
		return engine.RuleInfo{}, err
	}
	var names []string
	for _, info := range base.Rules() {
		if info.Name == name {
			return info, nil
		}
		names = append(names, info.Name)
	}
	return engine.RuleInfo{}, fmt.Errorf("there is no rule %q%s", name, textfile.Suggest(name, names))
}

// Take returns what has happened since the last call. Call it after each step.
func (q *Inquiry) Take() Attempt {
	q.examineWaiting()
	step := q.step
	q.step, q.acting = Attempt{}, ""
	return step
}

// Now finds how near the rule comes with any of the facts that the channel holds between steps.
func (q *Inquiry) Now() (*engine.Miss, error) { return q.session().WhyNot(q.rule.Name, nil) }

// session is the working memory that has the rule.
func (q *Inquiry) session() *engine.Session {
	if slices.Contains(q.channel.bases.decidingNames(), q.rule.Name) {
		return q.channel.session
	}
	return q.channel.adviser.Session
}

func (q *Inquiry) changed(fact any) {
	if q.acting != q.rule.Name && len(q.rule.Conditions) > 0 && q.rule.Conditions[0].Concerns(fact) {
		q.waiting = append(q.waiting, fact)
	}
}

func (q *Inquiry) firing(f *engine.Firing) {
	q.acting = f.Rule()
	switch {
	case q.acting == q.rule.Name:
		q.step.Fired++
		if matched := f.Facts(); len(matched) > 0 {
			q.stopWaiting(matched[0])
		}
	case q.isLater[q.acting]:
		q.examineWaiting()
	}
}

func (q *Inquiry) retracted(fact any) {
	if q.stopWaiting(fact) {
		q.examine(fact, q.acting)
	}
}

func (q *Inquiry) stopWaiting(fact any) bool {
	count := len(q.waiting)
	q.waiting = slices.DeleteFunc(q.waiting, func(other any) bool { return other == fact })
	return len(q.waiting) < count
}

func (q *Inquiry) examineWaiting() {
	for _, fact := range q.waiting {
		q.examine(fact, "")
	}
	q.waiting = q.waiting[:0]
}

func (q *Inquiry) examine(fact any, overtaker string) {
	miss, err := q.session().WhyNot(q.rule.Name, fact)
	if err != nil || miss.Failed == nil && overtaker == "" || !miss.Nearer(q.step.Miss) {
		return // an error means that the fact went with a failed session
	}
	q.step.Miss, q.step.Overtaker = miss, ""
	if miss.Failed == nil {
		q.step.Overtaker = overtaker
	}
}
