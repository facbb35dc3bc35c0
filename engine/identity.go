package engine

import "unsafe"

// Rules share whatever they state alike. Alike means equal identities, which are comparable values.
// A label is no part of one, and a function counts only where it is provably the same.

// A funcID identifies a function value. Go cannot compare functions, but a declared function, a method
// expression and a literal that captures nothing each have one address, and every other closure has its own.
type funcID struct {
	closure unsafe.Pointer
	alias   any // what SameAs has put in its place
}

func idOf[T, R any](fn func(T) R) funcID { return funcAt(unsafe.Pointer(&fn)) }

func funcAt(variable unsafe.Pointer) funcID { return funcID{closure: *(*unsafe.Pointer)(variable)} }

func idOfAny[F any](fn F) funcID { return funcAt(unsafe.Pointer(&fn)) }

// A pair links identities into a list.
type pair struct{ first, rest any }

// SameAs declares that the condition asks the same as every other of its kind that has this key, so
// that rules may share it. Use it for closures that are made for each rule, which cannot be proved the
// same. The key must be comparable, and must hold whatever the closures capture.
func (c Cond[T]) SameAs(key any) Cond[T] {
	var same Cond[T]
	for i, original := range c.list {
		cond := *original
		alias := pair{key, pair{i, cond.form}}
		cond.id, cond.otherID = funcID{alias: alias}, funcID{alias: pair{alias, "of the variable"}}
		if !hashable(key) {
			cond.mistake = "has a key for SameAs that cannot be compared"
		}
		same.list = append(same.list, &cond)
	}
	return same
}

// keyIdentity is equal for conditions that file facts alike.
func (c *condition) keyIdentity() any { return pair{c.id, c.form == formRefers} }

func (c *condition) identity() any {
	type identity struct {
		form          form
		id, otherID   funcID
		value         any
		others, parts any
	}
	id := identity{form: c.form, id: c.id, otherID: c.otherID, value: c.value}
	for _, other := range c.others {
		id.others = pair{other.depth, id.others}
	}
	if c.id.alias == nil {
		id.parts = identityOf(c.parts, (*condition).identity)
	}
	return id
}

func identityOf[T any](list []T, identity func(T) any) (all any) {
	for _, item := range list {
		all = pair{identity(item), all}
	}
	return all
}

// identity is equal for nodes that make the same tuples, given equal nodes before them.
func (n *node) identity() any { return n.identityWith(n.conds) }

func (n *node) identityWith(conds []*condition) any {
	type identity struct {
		op                     op
		typ                    *factType
		reads                  mask
		subject                int32
		conds, reducer, chains any
	}
	id := identity{op: n.op, typ: n.typ, reads: n.reads, conds: identityOf(conds, (*condition).identity)}
	if n.subject != nil {
		id.subject = n.subject.depth
	}
	if id.reducer = n.reducer.id; n.op == opAccumulate && id.reducer == nil {
		return n
	}
	for _, start := range n.chains {
		for step := start; step != nil; step = step.next {
			id.chains = pair{step.identity(), id.chains}
		}
	}
	return id
}

// partition groups items by identity, and keeps their order.
func partition[T any](items []T, identity func(T) any) (parts [][]T) {
	places := map[any]int{}
	for _, item := range items {
		id := identity(item)
		place, known := places[id]
		if !known {
			place, places[id], parts = len(parts), len(parts), append(parts, nil)
		}
		parts[place] = append(parts[place], item)
	}
	return parts
}
