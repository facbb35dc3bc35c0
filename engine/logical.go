package engine

import (
	"reflect"
	"slices"
)

// A belief is the record of a logical fact.
type belief struct {
	handle   *handle // nil once the fact has gone, or is stated
	value    any     // what makes another logical fact the same one
	supports []*support
}

// A support ties a logical fact to a match that inserted it.
type support struct {
	belief  *belief
	place   int // in belief.supports
	match   *tuple
	next    *support // of the same match
	renewed bool     // by the firing under way
}

// An orphan is what must outlive a discarded match if the same facts still match after the commit:
// its supports, and that it has fired under NoLoop.
type orphan struct {
	rule     *rule
	facts    []*handle
	supports *support
	fired    bool
}

// valueOf returns a map key that is equal for facts that point to equal values. A value that cannot
// be compared, or that holds a NaN, equals only itself.
func valueOf(fact any) any {
	if pointer := reflect.ValueOf(fact); pointer.Kind() == reflect.Pointer && !pointer.IsNil() {
		if value := pointer.Elem(); value.Comparable() && value.Equal(pointer.Elem()) {
			return [2]any{pointer.Type(), value.Interface()}
		}
	}
	return fact
}

func (s *Session) insertLogical(fact any, match *tuple) error {
	if _, err := s.kindOf(fact); err != nil {
		return err
	}
	value := valueOf(fact)
	b := s.beliefs[value]
	if b == nil {
		if h := s.handles.find(fact); h != nil && h.wanted {
			return nil // a stated fact needs no support
		}
		h, err := s.insert(fact)
		if err != nil {
			return err
		}
		b = s.believe(h, value)
	}
	s.support(b, match).renewed = true
	return nil
}

func (s *Session) believe(h *handle, value any) *belief {
	h.belief = &belief{handle: h, value: value}
	s.beliefs[value] = h.belief
	return h.belief
}

func (s *Session) forget(h *handle) {
	delete(s.beliefs, h.belief.value)
	h.belief.handle, h.belief = nil, nil
}

// support finds or makes the support that a match gives to a logical fact.
func (s *Session) support(b *belief, match *tuple) *support {
	for sup := match.supports; sup != nil; sup = sup.next {
		if sup.belief == b {
			return sup
		}
	}
	sup := s.supportPool.get()
	*sup = support{belief: b, place: len(b.supports), match: match, next: match.supports}
	match.supports, b.supports = sup, append(b.supports, sup)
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
	s.orphans = append(s.orphans, orphan{r, match.handles(), match.supports, match.fired && r == s.noLoop})
}

// maintainTruth hands each orphan to the match that replaced its own, and retracts the logical facts
// that have nothing left to stand on.
func (s *Session) maintainTruth() {
	for _, o := range s.orphans {
		heir := s.reach(o.rule, o.facts)
		for sup := o.supports; sup != nil; {
			next := sup.next
			if sup.match = heir; heir == nil {
				s.dropSupport(sup)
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
	clear(s.orphans)
	s.orphans = s.orphans[:0]

	// Judge them all before any goes, so that their order does not matter.
	groundless := slices.DeleteFunc(s.shaken, func(b *belief) bool { return b.handle == nil || b.grounded() })
	for _, b := range groundless {
		if b.handle != nil {
			s.retract(b.handle)
		}
	}
	clear(groundless)
	s.shaken = s.shaken[:0]
}

// grounded reports whether a chain of supports leads from stated facts to b. Counting supports would
// let logical facts that support each other in a circle stay for ever.
func (b *belief) grounded() bool {
	if len(b.supports) == 0 {
		return false
	}
	proven := map[*belief]bool{}
	for {
		known := len(proven)
		if b.prove(proven, map[*belief]bool{}) {
			return true
		}
		if len(proven) == known {
			return false
		}
	}
}

func (b *belief) prove(proven, tried map[*belief]bool) bool {
	if proven[b] || tried[b] {
		return proven[b]
	}
	tried[b] = true
	unproven := func(h *handle) bool { return h.belief != nil && !h.belief.prove(proven, tried) }
	for _, sup := range b.supports {
		if !slices.ContainsFunc(sup.match.handles(), unproven) {
			proven[b] = true
			return true
		}
	}
	return false
}
