package engine_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/engine"
)

var seeds = flag.Int("seeds", 200, "how many random rule sets to compare with the naive matcher")

// Values come from a small domain, so that facts join, block and replace each other often.
const (
	domain    = 3
	mostFacts = 9
)

type fields struct {
	ID, X, Y, At int
	Link         item
}

type item interface {
	fields() *fields
	kind() string
}

// stated is satisfied by two of the three types. The third is only ever inserted logically.
type stated interface {
	item
	stated()
}

type (
	itemA struct{ f fields }
	itemB struct{ f fields }
	itemL struct{ f fields }
)

func (a *itemA) fields() *fields { return &a.f }
func (b *itemB) fields() *fields { return &b.f }
func (l *itemL) fields() *fields { return &l.f }
func (*itemA) kind() string      { return "A" }
func (*itemB) kind() string      { return "B" }
func (*itemL) kind() string      { return "L" }
func (*itemA) stated()           {}
func (*itemB) stated()           {}

func second(n int) time.Time {
	if n == 0 {
		return time.Time{}
	}
	return time.Unix(int64(n), 0)
}

// A sighting is a fact, a result or a word, in a form that is equal on both sides.
type sighting struct {
	kind         string
	id, x, y, at int
}

func show[T any](values []T) (sightings []sighting) {
	for _, value := range values {
		if fact, ok := any(value).(item); ok {
			f := fact.fields()
			sightings = append(sightings, sighting{fact.kind(), f.ID, f.X, f.Y, f.At})
		} else if result, ok := any(value).(int); ok {
			sightings = append(sightings, sighting{"result", result, 0, 0, 0})
		}
	}
	return sightings
}

// A world is one side's copy of the facts, and its record of firings.
type world struct {
	made    []item
	budget  int // how many more facts actions may insert
	firings []sighting
	stop    string // how an action has asked to end the firing
}

type workingMemory interface {
	Insert(any)
	Derive(item) item
	Retract(any)
}

func (w *world) make(x, y, at int, link item) item {
	f := fields{len(w.made) + 1, x, y, at, link}
	w.made = append(w.made, []item{&itemA{f}, &itemB{f}}[f.ID%2])
	return w.made[f.ID-1]
}

func (w *world) act(rule *ruleSpec, vars []any, memory workingMemory, modify func(item, string)) {
	w.firings = append(append(w.firings, sighting{kind: rule.name}), show(vars)...)
	for _, e := range rule.effects {
		var subject item = &itemL{}
		if e.subject >= 0 {
			subject = vars[e.subject].(item)
		}
		f := subject.fields()
		_, isStated := subject.(stated)
		switch {
		case e.op == "insert" && w.budget > 0:
			w.budget--
			memory.Insert(w.make(e.value, f.X, f.At, subject))
		case e.op == "derive":
			conclusion := item(&itemL{fields{X: (f.X + e.value) % domain, Y: f.Y % 2}})
			if memory.Derive(conclusion) == conclusion {
				w.firings = append(w.firings, sighting{kind: "a new conclusion"})
			}
		case e.op == "halt", e.op == "fail":
			w.stop = e.op
		case e.op == "retract":
			memory.Retract(subject)
		case e.op == "modify" && isStated:
			f.X, f.Y = f.Y, e.value
			modify(subject, "")
		case e.op == "x" && isStated:
			f.X = e.value
			modify(subject, "x")
		case e.op == "y" && isStated:
			f.Y = (f.Y + e.value) % domain
			modify(subject, "y")
		}
	}
}

// A trial runs the engine and the oracle side by side.
type trial struct {
	*testing.T
	generator
	base    *engine.RuleBase
	session *engine.Session
	world   *world
	oracle  *naive
	stopped bool // the last firing was asked to end early
	limit   int  // a low one leaves the agenda half evaluated when the next change comes
	query   *engine.Query[item, any]
}

func newTrial(t *testing.T, seed int) *trial {
	tr := &trial{T: t, generator: generator{Rand: rand.New(rand.NewPCG(uint64(seed), 1))}, world: &world{}}
	tr.oracle = &naive{world: &world{}, changes: map[item]map[string]int{}, logical: map[item]bool{}, stamps: map[item]int{}}
	tr.limit = pick(tr.generator, 1, 3, 25, 25)
	tr.logical, tr.oracle.expiry = tr.IntN(4) == 0, tr.IntN(4) == 0
	t.Cleanup(engine.Tune(pick(tr.generator, 2, 2, 3), pick(tr.generator, 0, 1, 8)))
	tr.query = engine.NewQuery("by x", func(f item) any { return []any{0, 1, 2, []int{}}[f.fields().X] })
	var definitions []engine.Definition
	if tr.oracle.expiry {
		definitions = append(definitions, engine.Expiry("expire", patterns["B"].(*typed[*itemB]).at))
		tr.oracle.rules = append(tr.oracle.rules, ruleSpec{name: "expire", phase: -1, lines: []*line{{op: "expired", typ: "B"}}})
	}
	for range 1 + tr.IntN(7) {
		spec := tr.rule(tr.oracle.rules)
		tr.oracle.rules, definitions = append(tr.oracle.rules, spec), append(definitions, spec.define())
		tr.Log(spec.name, spec.phase, spec.salience, spec.noLoop, spec.lines, spec.effects)
	}
	var err error
	tr.base, err = engine.Compile(append(definitions, tr.query)...)
	tr.must(err)
	tr.open()
	tr.oracle.commit()
	return tr
}

// Log tells the story of a trial under -v. Telling all of them would take longer than playing them.
func (tr *trial) Log(args ...any) {
	if testing.Verbose() {
		tr.T.Log(args...)
	}
}

func (tr *trial) open() {
	tr.session = tr.base.NewSession(engine.Options{Env: tr.world, FiringLimit: tr.limit, Checking: true, Explain: tr.IntN(4) == 0})
}

func (tr *trial) must(err error) {
	var panicked *engine.PanicError
	if errors.As(err, &panicked) {
		tr.Fatalf("%v\n%s", err, panicked.Stack)
	} else if err != nil {
		tr.Fatal(err)
	}
}

func (tr *trial) agree(what string, got, want []sighting) {
	if !slices.Equal(got, want) {
		tr.Fatalf("%s differ\nengine: %v\noracle: %v", what, got, want)
	}
}

func TestEngineAgreesWithNaiveMatcher(t *testing.T) {
	for seed := range *seeds {
		passed := t.Run(fmt.Sprint(seed), func(t *testing.T) {
			tr := newTrial(t, seed)
			for range 80 {
				tr.step()
				tr.agree("working memories", show(tr.session.Facts()), show(tr.oracle.facts))
				ones := slices.DeleteFunc(slices.Clone(tr.oracle.facts), func(f item) bool { return f.fields().X != 1 || tr.oracle.expired(f) })
				tr.agree("query results", show(tr.query.All(tr.session, 1)), show(ones))
				tr.checkWhyNot()
			}
			tr.checkNothingLeaks()
		})
		if !passed {
			return
		}
	}
}

// checkWhyNot requires WhyNot to find a failing condition just when the oracle has no match.
func (tr *trial) checkWhyNot() {
	rule, facts := tr.IntN(len(tr.oracle.rules)), tr.session.Facts()
	if len(facts) == 0 {
		return
	}
	place, matches := tr.IntN(len(facts)), false
	for _, m := range tr.oracle.matches {
		matches = matches || m.rule == rule && slices.Contains(m.facts, tr.oracle.facts[place])
	}
	miss, err := tr.session.WhyNot(tr.oracle.rules[rule].name, facts[place])
	if !errors.Is(err, engine.ErrUnconcerned) {
		tr.must(err)
	}
	if matches != (err == nil && miss.Failed == nil) {
		tr.Fatalf("the oracle has a match with %v: %v; WhyNot says %v", show(facts[place:place+1]), matches, miss)
	}
}

// checkNothingLeaks empties the session, which must then hold no more than a new one.
func (tr *trial) checkNothingLeaks() {
	for _, fact := range tr.session.Facts() {
		tr.must(tr.session.Retract(fact))
	}
	settle := func() int {
		tr.session.Sweep()
		tr.session.Sweep()
		return tr.session.Records()
	}
	// With no facts, a line of a rule can hold one tuple, its group's root and a bucket or a handle.
	if left, most := settle(), 4*tr.lineCount(); left > most {
		tr.Fatalf("%d records are left, and the rules account for at most %d", left, most)
	}
}

func (tr *trial) lineCount() (count int) {
	var visit func([]*line)
	visit = func(lines []*line) {
		for _, l := range lines {
			count++
			visit(l.group)
			visit(l.must)
		}
	}
	for _, rule := range tr.oracle.rules {
		if count++; len(rule.lines) > 0 && rule.lines[0].op != "when" {
			visit(rule.lines)
		}
	}
	return count
}
