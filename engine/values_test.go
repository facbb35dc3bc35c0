package engine_test

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"
	"unique"

	. "github.com/tappet-rail/tappet/engine" //nolint:revive // rules read best unqualified
)

func keyOf[K comparable](k *keyed[K]) K { return k.key }

func testSum[F float32 | float64](t *testing.T, huge F) {
	var total F
	b := newBench(t, Define("sum", "", func(r *Rule) {
		sum := Accumulate(r, Sum(keyOf[F]))
		r.Then(func(f *Firing) { total = sum.Get(f) })
	}))
	want := func(want F) {
		t.Helper()
		if b.fires(); fmt.Sprint(total) != fmt.Sprint(want) {
			t.Errorf("the sum of %T is %v, want %v", total, total, want)
		}
	}
	small := []any{&keyed[F]{0.1}, &keyed[F]{0.2}, &keyed[F]{0.7}}
	b.insert(small...)
	for _, guest := range []F{F(math.NaN()), F(math.Inf(-1)), huge} {
		facts := []any{&keyed[F]{guest}, &keyed[F]{guest}}
		b.insert(facts...)
		want(guest + guest)
		b.retract(facts...)
		want(1)
	}
	b.retract(small...)
	want(0)
}

func TestAFloatSumDependsOnThePresentFactsAlone(t *testing.T) {
	testSum[float64](t, math.MaxFloat64)
	testSum[float32](t, math.MaxFloat32)
}

func TestKeysThatHoldAPointerOutliveACollection(t *testing.T) {
	type both struct {
		n    int
		name unique.Handle[string]
	}
	ofItem := func(i *Item) both { return both{1, unique.Make(i.Product)} }
	ofStock := func(s *Stock) both { return both{1, unique.Make(s.Product)} }
	query := NewQuery("", func(s *Stock) unique.Handle[string] { return unique.Make(s.Product) })
	b := newBench(t, query, say("stocked", func(r *Rule) { When(r, Equal("", ofStock, When[*Item](r), ofItem)) }))
	b.insert(&Stock{"tea", 1}, &Item{Product: "jam"})
	b.fires()
	var others []unique.Handle[string] // take the addresses that a collection has freed
	for i := range 3000 {
		if others = append(others, unique.Make(fmt.Sprint(i))); i%1000 == 0 {
			runtime.GC()
		}
	}
	b.insert(&Stock{"jam", 1}, &Item{Product: "tea"})
	b.fires("stocked tea 1×tea", "stocked jam 1×jam")
	if found := query.All(b.Session, unique.Make("tea")); len(found) != 1 {
		t.Errorf("the query found %v", found)
	}
	runtime.KeepAlive(others)
}

func TestAnUnhashableKeyFailsItsInsertAlone(t *testing.T) {
	type probe struct{ key any }
	b := newBench(t, say("equal", func(r *Rule) {
		When(r, Equal("same key", keyOf[any], When[*probe](r), func(p *probe) any { return p.key }))
	}), Define("careless", "", func(r *Rule) {
		When[*Order](r)
		r.Then(func(f *Firing) { f.Insert(&probe{[]int{1}}) })
	}))
	for _, fact := range []any{&keyed[any]{[]int{1}}, &probe{map[int]int{}}, &probe{[1]any{func() {}}}} {
		if err := b.Insert(fact); !errors.Is(err, ErrUnhashableKey) || b.Contains(fact) {
			t.Errorf("%v: got %v", fact, err)
		}
	}
	b.insert(&Order{})
	if _, err := b.Fire(); !errors.Is(err, ErrUnhashableKey) {
		t.Errorf("in an action: %v", err)
	}
	left, right := &probe{1}, &keyed[any]{1}
	b.insert(left, right)
	b.fires("equal probe{key: 1} keyed[interface {}]{key: 1}")
	left.key, right.key = []int{1}, []int{1}
	if err := b.Batch(func() error { return errors.Join(b.Modify(left), b.Modify(right)) }); !errors.Is(err, ErrUnhashableKey) {
		t.Errorf("in a modify: %v", err)
	}
	b.fires()
}

func testOrder[K int8 | int64 | uint16 | float32 | float64 | string](t *testing.T, values ...K) {
	t.Helper()
	t.Cleanup(Tune(6, 0))
	type bound struct{ value K }
	value := func(b *bound) K { return b.value }
	for name, way := range map[string]struct {
		cond  func(string, func(*keyed[K]) K, Var[*bound], func(*bound) K) Cond[*keyed[K]]
		holds func(a, b K) bool
	}{
		"<": {Less[*keyed[K], *bound, K], func(a, b K) bool { return a < b }}, "≤": {AtMost[*keyed[K], *bound, K], func(a, b K) bool { return a <= b }},
		">": {Greater[*keyed[K], *bound, K], func(a, b K) bool { return a > b }}, "≥": {AtLeast[*keyed[K], *bound, K], func(a, b K) bool { return a >= b }},
	} {
		session, want := unchecked(Define(name, "", func(r *Rule) {
			When(r, way.cond("", keyOf[K], When[*bound](r), value))
			r.Then(func(*Firing) {})
		})), 0
		for _, a := range values {
			feed(session, &bound{a}, &keyed[K]{a})
			want += len(slices.DeleteFunc(slices.Clone(values), func(b K) bool { return !way.holds(a, b) }))
		}
		if got := int(session.Firings()[0]); got != want {
			t.Errorf("%T %s: %d matches, want %d", values, name, got, want)
		}
	}
}

func TestInequalitiesOfEveryKindJoinAsGoComparesThem(t *testing.T) {
	negativeZero := math.Copysign(0, -1)
	testOrder[int8](t, 1, -128, 127, 0, -1, 1)
	testOrder[int64](t, 5, math.MinInt64, math.MaxInt64, -5, 0)
	testOrder[uint16](t, 7, 0, 65535, 256)
	testOrder(t, 1.5, 0, math.NaN(), negativeZero, math.Inf(1), -2, math.Inf(-1), -1e-300, 0)
	testOrder(t, 1.5, float32(negativeZero), -2, 0, float32(math.NaN()))
	testOrder(t, "b", "", "long name 2", "a", "long name 1", "é", "long name 3", "a\x00")
}

func TestAnExpiredFactDisturbsNoRule(t *testing.T) {
	b := newBench(t, Expiry("expire", ringPlus(time.Minute)), say("quiet", func(r *Rule) { Not[*Ring](r) }),
		say("count", func(r *Rule) { Accumulate(r, Count[*Ring]()) }))
	check(b.SetClock(minute(30)))
	b.fires("quiet", "count")
	b.insert(&Ring{minute(0)})
	b.fires()

	rescued := &Ring{minute(0)}
	b.insert(rescued)
	*rescued = Ring{minute(30)}
	b.modify(rescued)
	b.fires("count")
	check(b.SetClock(minute(31)))
	if b.fires("quiet", "count"); b.Len() != 0 {
		t.Errorf("left %v", b.Facts())
	}
}

func TestAPanicInAListenerLosesNothing(t *testing.T) {
	b := newBench(t, say("seen", func(r *Rule) { When[*Order](r) }))
	b.SetListener(&Listener{Inserted: func(any) { panic("deaf") }, Firing: func(*Firing) { panic("dumb") }})
	wantError(t, b.Insert(&Order{Number: 1}), "panic in a listener: deaf")
	fired, err := b.Fire()
	if wantError(t, err, "panic in a listener: dumb"); fired != 0 || b.Firings()[0] != 0 {
		t.Errorf("%d firings, counted as %v", fired, b.Firings())
	}
	b.SetListener(nil)
	b.fires("seen order 1")
}

func TestABareWhenSleepsThroughAPropertyThatNothingReads(t *testing.T) {
	paid, number := NewProperty("paid", (*Order).IsPaid), NewProperty("number", func(o *Order) int { return o.Number })
	b := newBench(t, say("bare", func(r *Rule) { When[*Order](r) }), say("later", func(r *Rule) { Where(r, When[*Order](r), unpaid.Reads(paid)) }))
	order := &Order{Number: 1}
	b.insert(order)
	b.fires("bare order 1", "later order 1")
	check(b.Modify(order, number))
	b.fires()
	check(b.Modify(order, paid))
	b.fires("later order 1")
	b.modify(order)
	b.fires("bare order 1", "later order 1")
}

func TestABatchTakesOnlyChangesAndSurvivesAPanic(t *testing.T) {
	b := newBench(t, say("seen", func(r *Rule) { When[*Order](r) }))
	func() {
		defer func() { _ = recover() }()
		_ = b.Batch(func() error {
			b.insert(&Order{Number: 1})
			_, err := b.Fire()
			wantError(t, err, "inside a Batch")
			wantError(t, b.Reset(), "inside a Batch")
			panic("dropped")
		})
	}()
	b.fires("seen order 1")
}

func TestResetMendsABrokenSession(t *testing.T) {
	b := newBench(t, say("priced", func(r *Rule) { When(r, Test("", func(i *Item) bool { return 1/i.Price > 0 })) }))
	wantError(t, b.Insert(&Item{}), "divide by zero")
	check(b.Reset())
	b.insert(&Item{Product: "tea", Price: 1})
	b.fires("priced tea")
}

func TestAnEarlierRuleCanRemoveWhatALaterTestCannotTake(t *testing.T) {
	b := newBench(t, Define("screen", "", func(r *Rule) {
		r.Salience(1)
		r.Then(When(r, Test("", func(i *Item) bool { return i.Order == nil })).Retract)
	}), say("paid", func(r *Rule) {
		When(r, Relate("", When[*Stock](r), func(i *Item, _ *Stock) bool { return i.Order.Paid }))
	}))
	b.insert(&Stock{"tea", 1}, &Stock{"jam", 1}, &Item{Order: &Order{}})
	b.fires()
	b.insert(&Item{}, &Item{Order: &Order{Paid: true}, Product: "tea"})
	b.fires("paid 1×jam tea", "paid 1×tea tea")
}

func TestADeadlineThatIsPutOffComesAtItsNewTime(t *testing.T) {
	b := newBench(t, say("due", func(r *Rule) { When(r, Due("", func(o *Order) time.Time { return minute(o.Number) })) }))
	first := &Order{Number: 1}
	b.insert(first, &Order{Number: 5})
	for _, move := range []struct{ to, next int }{{9, 5}, {3, 3}, {4, 4}, {7, 5}} {
		first.Number = move.to
		b.modify(first)
		if next, _ := b.NextDeadline(); !next.Equal(minute(move.next)) {
			t.Errorf("after a move to minute %d, the next deadline is %v", move.to, next)
		}
	}
	first.Number = 8
	b.modify(first)
	check(b.SetClock(minute(7)))
	b.fires("due order 5")
	check(b.SetClock(minute(8)))
	b.fires("due order 8")
}
