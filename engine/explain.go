package engine

import (
	"fmt"
	"reflect"
	"slices"
	"time"
)

// An Explanation says why a rule fired. It does not change when the facts do.
type Explanation struct {
	Rule    string
	At      time.Time
	Reasons []Reason // one for each condition

	step  int          // the call of Fire that it belongs to
	brief *Explanation // itself without the causes from earlier steps
}

// A Reason pairs a condition with what satisfied it.
type Reason struct {
	Condition string     `json:"condition"`
	Absent    bool       `json:"absent,omitempty"` // it held because nothing matched
	Facts     []Evidence `json:"facts,omitempty"`
	Result    string     `json:"result,omitempty"` // of an Accumulate
}

// Evidence is a fact as a rule saw it.
type Evidence struct {
	Fact any    `json:"-"`
	Text string `json:"fact"`
	// Input says that the caller last inserted or modified the fact, and CauseRule names the rule that
	// did. Neither is set if that happened before the recording began.
	Input     bool   `json:"input,omitempty"`
	CauseRule string `json:"cause_rule,omitempty"`
	// Cause is that firing. Causes lead back to the inputs of this call of Fire, and of the call in which
	// each older fact last changed. There they end, or they would hold the session's whole past.
	Cause *Explanation `json:"-"`
	// CauseNumber is the number of that firing in a [Chain], if it is in it.
	CauseNumber int `json:"cause,omitempty"`
}

// An explainer remembers the cause of each fact.
type explainer struct {
	causes  map[*handle]*Explanation // nil for an input
	current *Explanation
	step    int
}

// SetExplain turns the recording of explanations on or off, as the option Explain does at the start.
func (s *Session) SetExplain(on bool) {
	switch {
	case !on:
		s.explainer = nil
	case s.explainer == nil:
		s.explainer = &explainer{causes: map[*handle]*Explanation{}}
	}
	s.noteObservers()
}

// Why explains the firing that last inserted or modified a fact. It returns nil if the caller did that,
// or if the session was not recording explanations.
func (s *Session) Why(fact any) *Explanation {
	if s.explainer == nil {
		return nil
	}
	return s.explainer.causes[s.handles.find(fact)]
}

// Why explains this firing. It returns nil unless the session records explanations.
func (f *Firing) Why() *Explanation {
	if f.session.explainer == nil {
		return nil
	}
	return f.session.explainer.current
}

func (x *explainer) noteChange(h *handle) {
	if h.wanted {
		x.causes[h] = x.current
	} else {
		delete(x.causes, h)
	}
}

func (s *Session) explain(match *tuple) *Explanation {
	e := &Explanation{Rule: match.node.rule.name, At: s.now, step: s.explainer.step}
	for n := match.node.rule.start.next; n != nil; n = n.next {
		e.Reasons = append(e.Reasons, s.reasonFor(match.ancestorAt(n), n.words))
	}
	return e
}

func (s *Session) reasonFor(t *tuple, condition string) Reason {
	n := t.node
	reason := Reason{Condition: condition}
	var facts []*handle
	switch n.op {
	case opJoin:
		facts = []*handle{t.fact}
	case opExists:
		facts = []*handle{newestWitness(t.parent, n)}
	case opNot, opNotGroup:
		reason.Absent = true
	case opExistsGroup, opAccumulate:
		facts = t.parent.group.facts()
		if n.op == opAccumulate {
			reason.Result = resultText(t.fact.fact)
		}
	}
	for _, h := range facts {
		reason.Facts = append(reason.Facts, s.evidence(h))
	}
	return reason
}

// newestWitness does not depend on which witness the tuple happens to remember.
func newestWitness(t *tuple, n *node) *handle {
	newest := t.witness
	findWitness(t, n, func(h *handle) bool {
		if h.stamp > newest.stamp {
			newest = h
		}
		return n.bounds == bounds{} // without an ordering they come newest first
	})
	return newest
}

// resultText renders the result of an Accumulate. Of a list it gives the length, since the facts follow.
func resultText(result any) string {
	if list := reflect.ValueOf(result); list.Kind() == reflect.Slice {
		return fmt.Sprintf("%d found", list.Len())
	}
	return Describe(result)
}

func (r Reason) heading() string {
	if r.Result == "" {
		return r.Condition
	}
	return r.Condition + " = " + r.Result
}

// facts returns the facts in the group's members, oldest first.
func (g *group) facts() []*handle {
	var facts []*handle
	var visit func(*tuple) bool
	visit = func(t *tuple) bool {
		used := t.member
		for child := t.child; child != nil; child = siblings.next(child) {
			used = visit(child) || used
		}
		if used && t.node.op == opJoin {
			facts = append(facts, t.fact)
		}
		return used
	}
	for root := g.root; root != nil; root = siblings.next(root) {
		visit(root)
	}
	slices.SortFunc(facts, compareStamps)
	return slices.Compact(facts)
}

func (s *Session) evidence(h *handle) Evidence {
	evidence := Evidence{Fact: h.fact, Text: s.describe(h.fact)}
	cause, recorded := s.explainer.causes[h]
	evidence.Input = recorded && cause == nil
	if cause != nil {
		if cause.step != s.explainer.step {
			cause = cause.withinStep()
		}
		evidence.CauseRule, evidence.Cause = cause.Rule, cause
	}
	return evidence
}

// withinStep returns a copy of e whose causes end with the inputs of its own step.
func (e *Explanation) withinStep() *Explanation {
	if e.brief == nil {
		e.brief = &Explanation{Rule: e.Rule, At: e.At, step: e.step}
		e.brief.Reasons = rewriteEvidence(e.Reasons, func(fact *Evidence) {
			if fact.Cause != nil && fact.Cause.step == e.step {
				fact.Cause = fact.Cause.withinStep()
			} else {
				fact.Cause = nil
			}
		})
	}
	return e.brief
}
