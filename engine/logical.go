package engine

import "slices"

// A belief is the record of a logical fact.
type belief struct {
	handle   *handle // nil once the fact has gone, or is stated
	value    beliefKey
	supports []*support
	room     [2]*support // for the first supports
	standing
}

// A beliefKey is equal for logical facts that are the same one. It is zero for one that equals only itself.
type beliefKey struct {
	kind  *kind
	value any
}

// A support ties a logical fact to a match that inserted it.
type support struct {
	belief  *belief
	place   int // in belief.supports
	match   *tuple
	next    *support // of the same match
	renewed bool     // by the firing under way
	queued  bool     // for the judge to look at again
	// Members of a Collect or an Accumulate that are newer than the horizon came after the conclusion,
	// and it does not rest on them. It moves up when the match changes in any way but by gaining members.
	horizon uint64
}

// An orphan is what must outlive a discarded match if the same facts still match after the commit:
// its supports, and that it has fired under NoLoop.
type orphan struct {
	rule     *rule
	facts    []*handle
	supports *support
	fired    bool
	grown    bool // it went only because an accumulation gained members
}

// Derive is [Firing.InsertLogical] for an action that goes on to use the fact. It returns the one that is
// in working memory: this one, or the equal one that was there before.
func Derive[T any](f *Firing, fact T) T { return f.insertLogical(fact).(T) }

func (s *Session) insertLogical(fact any, match *tuple) (survivor any, err error) {
	k, err := s.vet(fact)
	if err != nil {
		return nil, err
	}
	value := k.beliefKey(fact)
	b := s.beliefs[value]
	if b == nil {
		h := s.handleFor(fact)
		if h.wanted && h.belief == nil {
			return fact, nil // a stated fact needs no support
		}
		if b = h.belief; b == nil {
			s.add(h, k)
			b = s.believe(h, value)
		}
	}
	s.support(b, match).renewed = true
	return b.handle.fact, nil
}

func (s *Session) believe(h *handle, value beliefKey) *belief {
	b := &belief{handle: h, value: value}
	b.supports, b.level, h.belief = b.room[:0], s.judge.nextLevel(), b
	if value.kind != nil {
		s.beliefs[value] = b
	}
	for _, typ := range h.kind.plain.types {
		s.typeUse[typ.id].logical = true
	}
	return b
}

func (s *Session) forget(h *handle) {
	delete(s.beliefs, h.belief.value)
	h.belief.handle, h.belief = nil, nil
}

// support finds or makes the support that a match gives to a logical fact.
func (s *Session) support(b *belief, match *tuple) *support {
	// It would be in both lists, so the shorter one bounds the search.
	for i, sup := 0, match.supports; sup != nil && i < len(b.supports); i, sup = i+1, sup.next {
		if sup.belief == b {
			return sup
		}
		if b.supports[i].match == match {
			return b.supports[i]
		}
	}
	sup := s.supportPool.get()
	*sup = support{belief: b, place: len(b.supports), match: match, next: match.supports, horizon: s.stamp}
	match.supports, b.supports = sup, append(b.supports, sup)
	s.concluding[match.node.rule.tree()] = true
	return sup
}

func (s *Session) dropSupport(sup *support) {
	b := sup.belief
	last := b.supports[len(b.supports)-1]
	b.supports[sup.place], last.place = last, sup.place
	b.supports = b.supports[:len(b.supports)-1]
	s.shaken = append(s.shaken, b)
	s.supportPool.put(sup)
}

// dropUnrenewed ends the supports from a match's last firing that this one did not give again.
func (s *Session) dropUnrenewed(match *tuple) {
	for at := &match.supports; *at != nil; {
		if sup := *at; sup.renewed {
			sup.renewed, at = false, &sup.next
		} else {
			*at = sup.next
			s.dropSupport(sup)
		}
	}
}

func (s *Session) orphan(match *tuple) {
	r := match.node.rule
	o := orphan{rule: r, supports: match.supports, fired: match.fired && r == s.noLoop, grown: s.regrouping}
	from := len(s.orphanFacts)
	for t := match; t != nil; t = t.parent {
		if t.node.op == opJoin {
			s.orphanFacts = append(s.orphanFacts, t.fact)
		}
		o.grown = o.grown && (t.group == nil || t.node.next.op != opAccumulate || !t.group.shrunk)
	}
	o.facts = s.orphanFacts[from:]
	slices.Reverse(o.facts)
	s.orphans = append(s.orphans, o)
}

// adopt hands an orphan to the match that replaced its own, if there is one.
func (s *Session) adopt(o *orphan) {
	var heir *tuple
	if !slices.ContainsFunc(o.facts, func(h *handle) bool { return !h.present }) {
		heir = s.reach(o.rule, o.facts)
	}
	for sup := o.supports; sup != nil; {
		next := sup.next
		if sup.match = heir; heir == nil {
			s.dropSupport(sup)
		} else {
			if !o.grown {
				sup.horizon = s.stamp
			}
			s.judge.suspect(sup.belief)
		}
		sup = next
	}
	if heir != nil {
		heir.supports = o.supports
		if o.fired {
			s.agenda.remove(heir)
			heir.fired = true
		}
	}
}

// maintainTruth retracts the logical facts that have lost their last support. Once there are no more of
// those, it retracts the ones that only hold each other up.
func (s *Session) maintainTruth() {
	for i := range s.orphans {
		s.adopt(&s.orphans[i])
	}
	s.orphans, s.orphanFacts = s.orphans[:0], s.orphanFacts[:0]
	for _, b := range s.shaken {
		if b.handle != nil && len(b.supports) == 0 {
			s.retract(b.handle)
		}
		s.judge.suspect(b)
	}
	clear(s.shaken)
	s.shaken = s.shaken[:0]
	if len(s.changes) == 0 {
		for _, h := range s.judge.groundless(s) {
			s.retract(h)
		}
	}
}
