package engine_test

import (
	"errors"
	"reflect"
	"slices"
	"time"
	"unique"

	"github.com/tappet-rail/tappet/engine"
)

var properties = map[string]*engine.Property{
	"x":    engine.NewProperty("x", func(f item) int { return f.fields().X }),
	"y":    engine.NewProperty("y", func(f item) int { return f.fields().Y }),
	"at":   engine.NewProperty("at", func(f item) int { return f.fields().At }),
	"link": engine.NewProperty("link", func(f item) item { return f.fields().Link }),
}

func named(property string) []*engine.Property {
	if property == "" {
		return nil
	}
	return []*engine.Property{properties[property]}
}

// define states a random rule through the public API.
func (spec *ruleSpec) define() engine.Definition {
	return engine.Define(spec.name, "", func(r *engine.Rule) {
		r.Phase(engine.Phase{Order: spec.phase})
		r.Salience(spec.salience)
		if spec.noLoop {
			r.NoLoop()
		}
		scope := buildLines(r, spec.lines, nil)
		r.Try(func(f *engine.Firing) error {
			var values []any
			for _, v := range scope {
				values = append(values, v.get(f))
			}
			w := engine.Env[*world](f)
			w.act(spec, values, firing{f}, func(fact item, property string) { f.Modify(fact, named(property)...) })
			switch w.stop {
			case "halt":
				f.Halt()
			case "fail":
				return errAction
			}
			return nil
		})
	})
}

var errAction = errors.New("the action failed")

type firing struct{ *engine.Firing }

func (f firing) Derive(fact item) item { return engine.Derive(f.Firing, fact) }

// A variable hides the type of an engine.Var.
type variable struct {
	typed any
	typ   string
	get   func(*engine.Firing) any
	where func(r *engine.Rule, c cond, scope []variable)
}

func buildLines(r *engine.Rule, lines []*line, scope []variable) []variable {
	for _, l := range lines {
		scope = slices.Clip(scope)
		simple := len(l.group) == 1 && l.group[0].op == "when"
		switch {
		case l.op == "when":
			scope = append(scope, patterns[l.typ].when(r, l, scope))
		case l.op == "where":
			scope[l.subject].where(r, l.conds[0], scope)
		case simple && (l.op == "not" || l.op == "exists"):
			patterns[l.group[0].typ].guard(r, l, scope)
		case l.op == "not":
			engine.NotGroup(r, "", func(g *engine.Rule) { buildLines(g, l.group, scope) })
		case l.op == "exists":
			engine.ExistsGroup(r, "", func(g *engine.Rule) { buildLines(g, l.group, scope) })
		case l.op == "or":
			engine.OrGroup(r, "", func(g *engine.Rule) { buildLines(g, l.group, scope) }, func(g *engine.Rule) { buildLines(g, l.must, scope) })
		case l.op == "forall":
			engine.ForAllGroup(r, "", func(each, must *engine.Rule) { buildLines(must, l.must, buildLines(each, l.group, scope)) })
		default:
			scope = append(scope, patterns[subjectType(l, scope)].accumulate(r, l, scope))
		}
	}
	return scope
}

func subjectType(l *line, scope []variable) string {
	if l.subject < len(scope) {
		return scope[l.subject].typ
	}
	return variables(l.group)[l.subject-len(scope)].typ
}

type patternBuilder interface {
	when(*engine.Rule, *line, []variable) variable
	guard(*engine.Rule, *line, []variable)
	accumulate(*engine.Rule, *line, []variable) variable
}

var patterns = map[string]patternBuilder{
	"A": newTyped[*itemA](), "B": newTyped[*itemB](), "L": newTyped[*itemL](), "AB": newTyped[stated](), "ABL": newTyped[item](),
}

// typed holds one set of functions for each type, so that rules share alpha nodes and indexes.
type typed[T item] struct {
	x, y, xLess1 func(T) int
	handle       func(T) unique.Handle[string]
	name         func(T) string
	link         func(T) item
	at           func(T) time.Time
	xIs, yBelow  [domain]func(T) bool
}

func newTyped[T item]() *typed[T] {
	p := &typed[T]{
		x:      func(f T) int { return f.fields().X },
		y:      func(f T) int { return f.fields().Y },
		xLess1: func(f T) int { return f.fields().X - 1 },
		handle: func(f T) unique.Handle[string] { return unique.Make(names[f.fields().Y]) },
		name:   func(f T) string { return names[f.fields().Y] },
		link:   func(f T) item { return f.fields().Link },
		at:     func(f T) time.Time { return second(f.fields().At) },
	}
	for value := range domain {
		p.xIs[value] = func(f T) bool { return f.fields().X == value }
		p.yBelow[value] = func(f T) bool { return f.fields().Y <= value }
	}
	return p
}

var names = [domain]string{"zero", "one", "two"}

func (p *typed[T]) when(r *engine.Rule, l *line, scope []variable) variable {
	v := engine.When(r, p.conds(l.conds, scope))
	return variable{v, l.typ, func(f *engine.Firing) any { return v.Get(f) }, func(r *engine.Rule, c cond, scope []variable) {
		engine.Where(r, v, p.conds([]cond{c}, scope))
	}}
}

func (p *typed[T]) guard(r *engine.Rule, l *line, scope []variable) {
	if l.op == "not" {
		engine.Not(r, p.conds(l.group[0].conds, scope))
	} else {
		engine.Exists(r, p.conds(l.group[0].conds, scope))
	}
}

func (p *typed[T]) accumulate(r *engine.Rule, l *line, scope []variable) variable {
	build := func(g *engine.Rule) engine.Var[T] {
		return buildLines(g, l.group, scope)[l.subject].typed.(engine.Var[T])
	}
	switch l.op {
	case "list":
		return resultVariable(engine.CollectGroup(r, "", build), digest[T])
	case "float sum":
		return resultVariable(engine.AccumulateGroup(r, "", engine.Sum(func(f T) float64 { return weight(f.fields()) }), build), floatDigest)
	case "nil":
		reducer := engine.Reduce("", p.y, func() engine.Accumulator[int, error] { return new(oddness) })
		return resultVariable(engine.AccumulateGroup(r, "", reducer, build), func(odd error) int { return map[bool]int{true: 1}[odd != nil] })
	}
	reducer := map[string]engine.Reducer[T, int]{"count": engine.Count[T](), "sum": engine.Sum(p.y), "min": engine.Min(p.y), "max": engine.Max(p.y)}
	return resultVariable(engine.AccumulateGroup(r, "", reducer[l.op], build), func(n int) int { return n })
}

// oddness has a nil interface as its result for an even number of facts.
type oddness int

func (o *oddness) Add(int)               { *o++ }
func (o *oddness) Remove(int)            { *o-- }
func (o *oddness) Result() (error, bool) { return []error{nil, errAction}[*o%2], true } //nolint:revive,staticcheck // the error is the result

func resultVariable[R any](v engine.Var[R], number func(R) int) variable {
	return variable{v, "", func(f *engine.Firing) any { return number(v.Get(f)) }, func(r *engine.Rule, c cond, _ []variable) {
		engine.Where(r, v, engine.Test("parity", func(result R) bool { return number(result)%2 == c.value%2 }))
	}}
}

func (p *typed[T]) conds(conds []cond, scope []variable) (all engine.Cond[T]) {
	for _, c := range conds {
		built := p.cond(c, scope)
		if reads := condReads[c.op]; c.declared {
			built = built.Reads(slices.Concat(named(reads[0]), named(reads[1]))...)
		}
		all = engine.And(all, built)
	}
	return all
}

func (p *typed[T]) cond(c cond, scope []variable) engine.Cond[T] {
	switch c.op {
	case "x is":
		return engine.Test(c.op, p.xIs[c.value])
	case "y below":
		return engine.Test(c.op, p.yBelow[c.value])
	case "has x":
		return engine.Has(c.op, p.x, c.value)
	case "has name":
		return engine.Has(c.op, p.name, names[c.value])
	case "due":
		return engine.Due(c.op, p.at)
	case "until":
		return engine.Until(c.op, p.at)
	case "or":
		return engine.Or(p.conds(c.parts[:1], scope), p.conds(c.parts[1:], scope))
	case "and":
		return p.conds(c.parts, scope)
	case "negate":
		return engine.Negate(p.conds(c.parts, scope))
	case "watch y":
		return engine.Watch[T](properties["y"])
	}
	switch other := scope[c.other].typed.(type) {
	case engine.Var[*itemA]:
		return joinCond(p, c, other, scope)
	case engine.Var[*itemB]:
		return joinCond(p, c, other, scope)
	case engine.Var[*itemL]:
		return joinCond(p, c, other, scope)
	case engine.Var[stated]:
		return joinCond(p, c, other, scope)
	default:
		return joinCond(p, c, other.(engine.Var[item]), scope)
	}
}

func joinCond[T, O item](p *typed[T], c cond, other engine.Var[O], scope []variable) engine.Cond[T] {
	o := patterns[scope[c.other].typ].(*typed[O])
	switch c.op {
	case "same x":
		return engine.Equal(c.op, p.x, other, o.x)
	case "y is x":
		return engine.Equal(c.op, p.y, other, o.x)
	case "same y":
		return engine.Equal(c.op, p.y, other, o.y)
	case "same name":
		return engine.Equal(c.op, p.name, other, o.name)
	case "is":
		return engine.Is[T](c.op, other, o.link)
	case "refers":
		return engine.Refers(c.op, p.link, other)
	case "x below":
		return engine.Relate(c.op, other, func(f T, other O) bool { return p.x(f) < o.x(other) }).SameAs(reflect.TypeFor[O]())
	case "x ahead": // closures with one body, which must not be taken for the same
		return engine.Relate(c.op, other, func(f T, other O) bool { return p.x(f) == (o.x(other)+c.value)%domain })
	case "same handle":
		return engine.Equal(c.op, p.handle, other, o.handle)
	case "less":
		return engine.Less(c.op, p.x, other, o.x)
	case "at most":
		return engine.AtMost(c.op, p.y, other, o.x)
	case "greater":
		return engine.Greater(c.op, p.x, other, o.y)
	case "at least":
		return engine.AtLeast(c.op, p.x, other, o.x)
	case "name less":
		return engine.Less(c.op, p.name, other, o.name)
	case "within":
		return engine.Between(c.op, p.x, other, o.xLess1, o.x)
	}
	switch second := scope[c.second].typed.(type) {
	case engine.Var[*itemA]:
		return between[T](other, second)
	case engine.Var[*itemB]:
		return between[T](other, second)
	case engine.Var[*itemL]:
		return between[T](other, second)
	case engine.Var[stated]:
		return between[T](other, second)
	default:
		return between[T](other, second.(engine.Var[item]))
	}
}

func between[T, A, B item](a engine.Var[A], b engine.Var[B]) engine.Cond[T] {
	return engine.Relate2("between", a, b, func(f T, low A, high B) bool {
		return low.fields().X <= f.fields().X && f.fields().X <= high.fields().X
	})
}
