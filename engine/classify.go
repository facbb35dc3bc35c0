package engine

import "time"

// An arrival tells the tuples that wait in a bucket of a fact that is new there, or has changed.
type arrival struct {
	bucket  *bucket // nil for those that wait for the fact itself
	fact    *handle
	changed mask
}

// classify takes a new or changed fact through the alpha network. The fact's entries are in the order
// of the plan, so one pass over both finds the memories that it enters, stays in and leaves.
func (s *Session) classify(h *handle, changed mask) {
	var wake time.Time
	next := &h.entries
	plan := h.kind.plan
	for i := 0; i < len(plan); {
		step := &plan[i]
		set(&s.blame, step.user)
		switch {
		case step.reads&(changed|clockTime) == 0:
			for *next != nil && (*next).memory < step.end {
				next = &(*next).next
			}
			i = step.skip
		case step.stores:
			s.file(h, step.index, next, changed)
			next = &(*next).next
			i++
		case step.index != nil:
			s.lead(h, step.index)
			i++
		case s.holds(step.cond, h.fact, &wake):
			i++
		default:
			for *next != nil && (*next).memory < step.end {
				s.unfile(next)
			}
			i = step.skip
		}
	}
	if h.timer != 0 || !wake.IsZero() {
		s.timers.set(h, wake)
	}
}

// holds evaluates an alpha test. It lowers wake to the time at which the answer will change.
func (s *Session) holds(c *condition, fact any, wake *time.Time) bool {
	if c.test != nil {
		return c.test(fact)
	}
	deadline := c.deadline(fact)
	if !deadline.IsZero() && deadline.After(s.now) && (wake.IsZero() || deadline.Before(*wake)) {
		*wake = deadline
	}
	return c.holdsAt(deadline, s.now)
}

// lead makes a fact a candidate for each rule that begins with a memory.
func (s *Session) lead(h *handle, x *index) {
	if b := x.find(key{}); b != nil {
		for root := b.waiting; root != nil; root = waiters.next(root) {
			s.agenda.schedule(s.newTuple(root, root.node.next, h))
		}
	}
}

// file puts a fact in an index. If it is there under the same key, it stays in place.
func (s *Session) file(h *handle, x *index, at **entry, changed mask) {
	k := keyOf(x.memory.words, h.fact)
	e := *at
	if e != nil && e.memory == x.memory.id {
		if e.bucket.key == k {
			if changed&wholeFact != 0 && x.memory.sorted {
				e.moveToFront()
			}
			s.expect(e.bucket, h, changed)
			return
		}
		s.unfile(at)
	}
	e = s.newEntry(h, x, k, at)
	s.expect(e.bucket, h, everything)
}

func (s *Session) newEntry(h *handle, x *index, k key, at **entry) *entry {
	b := s.bucketFor(x, k)
	e := &b.own
	if e.fact != nil {
		e = s.entryPool.get()
	}
	e.memory = x.memory.id
	set(&e.fact, h)
	set(&e.next, *at)
	set(at, e)
	b.add(e)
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
	if memory.guards {
		for t := b.waiting; t != nil; t = waiters.next(t) {
			s.dismissWitness(t, h)
		}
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

func (s *Session) expect(b *bucket, h *handle, changed mask) {
	if b.waiting != nil {
		s.arrivals = append(s.arrivals, arrival{b, h, changed})
	}
}
