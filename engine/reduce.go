package engine

// Collect gathers the facts that meet the conditions, oldest first. It holds even if there are none,
// and matches anew whenever one of them comes, goes or is modified.
func Collect[T any](r *Rule, conds ...Cond[T]) Var[[]T] {
	return Accumulate(r, collector[T](), conds...)
}

// CollectGroup gathers the fact of the variable that build returns from each joint match of a group.
func CollectGroup[T any](r *Rule, label string, build func(group *Rule) Var[T]) Var[[]T] {
	return AccumulateGroup(r, label, collector[T](), build)
}

// Accumulate reduces the facts that meet the conditions to one result, which is kept up fact by fact.
// It matches anew whenever one of them comes, goes or is modified.
func Accumulate[T, R any](r *Rule, reducer Reducer[T, R], conds ...Cond[T]) Var[R] {
	return AccumulateGroup(r, "", reducer, func(group *Rule) Var[T] { return When(group, conds...) })
}

// AccumulateGroup reduces the fact of the variable that build returns from each joint match of a group.
func AccumulateGroup[T, R any](r *Rule, label string, reducer Reducer[T, R], build func(group *Rule) Var[T]) Var[R] {
	n := &node{op: opAccumulate, label: label, reducer: reducer.reducer}
	n.subject = build(r.group(n)).node
	return newVar[R](n)
}

// A Reducer says how [Accumulate] turns facts of type T into a result of type R.
type Reducer[T, R any] struct {
	reducer
}

type reducer struct {
	name      string
	id        any // equal for reducers whose results rules can share; nil where an action could change the result
	readsFact bool
	lists     bool // its result is the facts themselves
	start     func() reduction
}

// A reduction is the running state of a reducer. Each member is a complete match of the group.
type reduction interface {
	add(member *tuple, fact any)
	remove(member *tuple)
	result() (value any, ok bool)
}

// An Accumulator is the running state of a custom [Reduce]. Remove gets a value that Add got earlier,
// even if its fact has changed since. While Result reports false the rule does not match.
type Accumulator[V, R any] interface {
	Add(V)
	Remove(V)
	Result() (R, bool)
}

// Reduce makes a reducer that takes a value from each fact and feeds it to an accumulator from start.
func Reduce[T, V, R any](label string, value func(T) V, start func() Accumulator[V, R]) Reducer[T, R] {
	return Reducer[T, R]{reducer{name: label, readsFact: true, start: func() reduction {
		return &valueReduction[T, V, R]{value, start(), map[*tuple]V{}}
	}}}
}

type valueReduction[T, V, R any] struct {
	value func(T) V
	state Accumulator[V, R]
	added map[*tuple]V
}

func (r *valueReduction[T, V, R]) add(member *tuple, fact any) {
	value := r.value(as[T](fact))
	r.added[member] = value
	r.state.Add(value)
}

func (r *valueReduction[T, V, R]) remove(member *tuple) {
	r.state.Remove(r.added[member])
	delete(r.added, member)
}

func (r *valueReduction[T, V, R]) result() (any, bool) { return r.state.Result() }
