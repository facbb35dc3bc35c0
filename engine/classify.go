package engine

import "time"

// An arrival tells the tuples that wait in a bucket of a fact that is new there, or has changed.
type arrival struct {
	entry   *entry // nil for those that wait for the fact itself
	fact    *handle
	changed mask
}

// classify takes a new or changed fact through the alpha network. The fact's entries are in the order
// of the plan, so one pass over both finds the memories that it enters, stays in and leaves.
func (s *Session) classify(h *handle, changed mask) {
	s.wake = time.Time{}
	next, plan, concerns := &h.entries, h.kind.plan, changed|clockTime
	for i := 0; i < len(plan); i++ {
		step := &plan[i]
		if step.reads&concerns == 0 {
			for *next != nil && (*next).memory < step.end {
				next = &(*next).next
			}
			i = step.skip - 1
			continue
		}
		set(&s.blame, step.user)
		switch {
		case step.test != nil:
			if step.test(h.fact) {
				continue
			}
		case step.stores:
			s.file(h, step.index, next, changed)
			next = &(*next).next
			continue
		case step.index != nil:
			s.lead(h, step.index, changed)
			continue
		case step.cond.timed(h.fact, s.now, &s.wake):
			continue
		}
		for *next != nil && (*next).memory < step.end {
			s.unfile(next)
		}
		i = step.skip - 1
	}
	if h.timer != 0 || !s.wake.IsZero() {
		s.timers.set(h, s.wake)
	}
}

// lead makes a fact a candidate for each rule that begins with a memory.
func (s *Session) lead(h *handle, x *index, changed mask) {
	if b := x.find(key{}); b != nil {
		for root := b.waiting; root != nil; root = waiters.next(root) {
			if first := root.node.next; first.reads&changed != 0 {
				s.agenda.schedule(s.newTuple(root, first, h))
			}
		}
	}
}

// file puts a fact in an index. If it is there under the same key, it stays in place.
func (s *Session) file(h *handle, x *index, at **entry, changed mask) {
	k := keyOf(x.memory.key.words, h.fact)
	e := *at
	if e != nil && e.memory == x.memory.id {
		if e.bucket.key == k && (x.order == nil || x.order.entries.spanOf(e) == x.memory.bounds.spanOfFact(h.fact)) {
			if changed&wholeFact != 0 && x.memory.sorted {
				e.moveToFront()
			}
			s.expect(e, changed)
			return
		}
		s.unfile(at)
	}
	e = s.newEntry(h, x, k, at)
	if len(x.passedOver) > 0 {
		s.owed, x.passedOver = append(s.owed, x.passedOver...), x.passedOver[:0]
	}
	s.expect(e, everything)
}

func (s *Session) newEntry(h *handle, x *index, k key, at **entry) *entry {
	b := x.find(k)
	if b == nil {
		b = openBucket(s, x, k, &x.memory.key, h.fact)
	}
	e := &b.own
	if e.fact != nil {
		e = s.entryPool.get()
	}
	e.memory = x.memory.id
	set(&e.fact, h)
	set(&e.next, *at)
	set(at, e)
	b.add(e)
	if x.order != nil {
		x.order.entries.add(e, b.key, x.memory.bounds.spanOfFact(h.fact))
	}
	return e
}

// unfile takes a fact out of an index, with all that was built on its being there.
func (s *Session) unfile(at **entry) {
	e := *at
	h, b := e.fact, e.bucket
	memory := b.index.memory
	for t := h.tuples; t != nil; {
		next := ofFact.next(t)
		if t.node.memory == memory {
			s.withdraw(t)
		}
		t = next
	}
	if b.waiting != nil {
		e.eachGuarded(func(t *tuple) { s.dismissWitness(t, h) })
	}
	if order := b.index.order; order != nil {
		order.entries.remove(e)
	}
	set(at, e.next)
	e.unlink()
	if e == &b.own {
		set(&e.fact, nil)
	} else {
		s.entryPool.put(e)
	}
	s.releaseBucket(b)
}

// eachGuarded visits the waiting tuples whose witness the entry's fact may be.
func (e *entry) eachGuarded(visit func(*tuple)) {
	switch x := e.bucket.index; {
	case !x.memory.guards:
	case x.order != nil:
		x.order.eachConcerned(e, visit)
	default:
		for t := e.bucket.waiting; t != nil; t = waiters.next(t) {
			visit(t)
		}
	}
}

func (s *Session) expect(e *entry, changed mask) {
	if e.bucket.waiting != nil {
		s.arrivals = append(s.arrivals, arrival{e, e.fact, changed})
	}
}
