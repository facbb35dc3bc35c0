package engine_test

import (
	"errors"
	"fmt"
	"runtime"
	"testing"
	"time"

	. "github.com/tappet-rail/tappet/engine" //nolint:revive // rules read best unqualified
)

// These tests count work, and never time it.

var sell = Define("sell", "", func(r *Rule) {
	item := When[*Item](r)
	stock := When(r, stockOf(item))
	r.Then(func(f *Firing) {
		stock.Modify(f).Count--
		item.Retract(f)
	})
})

func unchecked(definitions ...Definition) *Session {
	base, err := Compile(definitions...)
	check(err)
	return base.NewSession(Options{})
}

func TestTheSteadyStateAllocatesNothing(t *testing.T) {
	session, item := unchecked(sell), &Item{Product: "tea"}
	feed(session, &Stock{Product: "tea"}, &Stock{Product: "jam"})
	allocations := testing.AllocsPerRun(1, func() {
		for range 1000 {
			check(session.Insert(item))
			_, err := session.Fire()
			check(err)
		}
	})
	if allocations != 0 || session.Firings()[0] != 2000 {
		t.Errorf("%v allocations in %d firings", allocations, session.Firings()[0])
	}
}

func TestAJoinStopsAtTheMatchThatFires(t *testing.T) {
	pairs := 0
	session := unchecked(Define("serve", "", func(r *Rule) {
		order := When[*Order](r)
		When(r, Relate("", When[*Item](r), func(*Item, *Item) bool { pairs++; return true }))
		r.Then(order.Retract)
	}))
	for range 100 {
		feed(session, &Item{})
	}
	if feed(session, &Order{}); pairs != 1 {
		t.Errorf("tested %d pairs to fire for one", pairs)
	}
}

func TestRulesShareTestsAndIndexes(t *testing.T) {
	tests, keys := 0, 0
	counted := Test("", func(*Stock) bool { tests++; return true })
	product := func(s *Stock) string { keys++; return s.Product }
	var definitions []Definition
	for i := range 20 {
		definitions = append(definitions, Define(fmt.Sprint(i), "", func(r *Rule) {
			When(r, counted, Equal("", product, When[*Item](r), func(i *Item) string { return i.Product }))
			r.Then(func(*Firing) {})
		}))
	}
	session := unchecked(definitions...)
	feed(session, &Item{Product: "jam"})
	if feed(session, &Stock{Product: "tea"}); tests != 1 || keys != 1 {
		t.Errorf("%d tests and %d keys for one fact", tests, keys)
	}
}

func TestAnAccumulationIsKeptUpFactByFact(t *testing.T) {
	reads := 0
	session := unchecked(Define("sum", "", func(r *Rule) {
		Accumulate(r, Sum(func(i *Item) int { reads++; return i.Price }))
		r.Then(func(*Firing) {})
	}))
	for range 100 {
		feed(session, &Item{})
	}
	if reads != 100 {
		t.Errorf("read %d prices of 100 items", reads)
	}
}

func TestARuleWithAnEmptyInputIsUnlinked(t *testing.T) {
	tests := 0
	session := unchecked(sell, Define("rare", "", func(r *Rule) {
		When(r, Test("", func(*Stock) bool { tests++; return true }))
		r.Then(When[*Order](r).Retract)
	}))
	feed(session, &Stock{Product: "tea"})
	trade := func(times int) {
		for range times {
			feed(session, &Item{Product: "tea"})
		}
	}
	for range 2 {
		tests = 0
		if trade(100); tests != 0 {
			t.Fatalf("%d tests for a rule that cannot match", tests)
		}
		if feed(session, &Order{}); session.Len() != 1 {
			t.Fatal("the rule did not come back")
		}
		trade(15_000) // long enough for two sweeps
	}
	if rules, _ := session.Linked(); rules != 1 {
		t.Errorf("%d rules are linked", rules)
	}
}

func TestARetractedFactCanBeCollected(t *testing.T) {
	session, collected := unchecked(sell), make(chan struct{})
	func() {
		item := &Item{Product: "tea"}
		runtime.AddCleanup(item, func(done chan struct{}) { close(done) }, collected)
		feed(session, &Stock{Product: "tea"}, item)
	}()
	runtime.GC()
	select {
	case <-collected:
	case <-time.After(time.Minute):
		t.Error("the session still holds the fact")
	}
	runtime.KeepAlive(session)
}

func TestLargeAccumulations(t *testing.T) {
	const items = 20_000
	var got [3]int
	session := unchecked(Define("survey", "", func(r *Rule) {
		order := When[*Order](r)
		all, least, most := Collect[*Item](r), Accumulate(r, Min(price)), Accumulate(r, Max(price))
		r.Then(func(f *Firing) {
			got = [3]int{len(all.Get(f)), least.Get(f), most.Get(f)}
			order.Retract(f)
		})
	}))
	for i := range items {
		check(session.Insert(&Item{Price: i * 7919 % items}))
	}
	if feed(session, &Order{}); got != [3]int{items, 0, items - 1} {
		t.Errorf("got %v", got)
	}
}

var sharedCalls int

func TestRulesThatBeginAlikeShareTheirJoins(t *testing.T) {
	type offer struct{ rule int }
	var definitions []Definition
	for i := range 50 {
		definitions = append(definitions, Define(fmt.Sprint(i), "", func(r *Rule) {
			r.Salience(i % 3)
			When(r, Relate("", When[*Item](r), func(s *Stock, i *Item) bool { sharedCalls++; return s.Product == i.Product }))
			if i%2 == 0 {
				When(r, Has("", func(o *offer) int { return o.rule }, i))
			} else {
				Exists(r, Test("", func(o *Order) bool { return o.Number == i }))
			}
			r.Then(func(*Firing) {})
		}))
	}
	session := unchecked(definitions...)
	sharedCalls = 0
	feed(session, &Stock{Product: "tea"}, &Stock{Product: "jam"}, &offer{4}, &Item{Product: "tea"})
	feed(session, &Order{Number: 7})
	if fired := session.Firings(); sharedCalls != 2 || fired[4] != 1 || fired[7] != 1 || fired[5]+fired[6] != 0 {
		t.Errorf("%d tests for 2 pairs, and the firings %v", sharedCalls, fired)
	}
}

func TestABatchMakesNoTupleForAPairThatFails(t *testing.T) {
	session := unchecked(Define("match", "", func(r *Rule) {
		When(r, Relate("", When[*Order](r), func(i *Item, o *Order) bool { return i.Price == o.Number }))
		r.Then(func(*Firing) {})
	}))
	const count = 200
	for i := range count {
		feed(session, &Order{Number: i}, &Item{Price: -1})
	}
	before := session.Records()
	for i := range count {
		check(session.Insert(&Item{Price: i}))
	}
	if made := session.Records() - before; made > 3*count {
		t.Errorf("%d records for %d facts and as many matches", made, count)
	}
}

func TestAnOrderedJoinReadsFewKeys(t *testing.T) {
	const count = 2000
	reads := 0
	counted := func(i *Item) int { reads++; return i.Price }
	number := func(o *Order) int { return o.Number }
	session := unchecked(Define("match", "", func(r *Rule) {
		When(r, Between("", counted, When[*Order](r), number, number))
		r.Then(func(*Firing) {})
	}))
	for i := range count {
		feed(session, &Order{Number: i * 7 % count}, &Item{Price: i * 13 % count})
	}
	if session.Firings()[0] != count || reads > 30*count {
		t.Errorf("%d keys read for %d matches", reads, session.Firings()[0])
	}
}

func TestMemoryReturnsAfterAPeak(t *testing.T) {
	heap := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	session, before := unchecked(debtor), heap()
	for range 2 {
		for i := range 20_000 {
			customer := &Customer{}
			feed(session, customer, &Order{Number: i, Customer: customer})
		}
		peak := heap()
		for _, order := range All[*Order](session) {
			if order.Number%100 != 0 { // the survivors lie all over the memory
				check(errors.Join(session.Retract(order), session.Retract(order.Customer)))
			}
		}
		fired, err := session.Fire()
		if after := heap(); err != nil || fired != 0 || after-before > (peak-before)/10 {
			t.Errorf("%d bytes of %d are left; %d firings, error %v", after-before, peak-before, fired, err)
		}
	}
	if debtors := len(All[*Debtor](session)); debtors != 400 {
		t.Errorf("%d debtors", debtors)
	}
}
