package engine

import "cmp"

// A span is a range of ordinals. Its low end may lie above its high end.
type span struct{ low, high uint64 }

// A spanTree holds items with a span each, under the keys of their buckets, and finds those that overlap
// a span. It is a treap in the order of the low ends, in which each node knows the highest end below it.
type spanTree[T comparable] struct {
	root   *spanNode[T]
	nodes  map[T]*spanNode[T]
	serial uint64
}

type spanNode[T any] struct {
	item T
	key  key
	span
	highest     uint64
	serial      uint64 // breaks ties, and gives the priority
	left, right *spanNode[T]
}

func (k key) compare(other key) int {
	if k.first != other.first {
		return cmp.Compare(k.first, other.first)
	}
	return cmp.Compare(k.rest, other.rest)
}

func (n *spanNode[T]) before(other *spanNode[T]) bool {
	switch {
	case n.key != other.key:
		return n.key.compare(other.key) < 0
	case n.low != other.low:
		return n.low < other.low
	default:
		return n.serial < other.serial
	}
}

func (n *spanNode[T]) outranks(other *spanNode[T]) bool {
	return mix(mix(0, n.serial), 0) > mix(mix(0, other.serial), 0)
}

// over gives a node its children.
func (n *spanNode[T]) over(left, right *spanNode[T]) *spanNode[T] {
	n.left, n.right, n.highest = left, right, n.high
	if left != nil {
		n.highest = max(n.highest, left.highest)
	}
	if right != nil {
		n.highest = max(n.highest, right.highest)
	}
	return n
}

func (t *spanTree[T]) add(item T, k key, s span) {
	if t.nodes == nil {
		t.nodes = map[T]*spanNode[T]{}
	}
	t.serial++
	n := &spanNode[T]{item: item, key: k, span: s, serial: t.serial}
	t.nodes[item], t.root = n, t.root.with(n)
}

func (t *spanTree[T]) remove(item T) {
	t.root = t.root.without(t.nodes[item])
	delete(t.nodes, item)
}

func (t *spanTree[T]) spanOf(item T) span { return t.nodes[item].span }

func (n *spanNode[T]) with(added *spanNode[T]) *spanNode[T] {
	switch {
	case n == nil || added.outranks(n):
		return added.over(n.split(added))
	case added.before(n):
		return n.over(n.left.with(added), n.right)
	default:
		return n.over(n.left, n.right.with(added))
	}
}

func (n *spanNode[T]) split(at *spanNode[T]) (left, right *spanNode[T]) {
	switch {
	case n == nil:
		return nil, nil
	case n.before(at):
		left, right = n.right.split(at)
		return n.over(n.left, left), right
	default:
		left, right = n.left.split(at)
		return left, n.over(right, n.right)
	}
}

func (n *spanNode[T]) without(gone *spanNode[T]) *spanNode[T] {
	switch {
	case n == gone:
		return n.left.merge(n.right)
	case gone.before(n):
		return n.over(n.left.without(gone), n.right)
	default:
		return n.over(n.left, n.right.without(gone))
	}
}

func (n *spanNode[T]) merge(right *spanNode[T]) *spanNode[T] {
	switch {
	case n == nil || right == nil:
		return cmp.Or(n, right)
	case n.outranks(right):
		return n.over(n.left, n.right.merge(right))
	default:
		return right.over(n.merge(right.left), right.right)
	}
}

// overlapping visits the items under a key that begin no later than s ends, and end no earlier than it
// begins, for as long as visit says to go on. The tree must not change meanwhile.
func (n *spanNode[T]) overlapping(k key, s span, visit func(T) bool) bool {
	for n != nil && n.highest >= s.low {
		switch order := n.key.compare(k); {
		case order < 0:
			n = n.right
		case order > 0 || n.low > s.high:
			n = n.left
		case !n.left.overlapping(k, s, visit), n.high >= s.low && !visit(n.item):
			return false
		default:
			n = n.right
		}
	}
	return true
}
