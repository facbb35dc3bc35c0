package engine

// A tuple is in up to three doubly linked lists, each of which it can leave without a search.
type list int

const (
	siblings list = iota // the children of its parent
	ofFact               // the tuples that end in its fact
	waiters              // the tuples that wait in the same bucket
	lists
)

type link struct {
	next *tuple
	prev **tuple // the head of the list, or the next of the tuple before
}

func (l list) has(t *tuple) bool    { return t.links[l].prev != nil }
func (l list) next(t *tuple) *tuple { return t.links[l].next }

func (l list) push(head **tuple, t *tuple) {
	at, first := &t.links[l], *head
	set(&at.next, first)
	set(&at.prev, head)
	if first != nil {
		set(&first.links[l].prev, &at.next)
	}
	set(head, t)
}

func (l list) remove(t *tuple) {
	at := &t.links[l]
	set(at.prev, at.next)
	if at.next != nil {
		set(&at.next.links[l].prev, at.prev)
	}
}
