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

var seeds = flag.Int("seeds", 300, "how many random rule sets to compare with the naive matcher")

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

func show[T any](values []T) (texts []string) {
	for _, value := range values {
		if fact, ok := any(value).(item); ok {
			f := fact.fields()
			texts = append(texts, fmt.Sprintf("%s%d(x%d y%d at%d)", fact.kind(), f.ID, f.X, f.Y, f.At))
		} else {
			texts = append(texts, fmt.Sprint(value))
		}
	}
	return texts
}

// A world is one side's copy of the facts, and its record of firings.
type world struct {
	made    []item
	budget  int // how many more facts actions may insert
	firings []string
}

type workingMemory interface {
	Insert(any)
	InsertLogical(any)
	Retract(any)
}

func (w *world) make(x, y, at int, link item) item {
	f := fields{len(w.made) + 1, x, y, at, link}
	w.made = append(w.made, []item{&itemA{f}, &itemB{f}}[f.ID%2])
	return w.made[f.ID-1]
}

func (w *world) act(rule *ruleSpec, vars []any, memory workingMemory, modify func(item, string)) {
	w.firings = append(w.firings, fmt.Sprint(rule.name, show(vars)))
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
			memory.InsertLogical(&itemL{fields{X: (f.X + e.value) % domain, Y: f.Y % 2}})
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
	limit   int // a low one leaves the agenda half evaluated when the next change comes
	query   *engine.Query[item, int]
}

func newTrial(t *testing.T, seed int) *trial {
	tr := &trial{T: t, generator: generator{rand.New(rand.NewPCG(uint64(seed), 1))}, world: &world{}}
	tr.oracle = &naive{world: &world{}, changes: map[item]map[string]int{}, logical: map[item]bool{}}
	tr.limit = pick(tr.generator, 1, 3, 25, 25)
	tr.query = engine.NewQuery("by x", patterns["ABL"].(*typed[item]).x)
	var definitions []engine.Definition
	for i := range 1 + tr.IntN(6) {
		spec := tr.rule(i)
		tr.oracle.rules, definitions = append(tr.oracle.rules, spec), append(definitions, spec.define())
		t.Log(spec.name, spec.phase, spec.salience, spec.noLoop, spec.lines, spec.effects)
	}
	var err error
	tr.base, err = engine.Compile(append(definitions, tr.query)...)
	tr.must(err)
	tr.open()
	tr.oracle.commit()
	return tr
}

func (tr *trial) open() {
	tr.session = tr.base.NewSession(engine.Options{Env: tr.world, FiringLimit: tr.limit, Checking: true, Explain: tr.IntN(4) == 0})
}

func (tr *trial) must(err error) {
	tr.Helper()
	var panicked *engine.PanicError
	if errors.As(err, &panicked) {
		tr.Fatalf("%v\n%s", err, panicked.Stack)
	} else if err != nil {
		tr.Fatal(err)
	}
}

// both returns the two copies of a fact that was made at some time.
func (tr *trial) both() (ours, theirs item) {
	if len(tr.world.made) == 0 {
		return nil, nil
	}
	recent := len(tr.world.made) - 1 - tr.IntN(min(len(tr.world.made), mostFacts+3))
	return tr.world.made[recent], tr.oracle.world.made[recent]
}

func (tr *trial) step() {
	s, oracle := tr.session, tr.oracle
	ours, theirs := tr.both()
	link, theirLink := tr.both()
	x, y, at := tr.IntN(domain), tr.IntN(domain), pick(tr.generator, 0, oracle.now, oracle.now+1, oracle.now+3)
	op := pick(tr.generator, "insert", "insert", "insert", "modify", "modify", "retract", "again", "fire", "fire", "fire", "tick", "sweep", "restore")
	if live := engine.All[stated](s); len(live) > mostFacts {
		op, ours = "retract", live[0]
		theirs = oracle.world.made[ours.fields().ID-1]
	}
	s.Prefetch(ours, link, nil)
	tr.Log(op, show([]item{ours}))
	switch {
	case op == "insert" || ours == nil:
		tr.must(s.Insert(tr.world.make(x, y, at, link)))
		oracle.Insert(oracle.world.make(x, y, at, theirLink))
	case op == "again" && !s.Contains(ours):
		tr.must(s.Insert(ours))
		oracle.Insert(theirs)
	case op == "modify" && s.Contains(ours):
		property := pick(tr.generator, "", "", "x", "y", "at", "link")
		change(ours.fields(), fields{0, x, y, at, link}, property)
		change(theirs.fields(), fields{0, x, y, at, theirLink}, property)
		tr.must(s.Modify(ours, named(property)...))
		oracle.touch(theirs, property)
	case op == "retract":
		ours.fields().X, theirs.fields().X = x, x // a fact may change on its way out
		tr.must(s.Retract(ours))
		oracle.Retract(theirs)
	case op == "fire":
		tr.fire(pick(tr.generator, 0, 1, 1))
	case op == "tick":
		oracle.now += 1 + x
		tr.must(s.SetClock(second(oracle.now)))
	case op == "sweep":
		s.Sweep()
		s.Sweep()
	case op == "restore":
		if saved, err := s.Snapshot(); err == nil {
			now := s.Now()
			if tr.IntN(2) == 0 {
				tr.open()
			} else {
				tr.must(s.Reset())
			}
			tr.must(tr.session.SetClock(now))
			tr.must(tr.session.Restore(saved))
		}
	}
	oracle.commit()
}

func change(f *fields, to fields, property string) {
	switch property {
	case "x":
		f.X = to.X
	case "y":
		f.Y = to.Y
	case "at":
		f.At = to.At
	case "link":
		f.Link = to.Link
	default:
		*f = fields{f.ID, to.X, to.Y, to.At, to.Link}
	}
}

func (tr *trial) fire(lastPhase int) {
	tr.world.budget, tr.oracle.world.budget = 2, 2
	tr.world.firings, tr.oracle.world.firings = nil, nil
	_, err := tr.session.FireThrough(engine.Phase{Order: lastPhase})
	var limit *engine.LimitError
	if !errors.As(err, &limit) {
		tr.must(err)
	}
	stopped := tr.oracle.fire(lastPhase, tr.limit)
	tr.agree("firings", tr.world.firings, tr.oracle.world.firings)
	if stopped != (limit != nil) {
		tr.Fatalf("the oracle stopped at the limit: %v; the engine: %v", stopped, err)
	}
}

func (tr *trial) agree(what string, got, want []string) {
	tr.Helper()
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
				ones := slices.DeleteFunc(slices.Clone(tr.oracle.facts), func(f item) bool { return f.fields().X != 1 })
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
