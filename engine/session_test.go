package engine_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	. "github.com/tappet-rail/tappet/engine" //nolint:revive // rules read best unqualified
)

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}

func TestCompileRefusesWhatCouldNeverWork(t *testing.T) {
	var foreign Var[*Order]
	lender := say("lender", func(r *Rule) { foreign = When[*Order](r) })
	for want, build := range map[string]func(r *Rule){
		"use *engine_test.Order":             func(r *Rule) { When[Order](r) },
		"pointer to an interface":            func(r *Rule) { When[*payable](r) },
		`"is on the order" uses a variable`:  func(r *Rule) { When(r, itemOf(foreign)) },
		`"placed the order" uses a variable`: func(r *Rule) { When(r, customerOf(Var[*Order]{})) },
		"ended with its group": func(r *Rule) {
			var inner Var[*Order]
			NotGroup(r, "", func(g *Rule) { inner = When[*Order](g) })
			When(r, itemOf(inner))
		},
		"Where uses a variable":    func(r *Rule) { Where(r, foreign, unpaid) },
		`"empty" has no condition`: func(r *Rule) { ExistsGroup(r, "empty", func(*Rule) {}) },
		"has no conditions":        func(r *Rule) { ForAllGroup(r, "", func(each, _ *Rule) { When[*Order](each) }) },
		"cannot point to a fact":   func(r *Rule) { When(r, Refers("", price, When[*Order](r))) },
		"has no reducer":           func(r *Rule) { Accumulate(r, Reducer[*Order, int]{}) },
		`"theirs" uses a variable`: func(r *Rule) { CollectGroup(r, "theirs", func(g *Rule) Var[*Order] { When[*Item](g); return foreign }) },
		"Then is called twice":     func(r *Rule) { r.Then(func(*Firing) {}) },
		"apply to facts":           func(r *Rule) { Where(r, Collect[*Ring](r), Due("", func([]*Ring) time.Time { return time.Time{} })) },
		"one too many": func(r *Rule) {
			for i := range 70 {
				When(r, Watch[*Order](NewProperty(fmt.Sprint(i), payable.IsPaid)))
			}
		},
	} {
		_, err := Compile(lender, say("faulty", build))
		wantError(t, err, `rule "faulty"`, want)
	}
	_, err := Compile(lender, lender, Define("idle", "", func(*Rule) {}), NewQuery("by value", func(Order) int { return 0 }),
		NewQuery("joined", price, itemOf(foreign)))
	wantError(t, err, "a name of its own", `"idle": it has no action`, `query "by value"`, `query "joined"`)
}

func TestOnlyPointersAreFacts(t *testing.T) {
	b := newBench(t)
	wantError(t, b.Insert(Order{}), "must be a pointer, not engine_test.Order")
	wantError(t, b.Insert(nil), "must be a pointer")
	wantError(t, b.Insert((*Order)(nil)), "must not be nil")
	if err := b.Modify(&Order{}); !errors.Is(err, ErrUnknownFact) || b.Retract([]int{1}) != nil || b.Len() != 0 {
		t.Errorf("modify of a stranger: %v; %d facts", err, b.Len())
	}
}

func TestFactsAtOneAddressAreToldApartByType(t *testing.T) {
	type parcel struct{ order Order }
	outer := &parcel{Order{Number: 1}}
	b := newBench(t, say("of a parcel", func(r *Rule) {
		When(r, Refers("", func(i *Item) *Order { return i.Order }, When[*parcel](r)))
	}), say("of an order", func(r *Rule) { When(r, itemOf(When[*Order](r))) }))
	b.insert(outer, &outer.order, &Item{Order: &outer.order, Product: "tea"})
	b.fires("of an order order 1 tea")
}

type keyed[K comparable] struct{ key K }

func testKeys[K comparable](t *testing.T, one, same, other K, matches int) {
	t.Helper()
	key := func(k *keyed[K]) K { return k.key }
	query := NewQuery("", key)
	b := newBench(t, query, say("equal", func(r *Rule) { When(r, Equal("", key, When[*keyed[K]](r), key)) }))
	b.insert(&keyed[K]{one}, &keyed[K]{same}, &keyed[K]{other})
	if fired, err := b.Fire(); err != nil || fired != matches*matches+1 || len(query.All(b.Session, one)) != matches {
		t.Errorf("%T: %d firings, %d found, error %v", one, fired, len(query.All(b.Session, one)), err)
	}
}

func TestKeysOfEveryKindJoinAsGoComparesThem(t *testing.T) {
	type pair struct {
		name string
		n    int8
	}
	order := &Order{}
	testKeys(t, true, true, false, 2)
	testKeys[int16](t, -1, -1, 255, 2)
	testKeys[uint32](t, 1<<31, 1<<31, 0, 2)
	testKeys[int64](t, 1<<40, 1<<40, 1<<41, 2)
	testKeys(t, order, order, &Order{}, 2)
	testKeys(t, "tea", strings.ToLower("TEA"), "jam", 2)
	testKeys(t, pair{"a", 1}, pair{"a", 1}, pair{"a", 2}, 2)
	testKeys[any](t, 1, 1, int8(1), 2)
	testKeys(t, 0, math.Copysign(0, -1), 1, 2)
	testKeys(t, math.NaN(), math.NaN(), 1, 0)
	testKeys(t, math.Inf(1), math.Inf(1), math.Inf(-1), 2)
}

func TestKeysThatFoldToTheSameWordDoNotJoin(t *testing.T) {
	type triple [3]uint64
	b := newBench(t, say("equal", func(r *Rule) {
		first := When[*triple](r)
		var same []Cond[*triple]
		for i := range 3 {
			part := func(t *triple) uint64 { return t[i] }
			same = append(same, Equal("", part, first, part))
		}
		When(r, same...)
	}))
	b.insert(&triple{0, 1, 0}, &triple{0, 0, FoldFactor})
	if fired, err := b.Fire(); fired != 2 || err != nil {
		t.Errorf("%d firings, error %v; each fact equals only itself", fired, err)
	}
}

func TestAPanicInAConditionNamesTheRuleAndEndsTheSession(t *testing.T) {
	boom := errors.New("boom")
	test := Test("", func(*Item) bool { panic(boom) })
	for name, build := range map[string]func(r *Rule){
		"alpha":    func(r *Rule) { When(r, test) },
		"key":      func(r *Rule) { When(r, Has("", func(*Item) int { panic(boom) }, 1)) },
		"relation": func(r *Rule) { Not(r, Relate("", When[*Order](r), func(*Item, *Order) bool { panic(boom) })) },
		"pointer":  func(r *Rule) { When(r, Is[*Item]("", When[*Order](r), func(*Order) *Item { panic(boom) })) },
		"group":    func(r *Rule) { ForAll(r, Cond[*Item]{}, test) },
		"reducer":  func(r *Rule) { Accumulate(r, Sum(func(*Item) int { panic(boom) })) },
		"deadline": func(r *Rule) { When(r, Due("", func(*Item) time.Time { panic(boom) })) },
	} {
		b := newBench(t, say("innocent", func(r *Rule) { When[*Item](r) }), say(name, build))
		err := errors.Join(b.Insert(&Order{}), b.Insert(&Item{}))
		if err == nil {
			_, err = b.Fire()
		}
		panicked, ok := errors.AsType[*PanicError](err)
		if !ok || panicked.Rule != name || panicked.InAction || !errors.Is(err, boom) {
			t.Errorf("%s: got %v", name, err)
		}
		if err := b.Insert(&Order{}); !errors.Is(err, boom) || len(b.Facts()) != 2 {
			t.Errorf("%s: afterwards %v and %d facts", name, err, len(b.Facts()))
		}
	}
}

func TestASessionGoesOnAfterAPanicInAnAction(t *testing.T) {
	b := newBench(t, Define("clumsy", "", func(r *Rule) {
		order := When(r, unpaid)
		r.Then(func(f *Firing) {
			order.Modify(f).Paid = true
			panic("dropped")
		})
	}), say("stale", func(r *Rule) { When(r, unpaid) }), say("paid", func(r *Rule) { When(r, Test("", payable.IsPaid)) }))
	b.insert(&Order{Number: 1})
	_, err := b.Fire()
	wantError(t, err, `the action of rule "clumsy": dropped`)
	b.fires("paid order 1")
}

func TestMisuseInAnActionIsAnErrorThatNamesTheRule(t *testing.T) {
	var b *bench
	for want, action := range map[string]func(f *Firing, list Var[[]*Item]){
		"must be a pointer":         func(f *Firing, _ Var[[]*Item]) { f.InsertLogical(Order{}) },
		"not in working memory":     func(f *Firing, _ Var[[]*Item]) { f.Modify(&Order{}) },
		"is no fact":                func(f *Firing, list Var[[]*Item]) { list.Retract(f) },
		"of another rule":           func(f *Firing, _ Var[[]*Item]) { Var[*Order]{}.Get(f) },
		"Env is *engine_test.bench": func(f *Firing, _ Var[[]*Item]) { Env[*Order](f) },
		"must use its Firing":       func(*Firing, Var[[]*Item]) { check(b.Insert(&Order{})) },
		"cannot be modified": func(f *Firing, _ Var[[]*Item]) {
			conclusion := &Debtor{}
			f.InsertLogical(conclusion)
			f.Modify(conclusion)
		},
	} {
		b = newBench(t, Define("careless", "", func(r *Rule) {
			list := Collect[*Item](r)
			r.Then(func(f *Firing) { action(f, list) })
		}))
		_, err := b.Fire()
		wantError(t, err, `rule "careless"`, want)
	}
}

func TestTheLimitNamesOnlyTheRulesInTheLoop(t *testing.T) {
	flip := func(name string, from bool) Definition {
		return Define(name, "", func(r *Rule) {
			order := When(r, Has("", (*Order).IsPaid, from))
			r.Then(func(f *Firing) { order.Modify(f).Paid = !from })
		})
	}
	b := newBench(t, say("once", func(r *Rule) { When[*Item](r) }), flip("pay", false), flip("refund", true))
	b.insert(&Order{}, &Item{})
	fired, err := b.Fire()
	if limit, ok := errors.AsType[*LimitError](err); !ok || fired != 1000 || !slices.Equal(limit.Rules, []string{"pay", "refund"}) {
		t.Errorf("%d firings, error %v", fired, err)
	}
	if got := b.Firings(); !slices.Equal(got, []uint64{1, 500, 499}) {
		t.Errorf("counted %v", got)
	}
}

func TestCheckingCatchesUnannouncedChanges(t *testing.T) {
	type basket struct {
		*Customer
		items  []string
		counts map[string]float64
	}
	member := NewProperty("member", func(b *basket) bool { return b.Member })
	other := NewProperty("other", func(*basket) int { return 0 })
	for name, change := range map[string]func(*Firing, *basket){
		"slice":    func(_ *Firing, b *basket) { b.items[0] = "jam" },
		"map":      func(_ *Firing, b *basket) { b.counts["tea"]++ },
		"embedded": func(_ *Firing, b *basket) { b.Name = "other" },
		"property": func(f *Firing, b *basket) { f.Modify(b, other); b.Member = true },
	} {
		fact := &basket{&Customer{}, []string{"tea"}, map[string]float64{"tea": 1, "jam": 2}}
		b := newBench(t, say("reader", func(r *Rule) { When(r, Watch[*basket](member)) }), Define(name, "", func(r *Rule) {
			r.Then(func(f *Firing) { change(f, fact) })
		}))
		b.insert(fact)
		_, err := b.Fire()
		if fault, ok := errors.AsType[*CheckError](err); !ok || fault.Fact != fact || !slices.Contains(fault.Rules, name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	b, order := newBench(t), &Order{}
	b.insert(order)
	order.Paid = true
	_, err := b.Fire()
	wantError(t, err, "without Modify outside the rules")
}

func TestALogicalFactKeepsItsPlaceWhileItsMatchHolds(t *testing.T) {
	b := newBench(t, debtor, say("debt", func(r *Rule) { When[*Debtor](r) }))
	customer := &Customer{Name: "c"}
	order := &Order{Customer: customer}
	b.insert(customer, order)
	b.fires("debt Debtor{Customer: c}")
	b.modify(order)
	b.fires()

	conclusion := All[*Debtor](b.Session)[0]
	if !b.IsLogical(conclusion) {
		t.Error("not logical")
	}
	b.insert(conclusion)
	if b.retract(order); !b.Contains(conclusion) || b.IsLogical(conclusion) {
		t.Error("stating a logical fact did not free it of its support")
	}
}

func TestWhereCanWatchTheClock(t *testing.T) {
	b := newBench(t, say("late", func(r *Rule) {
		Where(r, When[*Order](r), Due("", func(o *Order) time.Time { return minute(o.Number) }))
	}))
	b.insert(&Order{Number: 5})
	b.fires()
	check(b.SetClock(minute(5)))
	check(b.SetClock(minute(1))) // ignored
	b.fires("late order 5")
}

func TestRestoreRefusesWhatDoesNotFit(t *testing.T) {
	b := newBench(t, debtor)
	customer := &Customer{}
	b.insert(customer, &Order{Customer: customer})
	_, err := b.Snapshot()
	wantError(t, err, `"debtor" has yet to fire`)
	wantError(t, b.Restore(nil), "never had facts")
	for _, support := range []Support{{"debtor", []int{0, 1}}, {"debtor", []int{1}}, {"debtor", []int{1, 0, 0}}, {"debtor", []int{1, 9}}, {"gone", nil}} {
		fresh := newBench(t, debtor)
		err := fresh.Restore([]SavedFact{{Fact: customer}, {Fact: &Order{Customer: customer}}, {&Debtor{customer}, []Support{support}}})
		wantError(t, err, "does not match")
		wantError(t, fresh.Insert(&Order{}), "restore")
	}
}

func TestExplanationsDoNotHoldTheWholePast(t *testing.T) {
	session := open(Options{Explain: true}, Define("sell", "", func(r *Rule) {
		item := When[*Item](r)
		stock := When(r, stockOf(item))
		r.Then(func(f *Firing) {
			stock.Modify(f).Count--
			item.Retract(f)
		})
	}))
	stock := &Stock{"tea", 100}
	feed(session, stock)
	for range 50 {
		feed(session, &Item{Product: "tea"})
	}
	text, err := json.Marshal(session.Why(stock))
	check(err)
	if chain := session.Why(stock).Chain(0); len(chain) != 2 || !strings.Contains(string(text), `{"fact":"51×tea","cause_rule":"sell","cause":2}`) {
		t.Errorf("got\n%s\n%s", chain, text)
	}
}

func TestSessionsOnOneRuleBaseRunSideBySide(t *testing.T) {
	base, err := Compile(debtor, remind)
	check(err)
	var sessions sync.WaitGroup
	for size := range 16 {
		sessions.Go(func() {
			session := base.NewSession(Options{Explain: size%2 == 0})
			for range size {
				customer := &Customer{Member: true}
				feed(session, customer, &Order{Customer: customer})
			}
			if got := len(All[*Reminder](session)); got != size {
				t.Errorf("%d reminders, want %d", got, size)
			}
		})
	}
	sessions.Wait()
}
