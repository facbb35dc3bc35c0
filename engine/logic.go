package engine

import (
	"slices"
	"strings"
	"time"
)

// And joins conditions into one that can be named and reused.
func And[T any](conds ...Cond[T]) Cond[T] {
	var all Cond[T]
	for _, c := range conds {
		all.list = append(all.list, c.list...)
	}
	return all
}

// Or holds when one of the conditions does, and tries them in order. A fact that meets several matches
// once. No index serves an Or, and it cannot mix the clock with a variable: [OrGroup] can do both.
func Or[T any](conds ...Cond[T]) Cond[T] {
	var parts []*condition
	var labels []string
	for _, c := range conds {
		part := allOf(c.list)
		parts, labels = append(parts, part), append(labels, part.operand())
	}
	return single[T](compose(formOr, strings.Join(labels, " or "), parts))
}

// Negate holds for a fact that does not meet the condition. To say that no fact does, use [Not].
func Negate[T any](cond Cond[T]) Cond[T] {
	part := allOf(cond.list)
	return single[T](compose(formNegate, "not ("+part.label+")", []*condition{part}))
}

func allOf(conds []*condition) *condition {
	if len(conds) == 1 {
		return conds[0]
	}
	var labels []string
	for _, c := range conds {
		if c.label != "" {
			labels = append(labels, c.operand())
		}
	}
	return compose(formAll, strings.Join(labels, " and "), conds)
}

// operand is the label as part of a longer one.
func (c *condition) operand() string {
	if len(c.parts) > 1 {
		return "(" + c.label + ")"
	}
	return c.label
}

// compose makes a condition of others. It is a test, a condition on the clock or a relation, as they need.
func compose(form form, label string, parts []*condition) *condition {
	c := &condition{label: label, form: form, parts: parts}
	for _, part := range parts {
		c.others = append(c.others, part.others...)
	}
	holds := func(fact any, left *tuple, now time.Time, wake *time.Time) bool {
		for _, part := range parts {
			if part.holds(fact, left, now, wake) == (form != formAll) {
				return form == formOr
			}
		}
		return form != formOr
	}
	switch timed := slices.ContainsFunc(parts, (*condition).isTimed); {
	case timed && len(c.others) > 0:
		c.mistake = "mixes the clock with a variable: give each a pattern of its own, in an OrGroup or a NotGroup"
	case timed:
		c.timed = func(fact any, now time.Time, wake *time.Time) bool { return holds(fact, nil, now, wake) }
	case len(c.others) > 0:
		c.relation = func(fact any, left *tuple) bool { return holds(fact, left, time.Time{}, nil) }
	default:
		c.test = func(fact any) bool { return holds(fact, nil, time.Time{}, nil) }
	}
	return c
}

func (c *condition) isTimed() bool { return c.timed != nil }

// eachPart visits conditions and all that they are made of.
func eachPart(conds []*condition, visit func(*condition)) {
	for _, c := range conds {
		visit(c)
		eachPart(c.parts, visit)
	}
}
