package engine_test

import (
	"fmt"

	"github.com/tappet-rail/tappet/engine"
)

var (
	isTea = engine.Has("is tea", func(i *Item) string { return i.Product }, "tea")
	cheap = engine.Test("is cheap", func(i *Item) bool { return i.Price < 3 })
)

func ExampleOr() {
	session := open(engine.Options{}, engine.Define("sample", "", func(r *engine.Rule) {
		item := engine.When(r, engine.Or(isTea, cheap))
		r.Then(func(f *engine.Firing) { fmt.Println("sample", item.Get(f)) })
	}))
	cake := &Item{Product: "cake", Price: 9}
	feed(session, &Item{Product: "tea", Price: 2}, &Item{Product: "jam", Price: 2}, cake)
	miss, _ := session.WhyNot("sample", cake)
	fmt.Println(miss)
	// Output:
	// sample jam
	// sample tea
	// rule sample
	//   fails: an Item: is tea or is cheap
	//     cake fails "is tea or is cheap"
}

func ExampleNegate() {
	session := open(engine.Options{Explain: true}, engine.Define("tax", "", func(r *engine.Rule) {
		engine.When(r, engine.Negate(engine.And(isTea, cheap)))
		r.Then(func(f *engine.Firing) { fmt.Println(f.Why()) })
	}))
	feed(session, &Item{Product: "tea", Price: 2}, &Item{Product: "jam", Price: 2})
	// Output:
	// [1] rule tax
	//     an Item: not (is tea and is cheap)
	//       jam <- input
}

func ExampleOrGroup() {
	session := open(engine.Options{Explain: true}, engine.Define("ship", "", func(r *engine.Rule) {
		order := engine.When[*Order](r)
		engine.OrGroup(r, "",
			func(g *engine.Rule) { engine.When(g, customerOf(order), isMember) },
			func(g *engine.Rule) { engine.When(g, itemOf(order), cheap) })
		r.Then(func(f *engine.Firing) { fmt.Println(f.Why()) })
	}))
	order := &Order{Number: 1, Customer: &Customer{Name: "Ada"}}
	feed(session, order, order.Customer, &Item{order, "cake", 9})
	miss, _ := session.WhyNot("ship", order)
	fmt.Println(miss)
	feed(session, &Item{order, "jam", 2})
	// Output:
	// rule ship
	//   holds: an Order
	//     order 1
	//   fails: either [a Customer: placed the order, is a member] or [an Item: is on the order, is cheap]
	//     alternative 1
	//       fails: a Customer: placed the order, is a member
	//         Customer{Name: Ada} fails "is a member"
	//     alternative 2
	//       fails: an Item: is on the order, is cheap
	//         cake fails "is cheap"
	// [1] rule ship
	//     an Order
	//       order 1 <- input
	//     either [a Customer: placed the order, is a member] or [an Item: is on the order, is cheap]
	//       jam <- input
}

func ExampleBetween() {
	type band struct {
		name      string
		low, high int
	}
	session := open(engine.Options{}, engine.Define("band", "", func(r *engine.Rule) {
		b := engine.When[*band](r)
		item := engine.When(r, engine.Between("is in the band", price, b,
			func(b *band) int { return b.low }, func(b *band) int { return b.high }))
		r.Then(func(f *engine.Firing) { fmt.Println(item.Get(f), "is", b.Get(f).name) })
	}))
	feed(session, &band{"cheap", 0, 2}, &band{"dear", 3, 10}, &Item{Product: "tea", Price: 2}, &Item{Product: "cake", Price: 3})
	// Output:
	// cake is dear
	// tea is cheap
}

func ExampleLess() {
	session := open(engine.Options{}, engine.Define("cheapest", "", func(r *engine.Rule) {
		item := engine.When[*Item](r)
		engine.Not(r, engine.Less("is cheaper", price, item, price))
		r.Then(func(f *engine.Firing) { fmt.Println(item.Get(f)) })
	}))
	feed(session, &Item{Product: "jam", Price: 4}, &Item{Product: "tea", Price: 2}, &Item{Product: "cake", Price: 9})
	// Output: tea
}

func ExampleCond_SameAs() {
	calls := 0
	// Each call makes a new closure, so only the key can tell that two of them ask the same.
	coversMoreThan := func(item engine.Var[*Item], least int) engine.Cond[*Stock] {
		return engine.Relate("covers it", item, func(s *Stock, i *Item) bool {
			calls++
			return s.Product == i.Product && s.Count > least
		}).SameAs(least)
	}
	rule := func(name string, least int) engine.Definition {
		return engine.Define(name, "", func(r *engine.Rule) {
			engine.When(r, coversMoreThan(engine.When[*Item](r), least))
			r.Then(func(*engine.Firing) { fmt.Println(name) })
		})
	}
	session := open(engine.Options{}, rule("sell", 0), rule("advertise", 0), rule("discount", 100))
	feed(session, &Stock{"tea", 5}, &Item{Product: "tea"})
	fmt.Println(calls, "calls for 3 rules")
	// Output:
	// sell
	// advertise
	// 2 calls for 3 rules
}
