package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Random rules are data, which the oracle interprets and random_build_test.go states through the API.

type ruleSpec struct {
	name            string
	phase, salience int
	noLoop          bool
	lines           []*line
	effects         []effect
}

type line struct {
	op          string // when, not, exists, forall, where, or a reducer
	typ         string
	conds       []cond
	group, must []*line
	subject     int             // the variable that is tested or reduced
	reads       map[string]bool // the properties that concern it; "*" is all
}

type cond struct {
	op            string
	value         int
	other, second int // variables
	declared      bool
}

type effect struct {
	op             string // insert, derive, modify, retract, or a property to modify alone
	subject, value int
}

// condReads lists what each kind of condition reads of its own fact and of the other ones.
var condReads = map[string][2]string{
	"x is": {"x"}, "y below": {"y"}, "has x": {"x"}, "has name": {"y"}, "due": {"at"}, "until": {"at"}, "watch y": {"y"},
	"same x": {"x", "x"}, "y is x": {"y", "x"}, "same y": {"y", "y"}, "same name": {"y", "y"}, "x below": {"x", "x"},
	"between": {"x", "x"}, "is": {"", "link"}, "refers": {"link", ""},
}

var (
	plainConds = []string{"x is", "y below", "y below", "has x", "has name", "due", "until", "watch y"}
	joinConds  = []string{"same x", "same x", "y is x", "same y", "same name", "x below", "between", "is", "is", "refers"}
	reducers   = []string{"count", "sum", "min", "max", "list"}
)

func (c cond) holds(subject any, vars []any, now int) bool {
	if result, ok := subject.(int); ok {
		return result%2 == c.value%2
	}
	f := subject.(item).fields()
	other := func(v int) *fields { return vars[v].(item).fields() }
	switch c.op {
	case "x is", "has x":
		return f.X == c.value
	case "y below":
		return f.Y <= c.value
	case "has name":
		return f.Y == c.value
	case "due", "until":
		return (f.At != 0 && f.At <= now) == (c.op == "due")
	case "same x":
		return f.X == other(c.other).X
	case "y is x":
		return f.Y == other(c.other).X
	case "same y", "same name":
		return f.Y == other(c.other).Y
	case "x below":
		return f.X < other(c.other).X
	case "between":
		return other(c.other).X <= f.X && f.X <= other(c.second).X
	case "is":
		return other(c.other).Link == subject
	case "refers":
		return f.Link == vars[c.other]
	default:
		return true
	}
}

func (l *line) fits(fact item, vars []any, now int) bool {
	return strings.Contains(l.typ, fact.kind()) &&
		!slices.ContainsFunc(l.conds, func(c cond) bool { return !c.holds(fact, vars, now) })
}

func reduce(op string, members []item) (result int, ok bool) {
	var values []int
	for _, member := range members {
		values = append(values, member.fields().Y)
	}
	switch {
	case op == "count":
		return len(values), true
	case op == "list":
		return digest(members), true
	case op == "sum":
		for _, v := range values {
			result += v
		}
		return result, true
	case len(values) == 0:
		return 0, false
	case op == "min":
		return slices.Min(values), true
	default:
		return slices.Max(values), true
	}
}

// digest depends on the members and their order.
func digest[T item](members []T) (sum int) {
	for _, member := range members {
		sum = (sum*31 + member.fields().ID + 1) % 1_000_003
	}
	return sum
}

type generator struct{ *rand.Rand }

func pick[T any](g generator, from ...T) T { return from[g.IntN(len(from))] }

func (g generator) rule(number int) ruleSpec {
	spec := ruleSpec{name: fmt.Sprint("r", number), phase: pick(g, 0, 0, 0, 1), salience: pick(g, 0, 0, 0, 1), noLoop: g.IntN(4) == 0}
	var scope []*line
	spec.lines, scope = g.lines(nil, pick(g, 0, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4), 0)
	for range g.IntN(3) {
		op := pick(g, "insert", "derive", "derive", "derive", "modify", "retract", "x", "y")
		spec.effects = append(spec.effects, effect{op, g.factVar(scope), g.IntN(domain)})
	}
	return spec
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
		if nesting < 3 && (i > 0 || g.IntN(5) == 0) {
			l.op = pick(g, "when", "when", "when", "not", "not", "exists", "forall", "where", pick(g, reducers...))
		}
		if l.op == "where" && len(scope) == 0 {
			l.op = "when"
		}
		g.fill(l, scope, nesting)
		if l.op == "when" || slices.Contains(reducers, l.op) {
			scope = append(slices.Clip(scope), l)
		}
		lines = append(lines, l)
	}
	return lines, scope
}

func (g generator) fill(l *line, scope []*line, nesting int) {
	switch l.op {
	case "when":
		l.typ, l.reads = pick(g, "A", "B", "L", "AB", "AB", "ABL"), map[string]bool{}
		for range pick(g, 0, 0, 1, 1, 1, 2, 3) {
			l.conds = append(l.conds, g.cond(l, scope, true))
		}
		if !slices.ContainsFunc(l.conds, func(c cond) bool { return c.declared }) {
			l.reads["*"] = true
		}
	case "where":
		l.subject = g.IntN(len(scope))
		l.conds = []cond{{op: "parity", value: g.IntN(2)}}
		if scope[l.subject].op == "when" {
			l.conds[0] = g.cond(scope[l.subject], scope, false)
		}
	default:
		var inner []*line
		l.group, inner = g.lines(scope, pick(g, 1, 1, 2), nesting+1)
		if l.op == "forall" {
			l.must, _ = g.lines(inner, pick(g, 1, 1, 2), nesting+1)
		}
		if l.subject = g.factVar(inner); slices.Contains(reducers, l.op) {
			if l.subject < 0 {
				l.op = "not"
			} else if l.op != "count" && l.op != "list" {
				inner[l.subject].reads["*"] = true
			}
		}
	}
}

// cond makes a condition on the fact of l, and notes which modifications it makes matter to whom.
func (g generator) cond(l *line, scope []*line, timed bool) cond {
	c := cond{op: pick(g, plainConds...), value: g.IntN(domain), other: g.factVar(scope), second: g.factVar(scope), declared: g.IntN(3) > 0}
	if c.other >= 0 && g.IntN(3) > 0 {
		c.op = pick(g, joinConds...)
	}
	if !timed && condReads[c.op][0] == "at" {
		c.op = "y below"
	}
	c.declared = c.declared || c.op == "watch y"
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
	return c
}

func (l *line) String() string {
	return fmt.Sprintf("{%s %s %d %v %v %v}", l.op, l.typ, l.subject, l.conds, l.group, l.must)
}
