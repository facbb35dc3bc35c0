package engine_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/tappet-rail/tappet/engine" //nolint:revive // rules read best unqualified
)

// Each test here is a fault that some other engine has shipped.

// A bench is a session whose rules write a line for each firing.
type bench struct {
	*testing.T
	*Session
	lines []string
}

func newBench(t *testing.T, definitions ...Definition) *bench {
	t.Helper()
	b := &bench{T: t}
	b.Session = open(Options{Env: b, FiringLimit: 1000}, definitions...)
	return b
}

// say makes a rule whose action writes its name and its facts.
func say(name string, conditions func(r *Rule)) Definition {
	return Define(name, "", func(r *Rule) {
		conditions(r)
		r.Then(func(f *Firing) {
			words := []string{name}
			for _, fact := range f.Facts() {
				words = append(words, Describe(fact))
			}
			b := Env[*bench](f)
			b.lines = append(b.lines, strings.Join(words, " "))
		})
	})
}

func (b *bench) each(change func(any) error, facts ...any) {
	b.Helper()
	for _, fact := range facts {
		if err := change(fact); err != nil {
			b.Fatal(err)
		}
	}
}

func (b *bench) insert(facts ...any)  { b.Helper(); b.each(b.Insert, facts...) }
func (b *bench) retract(facts ...any) { b.Helper(); b.each(b.Retract, facts...) }
func (b *bench) modify(fact any) {
	b.Helper()
	b.each(func(fact any) error { return b.Modify(fact) }, fact)
}

func (b *bench) fires(want ...string) {
	b.Helper()
	b.lines = nil
	if _, err := b.Fire(); err != nil {
		b.Fatal(err)
	}
	if !slices.Equal(b.lines, want) {
		b.Fatalf("fired %q, want %q", b.lines, want)
	}
}

var missing = say("missing", func(r *Rule) { Not(r, stockOf(When[*Item](r))) })

func TestRemovingOneOfTwoBlockersDoesNotReleaseANot(t *testing.T) {
	for first := range 2 {
		b, blockers := newBench(t, missing), []*Stock{{"tea", 1}, {"tea", 2}}
		b.insert(&Item{Product: "tea"}, blockers[0], blockers[1])
		b.fires()
		b.retract(blockers[first])
		b.fires()
		b.retract(blockers[1-first])
		b.fires("missing tea")
	}
}

func TestAReplacementBlockerIsNotMissed(t *testing.T) {
	replace := Define("replace", "", func(r *Rule) {
		r.Salience(-1)
		old := When(r, Has("is the first", func(s *Stock) int { return s.Count }, 1))
		r.Then(func(f *Firing) {
			old.Retract(f)
			f.Insert(&Stock{"tea", 2})
		})
	})
	b := newBench(t, missing, replace)
	b.insert(&Item{Product: "tea"}, &Stock{"tea", 1})
	b.fires()
	b.retract(All[*Stock](b.Session)[0])
	b.insert(&Stock{"tea", 3})
	b.fires()
}

func TestAFactThatIsMutatedAndThenRetractedLeavesNothingBehind(t *testing.T) {
	b := newBench(t, missing, say("stocked", func(r *Rule) { When(r, stockOf(When[*Item](r)), inStock) }))
	stock := &Stock{"tea", 1}
	b.insert(stock, &Item{Product: "tea"})
	b.fires("stocked tea 1×tea")
	*stock = Stock{"jam", 0}
	b.retract(stock)
	b.insert(&Item{Product: "tea"})
	b.fires("missing tea", "missing tea")
}

func TestAModifyThatChangesAJoinKeyMovesTheFact(t *testing.T) {
	b := newBench(t, missing, say("stocked", func(r *Rule) { When(r, stockOf(When[*Item](r))) }))
	stock := &Stock{"tea", 1}
	b.insert(stock, &Item{Product: "tea"}, &Item{Product: "jam"})
	b.fires("missing jam", "stocked tea 1×tea")
	stock.Product = "jam"
	b.modify(stock)
	b.fires("stocked jam 1×jam", "missing tea")
}

func TestAModifyThatChangesAGroupKeyMovesTheFact(t *testing.T) {
	totals := map[*Order]int{}
	b := newBench(t, Define("total", "", func(r *Rule) {
		order := When[*Order](r)
		total := Accumulate(r, Sum(price), itemOf(order))
		r.Then(func(f *Firing) { totals[order.Get(f)] = total.Get(f) })
	}))
	first, second := &Order{}, &Order{}
	item := &Item{first, "tea", 3}
	b.insert(first, second, item, &Item{first, "jam", 4})
	b.fires()
	item.Order, item.Price = second, 5
	b.modify(item)
	b.fires()
	if totals[first] != 4 || totals[second] != 5 {
		t.Errorf("totals are %d and %d, want 4 and 5", totals[first], totals[second])
	}
}

type payable interface{ IsPaid() bool }

func (o *Order) IsPaid() bool { return o.Paid }

func TestAModifyThroughOneTypeLeavesNoStaleMatchThroughAnother(t *testing.T) {
	paid := NewProperty("paid", payable.IsPaid)
	owing := Test("is owing", func(p payable) bool { return !p.IsPaid() }).Reads(paid)
	for _, changed := range [][]*Property{nil, {paid}} {
		throughType := Define("pay", "", func(r *Rule) {
			order := When(r, unpaid.Reads(paid))
			r.Then(func(f *Firing) { order.Modify(f, changed...).Paid = true })
		})
		throughInterface := Define("pay", "", func(r *Rule) {
			bill := When(r, owing)
			r.Then(func(f *Firing) { bill.Modify(f, changed...).(*Order).Paid = true })
		})
		for _, pay := range []Definition{throughType, throughInterface} {
			b := newBench(t, pay,
				say("stale type", func(r *Rule) { When(r, unpaid.Reads(paid)) }),
				say("stale interface", func(r *Rule) { When(r, owing) }),
				say("settled", func(r *Rule) { When(r, Test("is paid", payable.IsPaid).Reads(paid)) }))
			b.insert(&Order{Number: 1})
			b.fires("settled order 1")
		}
	}
}

func TestTwoRulesThatShareANegatedGroupBothFollowIt(t *testing.T) {
	nothingInStock := func(r *Rule) {
		order := When[*Order](r)
		NotGroup(r, "something is in stock", func(g *Rule) { When(g, stockOf(When(g, itemOf(order))), inStock) })
	}
	b := newBench(t, say("first", nothingInStock), say("second", nothingInStock))
	order, stock := &Order{Number: 1}, &Stock{"tea", 1}
	b.insert(order, &Item{order, "tea", 3}, stock)
	b.fires()
	for range 2 {
		b.retract(stock)
		b.fires("first order 1", "second order 1")
		b.insert(stock)
		b.fires()
	}
}

func TestAFactJoinsWithItselfOnce(t *testing.T) {
	product := func(i *Item) string { return i.Product }
	b := newBench(t, say("pair", func(r *Rule) { When(r, Equal("same product", product, When[*Item](r), product)) }))
	tea := &Item{Product: "tea"}
	b.insert(tea)
	b.fires("pair tea tea")
	b.modify(tea)
	b.fires("pair tea tea")
	b.modify(tea)
	b.retract(tea)
	b.fires()
}

func TestAFactThatIsRetractedTwiceGoesOnce(t *testing.T) {
	twice := Define("twice", "", func(r *Rule) {
		one, other := When(r, inStock), When(r, inStock)
		r.Then(func(f *Firing) {
			one.Retract(f)
			other.Retract(f)
			f.Retract(one.Get(f))
		})
	})
	b := newBench(t, missing, twice)
	stock, blocker := &Stock{"tea", 1}, &Stock{"tea", 0}
	b.insert(&Item{Product: "tea"}, stock, blocker)
	b.fires()
	b.retract(stock, stock)
	b.fires()
	if b.Len() != 2 || !b.Contains(blocker) {
		t.Errorf("left %v", b.Facts())
	}
}

func TestTruthMaintenanceThatContradictsItselfStopsAtTheLimit(t *testing.T) {
	b := newBench(t, Define("liar", "", func(r *Rule) {
		Not[*Debtor](r)
		r.Then(func(f *Firing) { f.InsertLogical(&Debtor{}) })
	}))
	_, err := b.Fire()
	if limit, ok := errors.AsType[*LimitError](err); !ok || !slices.Equal(limit.Rules, []string{"liar"}) {
		t.Errorf("got %v", err)
	}
}

func TestLogicalFactsThatSupportEachOtherEndAndGoTogether(t *testing.T) {
	implies := func(name string, condition func(*Rule), conclusion func() any) Definition {
		return Define(name, "", func(r *Rule) {
			condition(r)
			r.Then(func(f *Firing) { f.InsertLogical(conclusion()) })
		})
	}
	b := newBench(t,
		implies("ground", func(r *Rule) { When[*Order](r) }, func() any { return &Debtor{} }),
		implies("there", func(r *Rule) { When[*Debtor](r) }, func() any { return &Reminder{} }),
		implies("back", func(r *Rule) { When[*Reminder](r) }, func() any { return &Debtor{} }))
	order := &Order{}
	b.insert(order)
	b.fires()
	if b.Len() != 3 {
		t.Fatalf("have %v", b.Facts())
	}
	if b.retract(order); b.Len() != 0 {
		t.Errorf("left %v", b.Facts())
	}
}

func TestEqualSalienceFiresInTheSameOrderInEveryRun(t *testing.T) {
	stocked := func(r *Rule) { When(r, stockOf(When[*Item](r))) }
	for range 50 {
		b := newBench(t, say("z", stocked), say("a", stocked))
		b.insert(&Stock{"tea", 1}, &Item{Product: "tea"}, &Item{Product: "jam"}, &Stock{"jam", 1}, &Stock{"tea", 2})
		b.fires("z jam 1×jam", "a jam 1×jam", "z tea 2×tea", "z tea 1×tea", "a tea 2×tea", "a tea 1×tea")
	}
}

func TestAnEventThatIsExpiredOnArrivalLeaksNothing(t *testing.T) {
	b := newBench(t, Expiry("expire", ringPlus(time.Minute)),
		say("seen", func(r *Rule) { When[*Ring](r) }),
		say("recent", func(r *Rule) { Exists(r, Until("is recent", ringPlus(time.Hour))) }))
	check(b.SetClock(minute(30)))
	var records []int
	for range 3 {
		b.insert(&Ring{minute(0)})
		b.fires()
		records = append(records, b.Records())
	}
	if _, pending := b.NextDeadline(); pending || b.Len() != 0 || records[0] != records[2] {
		t.Errorf("a timer: %v; facts: %d; records: %v", pending, b.Len(), records)
	}
}
