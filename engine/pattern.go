package engine

import "reflect"

// When matches each fact of type T that meets the conditions. T is a pointer type or an interface.
func When[T any](r *Rule, conds ...Cond[T]) Var[T] {
	return newVar[T](r.add(pattern(opJoin, conds)))
}

// Not holds while no fact meets the conditions.
func Not[T any](r *Rule, conds ...Cond[T]) {
	r.add(pattern(opNot, conds))
}

// Exists holds, once, while one or more facts meet the conditions.
func Exists[T any](r *Rule, conds ...Cond[T]) {
	r.add(pattern(opExists, conds))
}

// ForAll holds while every fact that meets each also meets must. That includes the case that none
// meets each: add an [Exists] where an empty set is not good enough.
func ForAll[T any](r *Rule, each Cond[T], must ...Cond[T]) {
	ForAllGroup(r, "", func(domain, claim *Rule) {
		Exists(claim, itself(When(domain, each)), And(must...))
	})
}

// NotGroup holds while the conditions that build adds have no joint match. They may use the
// variables before the group; their own variables end with it.
func NotGroup(r *Rule, label string, build func(group *Rule)) {
	build(r.group(&node{op: opNotGroup, label: label}))
}

// ExistsGroup holds, once, while the conditions that build adds have a joint match.
func ExistsGroup(r *Rule, label string, build func(group *Rule)) {
	build(r.group(&node{op: opExistsGroup, label: label}))
}

// OrGroup holds, once, while the conditions that one or more of the alternatives add have a joint match.
// Each may use the variables before the group, and its own end with it.
func OrGroup(r *Rule, label string, alternatives ...func(group *Rule)) {
	n := r.add(&node{op: opExistsGroup, label: label, or: true})
	for _, build := range alternatives {
		build(n.newChain())
	}
}

// ForAllGroup holds while every joint match of the conditions added to each extends to a match of
// those added to must, which may use the variables of each.
func ForAllGroup(r *Rule, label string, build func(each, must *Rule)) {
	// "For all A, B" is "there is no A without B".
	each := r.group(&node{op: opNotGroup, label: label, forAll: true})
	without := &node{op: opNotGroup, rule: r.rule}
	build(each, without.newChain())
	without.chains[0].prev = each.last
	if only := without.chains[0].next; only != nil && only.next == nil && (only.op == opJoin || only.op == opExists) {
		only.op, only.mustOp = opNot, only.op // a guard is cheaper than a group
		without = only
	}
	each.add(without)
}

// Where puts further conditions on an earlier variable, such as the result of [Accumulate].
func Where[T any](r *Rule, v Var[T], conds ...Cond[T]) {
	n := pattern(opFilter, conds)
	if n.timed() && v.node != nil && v.node.op == opJoin {
		Exists(r, itself(v), And(conds...)) // only an alpha memory watches the clock
		return
	}
	n.subject = v.node
	r.add(n)
}

func pattern[T any](op op, conds []Cond[T]) *node {
	return &node{op: op, goType: reflect.TypeFor[T](), conds: And(conds...).list}
}

// itself matches the fact of v again.
func itself[T any](v Var[T]) Cond[T] {
	same := Is[T]("", v, func(fact T) T { return fact })
	same.list[0].readsOthers, same.list[0].otherID = false, funcID{}
	return same
}
