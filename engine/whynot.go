package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// ErrUnconcerned is the error for asking about a fact that none of a rule's When patterns could match.
var ErrUnconcerned = errors.New("no When pattern of the rule is for a fact of this type")

// A Miss says how near a rule comes to matching: the conditions that hold, and the first that does not.
type Miss struct {
	Rule string   `json:"rule"`
	Held []Reason `json:"held"`
	// Failed is nil if every condition holds. Then the rule has fired for these facts, or has yet to.
	Failed *Failure `json:"failed"`
}

// A Failure is a condition that does not hold.
type Failure struct {
	Condition string `json:"condition"`
	// Label names the part of a pattern that failed. It is empty if there is no fact of the type, and
	// for a group or a Not.
	Label string `json:"label,omitempty"`
	// Facts are the fact that came nearest, or else those that are in the way.
	Facts   []Evidence `json:"facts,omitempty"`
	Blocked bool       `json:"blocked,omitempty"` // they are in the way
	Result  string     `json:"result,omitempty"`  // of an Accumulate, if that is what failed a test
	// Alternatives are, for an OrGroup, how near each of them comes.
	Alternatives []*Miss `json:"alternatives,omitempty"`

	partsHeld int
}

// WhyNot finds how near a rule comes to matching with a fact, or with any if fact is nil. It searches
// working memory without the network's help, so it is slow, and it changes nothing.
func (s *Session) WhyNot(ruleName string, fact any) (miss *Miss, err error) {
	r := s.base.byName[ruleName]
	if r == nil {
		return nil, fmt.Errorf("there is no rule %q", ruleName)
	}
	defer func() {
		if value := recover(); value != nil {
			miss, err = nil, newPanicError(ruleName, value)
		}
	}()
	search := &search{session: s, byType: map[*factType][]*handle{}}
	if fact == nil {
		search.approach(&tuple{node: r.start})
		return search.nearest, nil
	}
	if !s.Contains(fact) {
		return nil, fmt.Errorf("%T: %w", fact, ErrUnknownFact)
	}
	search.fact = s.handles.find(fact)
	for n := r.start; n != nil; n = n.next {
		if n.op == opJoin && search.fact.kind.is[n.typ.id] {
			search.pinned = n
			search.approach(&tuple{node: r.start})
		}
	}
	if search.nearest == nil {
		return nil, fmt.Errorf("rule %q, %T: %w", ruleName, fact, ErrUnconcerned)
	}
	return search.nearest, nil
}

// Nearer reports whether m gets further than other, which may be nil.
func (m *Miss) Nearer(other *Miss) bool {
	return other.beatenBy(len(m.Held), m.Failed)
}

func (m *Miss) beatenBy(held int, failed *Failure) bool {
	switch {
	case m == nil || held != len(m.Held):
		return m == nil || held > len(m.Held)
	default:
		return m.Failed != nil && failed != nil && failed.partsHeld > m.Failed.partsHeld
	}
}

// approach extends a partial match in every way, and notes each point at which it gets no further.
func (x *search) approach(t *tuple) {
	if x.nearest != nil && x.nearest.Failed == nil {
		return
	}
	n := t.node.next
	if n == nil {
		x.note(t, nil, nil)
		return
	}
	children := x.children(t, n)
	for _, child := range children {
		x.approach(child)
	}
	if len(children) == 0 {
		failure, facts := x.diagnose(t, n)
		x.note(t, failure, facts)
	}
}

// diagnose says why a tuple has no child.
func (x *search) diagnose(t *tuple, n *node) (*Failure, []*handle) {
	failure := &Failure{Condition: n.words}
	var nearest []*handle
	switch n.op {
	case opNot, opNotGroup:
		failure.Blocked = true
		return failure, x.members(t, n)[0].handlesAfter(t)
	case opExistsGroup, opAccumulate:
		if n.or {
			for _, start := range n.chains {
				within := &search{session: x.session, byType: x.byType}
				within.approach(t.trial(start, nil))
				failure.Alternatives = append(failure.Alternatives, within.nearest)
			}
		}
		return failure, nil
	case opFilter:
		nearest = []*handle{t.ancestorAt(n.subject).fact}
	default:
		nearest = x.candidates(t, n)
	}
	var facts []*handle
	for _, h := range nearest {
		if held, failed := x.firstFailing(n, h.fact, t); held+1 > failure.partsHeld {
			failure.partsHeld, failure.Label, facts = held+1, failed.label, []*handle{h}
		}
	}
	if n.op == opFilter && n.subject.op == opAccumulate {
		failure.Result, facts = Describe(facts[0].fact), nil
	}
	return failure, facts
}

func (x *search) note(t *tuple, failure *Failure, facts []*handle) {
	var path []*tuple
	for at := t; at.node.op != opStart; at = at.parent {
		path = append(path, at)
	}
	if !x.nearest.beatenBy(len(path), failure) {
		return
	}
	x.nearest = &Miss{Rule: t.node.rule.name, Held: []Reason{}, Failed: failure}
	for _, at := range slices.Backward(path) {
		reason := Reason{Condition: at.node.words, Absent: at.node.op == opNot || at.node.op == opNotGroup}
		switch at.node.op {
		case opJoin:
			reason.Facts = []Evidence{x.evidence(at.fact)}
		case opAccumulate:
			reason.Result = resultText(at.fact.fact)
		}
		x.nearest.Held = append(x.nearest.Held, reason)
	}
	for _, h := range facts {
		failure.Facts = append(failure.Facts, x.evidence(h))
	}
}

func (x *search) evidence(h *handle) Evidence {
	return Evidence{Fact: h.fact, Text: x.session.describe(h.fact)}
}

// String renders the miss with one condition on each line.
func (m *Miss) String() string { return "rule " + m.Rule + m.lines("\n  ") }

func (m *Miss) lines(newline string) string {
	var text strings.Builder
	line := func(format string, args ...any) { text.WriteString(newline + fmt.Sprintf(format, args...)) }
	for _, reason := range m.Held {
		line("holds: %s", reason.heading())
		for _, fact := range reason.Facts {
			line("  %s", fact.Text)
		}
	}
	if m.Failed == nil {
		return text.String()
	}
	line("fails: %s", m.Failed.Condition)
	if m.Failed.Result != "" {
		line("  it is %s", m.Failed.Result)
	}
	for _, fact := range m.Failed.Facts {
		if m.Failed.Blocked {
			line("  %s is in the way", fact.Text)
		} else {
			line("  %s fails %q", fact.Text, m.Failed.Label)
		}
	}
	for i, alternative := range m.Failed.Alternatives {
		line("  alternative %d%s", i+1, alternative.lines(newline+"    "))
	}
	return text.String()
}
