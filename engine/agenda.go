package engine

// The agenda holds the tuples that have work to do, in firing order. It holds partial matches as well
// as complete ones: the order is such that everything built on a tuple comes where the tuple does, so
// a join is evaluated only when its result could be the next to fire.
//
// It is a pairing heap. The newest work mostly goes first, and then a push and a pop each take one step.
type agenda struct {
	top *tuple
}

// before is the firing order: phase and salience, the recency of the first fact, the order of the
// rules, and the recency of the further facts.
func before(a, b *tuple) bool {
	switch {
	case a.rank != b.rank:
		return a.rank < b.rank
	case a.recency != b.recency:
		return a.recency > b.recency
	case a.rule != b.rule:
		return a.rule < b.rule
	default:
		return a.rank >= 0 && compareAge(a, b) > 0 // a commit may settle its work in any order
	}
}

// schedule puts a candidate on the agenda.
func (a *agenda) schedule(t *tuple) { a.push(t, t.node.rank) }

// unsettle makes the node after an evaluated tuple decide about it again before the commit ends.
func (a *agenda) unsettle(t *tuple) {
	if !t.scheduled {
		a.push(t, t.node.next.settleRank)
	}
}

func (a *agenda) push(t *tuple, rank int32) {
	t.rank, t.scheduled = rank, true
	if a.top != nil {
		t = meld(t, a.top)
	}
	set(&a.top, t)
}

func (a *agenda) remove(t *tuple) {
	t.scheduled = false
	heir := t.below
	if heir != nil {
		set(&t.below, nil)
		if heir.beside != nil {
			heir = meldAll(heir)
		}
	}
	if t == a.top {
		set(&a.top, heir)
		return
	}
	// What was below t comes after t's parent as t did, so it can take t's place.
	if heir != nil {
		heir.standBefore(t.beside)
	} else {
		heir = t.beside
	}
	if t.above.below == t {
		t.above.standOver(heir)
	} else {
		t.above.standBefore(heir)
	}
}

// A tuple's above is its parent if it is the first child, and else the sibling before it. At the top
// of a heap, above and beside mean nothing.

func (t *tuple) standOver(child *tuple) {
	set(&t.below, child)
	if child != nil {
		set(&child.above, t)
	}
}

func (t *tuple) standBefore(sibling *tuple) {
	set(&t.beside, sibling)
	if sibling != nil {
		set(&sibling.above, t)
	}
}

// meld joins two heaps.
func meld(a, b *tuple) *tuple {
	if before(b, a) {
		a, b = b, a
	}
	b.standBefore(a.below)
	a.standOver(b)
	return a
}

// meldAll joins a list of sibling heaps: in pairs from the left, then the pairs from the right.
func meldAll(first *tuple) *tuple {
	var pairs *tuple
	for first != nil {
		pair, second := first, first.beside
		first = nil
		if second != nil {
			first = second.beside
			pair = meld(pair, second)
		}
		set(&pair.beside, pairs)
		pairs = pair
	}
	top := pairs
	for pair := top.beside; pair != nil; {
		next := pair.beside
		top = meld(top, pair)
		pair = next
	}
	return top
}
