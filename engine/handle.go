package engine

import "cmp"

// A handle is a session's record of one fact. It also stands in for a fact that is absent, while
// tuples wait for it by [Is].
type handle struct {
	fact     any
	kind     *kind
	stamp    uint64    // recency
	entries  *entry    // its places in alpha memories, in the order of their ids
	tuples   *tuple    // those that end in it, newest first
	watchers []watcher // those that point to it
	changed  mask      // what the next commit must look at

	present bool // as the network sees it
	wanted  bool // as it will be after the next commit
	queued  bool
	timer   int32  // one more than its place among the timers
	place   uint32 // among the facts of its kind

	next   *handle    // in the slot
	room   [1]watcher // for the first watcher
	belief *belief    // set for a logical fact
}

// A handleTable finds the handle of a fact by its address.
type handleTable struct {
	slots []*handle
	bits  uint8
	size  int
}

func newHandleTable() handleTable {
	return handleTable{slots: newSlots[handle](initialSlotBits), bits: initialSlotBits}
}

func (t *handleTable) slot(fact any) **handle {
	return &t.slots[key{first: addressOf(fact) / 8}.slot(t.bits)]
}

func (t *handleTable) find(fact any) *handle {
	h := *t.slot(fact)
	for h != nil && (addressOf(h.fact) != addressOf(fact) || typeWordOf(h.fact) != typeWordOf(fact)) {
		h = h.next
	}
	return h
}

func (t *handleTable) place(h *handle) {
	slot := t.slot(h.fact)
	set(&h.next, *slot)
	set(slot, h)
}

func (t *handleTable) grow() {
	old := t.slots
	t.slots, t.bits = newSlots[handle](t.bits+1), t.bits+1
	for _, h := range old {
		for h != nil {
			next := h.next
			t.place(h)
			h = next
		}
	}
}

// handleFor finds or makes the handle of a fact.
func (s *Session) handleFor(fact any) *handle {
	t := &s.handles
	if h := t.find(fact); h != nil {
		return h
	}
	if t.size++; 2*t.size > len(t.slots) {
		t.grow()
	}
	h := s.handlePool.get()
	h.fact = fact
	t.place(h)
	return h
}

// releaseHandle recycles the handle of an absent fact once nothing waits for it.
func (s *Session) releaseHandle(h *handle) {
	if h.present || h.queued || len(h.watchers) > 0 {
		return
	}
	at := s.handles.slot(h.fact)
	for *at != h {
		at = &(*at).next
	}
	set(at, h.next)
	s.handles.size--
	watchers := h.watchers // keeps its capacity
	s.handlePool.put(h)
	h.watchers = watchers
}

func compareStamps(a, b *handle) int { return cmp.Compare(a.stamp, b.stamp) }
