package engine

import (
	"container/heap"
	"time"
)

// Now returns the session's clock. It starts at the zero time and moves only when told to.
func (s *Session) Now() time.Time { return s.now }

// NextDeadline returns the next time at which a [Due] or an [Until] changes its answer for some fact.
func (s *Session) NextDeadline() (deadline time.Time, ok bool) {
	if s.timers.tidy(); len(s.timers) == 0 {
		return time.Time{}, false
	}
	return s.timers[0].at, true
}

// SetClock moves the clock forward in one jump, and fires nothing. An earlier time is ignored.
func (s *Session) SetClock(now time.Time) (err error) {
	if err := s.ready(); err != nil || !now.After(s.now) {
		return err
	}
	s.now = now
	if !s.timers.dueBy(now) {
		return nil
	}
	s.busy = true
	defer s.finish(&err)
	for s.timers.dueBy(now) {
		s.queue(heap.Pop(&s.timers).(timer).fact, 0)
	}
	s.commit()
	return nil
}

// FireUntil moves the clock forward to a time. It fires first, at every deadline on the way, and at the
// end, so the rules see what they would have seen in real time. The firing limit applies to each stop.
// After a [Firing.Halt] or an error, the clock stays at the stop that it had reached.
func (s *Session) FireUntil(end time.Time) (fired int, err error) {
	if s.agenda.top == nil && !s.observed && !s.timers.dueBy(end) {
		s.halted = s.halted && s.busy
		return 0, s.SetClock(end) // nothing happens on the way
	}
	for {
		n, err := s.Fire()
		fired += n
		if err != nil || s.halted || !end.After(s.now) {
			return fired, err
		}
		stop, ok := s.NextDeadline()
		if !ok || stop.After(end) {
			stop = end
		}
		if err := s.SetClock(stop); err != nil {
			return fired, err
		}
	}
}

// A timer is the time at which a fact must next go through the alpha network.
type timer struct {
	at, filed time.Time // it stands in the heap by the second, which is no later
	fact      *handle
}

// timers is a heap, earliest first.
type timers []timer

// set gives a fact its one timer, or with the zero time takes it away.
func (q *timers) set(h *handle, at time.Time) {
	switch place := int(h.timer) - 1; {
	case at.IsZero():
		heap.Remove(q, place)
	case place < 0:
		heap.Push(q, timer{at, at, h})
	default:
		// A deadline that is put off again and again is moved only when it comes to the top.
		t := &(*q)[place]
		if t.at = at; at.Before(t.filed) {
			t.filed = at
			heap.Fix(q, place)
		}
	}
}

// tidy brings the timer that is truly the first to the top.
func (q *timers) tidy() {
	for t := *q; len(t) > 0 && !t[0].filed.Equal(t[0].at); {
		t[0].filed = t[0].at
		heap.Fix(q, 0)
	}
}

// dueBy reports whether a timer runs out by a time. If so, it is at the top.
func (q *timers) dueBy(now time.Time) bool {
	if len(*q) == 0 || (*q)[0].filed.After(now) {
		return false
	}
	q.tidy()
	return !(*q)[0].at.After(now)
}

func (q *timers) Len() int           { return len(*q) }
func (q *timers) Less(i, j int) bool { return (*q)[i].filed.Before((*q)[j].filed) }

func (q *timers) Swap(i, j int) {
	t := *q
	t[i], t[j] = t[j], t[i]
	t[i].fact.timer, t[j].fact.timer = int32(i+1), int32(j+1)
}

func (q *timers) Push(value any) {
	t := value.(timer)
	*q = append(*q, t)
	t.fact.timer = int32(len(*q))
}

func (q *timers) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	last.fact.timer = 0
	return last
}
