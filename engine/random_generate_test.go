package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

type generator struct {
	*rand.Rand
	logical bool // lean towards rules that conclude from conclusions
}

func pick[T any](g generator, from ...T) T { return from[g.IntN(len(from))] }

// rule makes a rule that may begin as one of the earlier ones does, or nearly so.
func (g generator) rule(earlier []ruleSpec) ruleSpec {
	spec := ruleSpec{name: fmt.Sprint("r", len(earlier)), phase: pick(g, 0, 0, 0, 1), salience: pick(g, 0, 0, 0, 1), noLoop: g.IntN(4) == 0}
	count := pick(g, 0, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4)
	if len(earlier) > 0 && g.IntN(2) == 0 {
		model := pick(g, earlier...).lines
		spec.lines = cloneLines(model[:len(model)-g.IntN(min(2, len(model)+1))])
		count = pick(g, 0, 0, 1, 1, 2)
		if len(spec.lines) > 0 && g.IntN(2) == 0 {
			g.vary(spec.lines[len(spec.lines)-1])
		}
	}
	more, scope := g.lines(variables(spec.lines), count, 0)
	spec.lines = append(spec.lines, more...)
	if loops(spec.lines) > mostLoops {
		return g.rule(earlier)
	}
	noteReads(spec.lines, nil)
	for range g.IntN(3) {
		op := pick(g, "insert", "derive", "derive", "derive", "modify", "retract", "x", "y", pick(g, "derive", "halt", "fail"))
		spec.effects = append(spec.effects, effect{op, g.factVar(scope), g.IntN(domain)})
	}
	if g.logical {
		spec.effects = []effect{{"derive", pick(g, -1, g.factVar(scope)), g.IntN(domain)}}
	}
	return spec
}

// mostLoops bounds the oracle's work, which is the number of facts to this power.
const mostLoops = 5

func loops(lines []*line) (deepest int) {
	outer := 0
	for _, l := range lines {
		if l.op == "when" {
			outer++
		}
		deepest = max(deepest, outer+loops(l.group), outer+loops(l.must))
		if l.op == "forall" {
			deepest = max(deepest, outer+loops(slices.Concat(l.group, l.must)))
		}
	}
	return deepest
}

// vary changes what a pattern asks of the fact alone, or a value that its closures capture.
func (g generator) vary(l *line) {
	if l.op == "when" && g.IntN(3) > 0 {
		l.conds = append(l.conds, cond{op: pick(g, "has x", "has x", "has name", "y below"), value: g.IntN(domain)})
	} else if len(l.conds) > 0 {
		l.conds[0].value = g.IntN(domain)
	}
}

func cloneLines(lines []*line) (clones []*line) {
	for _, l := range lines {
		if l.op != "expired" {
			clones = append(clones, &line{l.op, l.typ, slices.Clone(l.conds), cloneLines(l.group), cloneLines(l.must), l.subject, nil})
		}
	}
	return clones
}

// factVar picks a variable that stands for a fact, or returns -1.
func (g generator) factVar(scope []*line) int {
	choice := []int{}
	for v, l := range scope {
		if l.op == "when" {
			choice = append(choice, v)
		}
	}
	if len(choice) == 0 {
		return -1
	}
	return pick(g, choice...)
}

func (g generator) lines(scope []*line, count, nesting int) ([]*line, []*line) {
	var lines []*line
	for i := range count {
		l := &line{op: "when"}
		if nesting < 3 && (i > 0 || g.IntN(5) == 0 || nesting == 0 && (len(scope) > 0 || g.logical)) {
			l.op = pick(g, "when", "when", "when", "when", "not", "not", "exists", "or", "forall", "where", pick(g, reducers...))
			if g.logical {
				l.op = pick(g, l.op, l.op, "when", "exists", pick(g, reducers...))
			}
		}
		if l.op == "where" && len(scope) == 0 {
			l.op = "when"
		}
		g.fill(l, scope, nesting)
		lines, scope = append(lines, l), slices.Concat(scope, variables([]*line{l}))
	}
	return lines, scope
}

func (g generator) fill(l *line, scope []*line, nesting int) {
	switch l.op {
	case "when":
		l.typ = pick(g, "A", "B", "L", "AB", "AB", "ABL")
		count := pick(g, 0, 0, 1, 1, 1, 2, 3)
		if g.logical {
			l.typ, count = pick(g, "A", "L", "L", "ABL", "ABL"), g.IntN(2)
		}
		for range count {
			l.conds = append(l.conds, g.cond(scope, true, true, 0))
		}
	case "where":
		l.subject = g.IntN(len(scope))
		l.conds = []cond{{op: "parity", value: g.IntN(2)}}
		if scope[l.subject].op == "when" {
			l.conds[0] = g.cond(scope, false, true, 0)
		}
	default:
		var inner []*line
		l.group, inner = g.lines(scope, pick(g, 1, 1, 2), nesting+1)
		switch l.op {
		case "forall":
			l.must, _ = g.lines(inner, pick(g, 1, 1, 2), nesting+1)
		case "or":
			l.must, _ = g.lines(scope, pick(g, 1, 1, 2), nesting+1)
		}
		if l.subject = g.factVar(inner); slices.Contains(reducers, l.op) && l.subject < 0 {
			l.op = "not"
		}
	}
}

// cond makes a condition that may watch the clock, and may use variables, as allowed.
func (g generator) cond(scope []*line, timed, joined bool, nesting int) cond {
	c := cond{op: pick(g, plainConds...), value: g.IntN(domain), other: g.factVar(scope), second: g.factVar(scope), declared: g.IntN(3) > 0}
	if nesting < 2 && g.IntN(6) == 0 {
		c.op, c.declared = pick(g, "or", "or", "negate", "and"), false
		if timed && joined { // not both in one
			timed = g.IntN(2) == 0
			joined = !timed
		}
		for len(c.parts) < 1 || len(c.parts) < 2 && c.op != "negate" {
			c.parts = append(c.parts, g.cond(scope, timed, joined, nesting+1))
		}
		return c
	}
	if joined && c.other >= 0 && g.IntN(3) > 0 {
		c.op = pick(g, joinConds...)
	}
	if !timed && condReads[c.op][0] == "at" {
		c.op = "y below"
	}
	c.declared = c.declared || c.op == "watch y"
	return c
}

func variables(lines []*line) []*line {
	return slices.DeleteFunc(slices.Clone(lines), func(l *line) bool { return l.op != "when" && !slices.Contains(reducers, l.op) })
}

// noteReads works out which modifications matter to which pattern, as the manual says. It returns the scope after the lines.
func noteReads(lines, scope []*line) []*line {
	for _, l := range lines {
		l.reads = map[string]bool{}
		inner := noteReads(l.group, scope)
		switch {
		case l.op == "when":
			noteConds(l.conds, l, scope)
		case l.op == "where" && scope[l.subject].op == "when":
			noteConds(l.conds, scope[l.subject], scope)
		case l.op == "where" && scope[l.subject].op == "list": // it reads the members
			list := scope[l.subject]
			slices.Concat(scope[:l.subject], variables(list.group))[list.subject].reads["*"] = true
		case l.op == "forall":
			noteReads(l.must, inner)
		case l.op == "or":
			noteReads(l.must, scope)
		case slices.Contains(reducers, l.op) && l.op != "count" && (l.op != "list" || !declares(inner[l.subject].conds)):
			inner[l.subject].reads["*"] = true
		}
		scope = slices.Concat(scope, variables([]*line{l}))
	}
	return scope
}

func declares(conds []cond) bool {
	return slices.ContainsFunc(conds, func(c cond) bool { return c.declared || declares(c.parts) })
}

func noteConds(conds []cond, l *line, scope []*line) {
	for _, c := range conds {
		noteConds(c.parts, l, scope)
		reads := condReads[c.op]
		note := func(l *line, reads bool) {
			for _, property := range condReads[c.op] {
				l.reads[property] = l.reads[property] || c.declared
			}
			l.reads["*"] = l.reads["*"] || reads && !c.declared
		}
		note(l, reads[0] != "")
		if reads[1] != "" {
			note(scope[c.other], true)
		}
		if c.op == "between" {
			note(scope[c.second], true)
		}
	}
}
