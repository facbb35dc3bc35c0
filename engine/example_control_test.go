package engine_test

import (
	"errors"
	"fmt"
	"sync"

	"github.com/tappet-rail/tappet/engine"
)

// Debtor is a conclusion.
type Debtor struct{ Customer *Customer }

var debtor = engine.Define("debtor", "A customer with an unpaid order is a debtor.", func(r *engine.Rule) {
	customer := engine.When(r, customerOf(engine.When(r, unpaid)))
	r.Then(func(f *engine.Firing) { f.InsertLogical(&Debtor{customer.Get(f)}) })
})

func ExampleFiring_InsertLogical() {
	session := open(engine.Options{}, debtor)
	customer := &Customer{}
	orders := []*Order{{Customer: customer}, {Customer: customer}}
	feed(session, customer, orders[0], orders[1])
	for _, order := range orders {
		fmt.Println("debtors:", len(engine.All[*Debtor](session)))
		order.Paid = true
		check(session.Modify(order))
	}
	fmt.Println("debtors:", len(engine.All[*Debtor](session)))
	// Output:
	// debtors: 1
	// debtors: 1
	// debtors: 0
}

// announce defines a rule that prints its name for each order.
func announce(name string, place func(*engine.Rule)) engine.Definition {
	return engine.Define(name, "", func(r *engine.Rule) {
		place(r)
		order := engine.When[*Order](r)
		r.Then(func(f *engine.Firing) { fmt.Println(name, order.Get(f)) })
	})
}

func ExampleRule_Salience() {
	session := open(engine.Options{},
		announce("pack", func(*engine.Rule) {}),
		announce("check", func(r *engine.Rule) { r.Salience(1) }))
	feed(session, &Order{Number: 1}, &Order{Number: 2})
	// Output:
	// check order 2
	// check order 1
	// pack order 2
	// pack order 1
}

func ExampleRule_Phase() {
	pricing, shipping := engine.Phase{Name: "pricing", Order: 1}, engine.Phase{Name: "shipping", Order: 2}
	session := open(engine.Options{},
		announce("ship", func(r *engine.Rule) { r.Phase(shipping) }),
		announce("price", func(r *engine.Rule) { r.Phase(pricing) }))
	check(session.Insert(&Order{Number: 1}))
	_, err := session.FireThrough(pricing)
	fmt.Println("priced:", err)
	feed(session)
	// Output:
	// price order 1
	// priced: <nil>
	// ship order 1
}

func ExampleRule_NoLoop() {
	session := open(engine.Options{}, engine.Define("rebate", "", func(r *engine.Rule) {
		r.NoLoop()
		order := engine.When[*Order](r)
		r.Then(func(f *engine.Firing) { order.Modify(f).Discount += 5 })
	}))
	order := &Order{}
	feed(session, order)
	fmt.Println(order.Discount)
	// Output: 5
}

func ExampleCond_Reads() {
	paid := engine.NewProperty("paid", func(o *Order) bool { return o.Paid })
	discount := engine.NewProperty("discount", func(o *Order) int { return o.Discount })
	session := open(engine.Options{}, engine.Define("remind", "", func(r *engine.Rule) {
		engine.When(r, unpaid.Reads(paid))
		r.Then(func(*engine.Firing) { fmt.Println("send a reminder") })
	}))
	order := &Order{}
	feed(session, order)

	fmt.Println("only the discount changes")
	order.Discount = 10
	check(session.Modify(order, discount))
	feed(session)

	fmt.Println("anything may have changed")
	check(session.Modify(order))
	feed(session)
	// Output:
	// send a reminder
	// only the discount changes
	// anything may have changed
	// send a reminder
}

func ExampleQuery() {
	ordersOf := engine.NewQuery("unpaid orders", func(o *Order) *Customer { return o.Customer }, unpaid)
	session := open(engine.Options{}, ordersOf)
	customer := &Customer{}
	feed(session, &Order{1, customer, 0, false}, &Order{2, customer, 0, true}, &Order{3, customer, 0, false}, &Order{Number: 4})
	fmt.Println(ordersOf.All(session, customer))
	fmt.Println(ordersOf.First(session, customer))
	// Output:
	// [order 1 order 3]
	// order 1 true
}

func ExampleListener() {
	session := open(engine.Options{Listener: &engine.Listener{
		Inserted:  func(fact any) { fmt.Println("inserted", engine.Describe(fact)) },
		Modified:  func(fact any) { fmt.Println("modified", engine.Describe(fact)) },
		Retracted: func(fact any) { fmt.Println("retracted", engine.Describe(fact)) },
		Firing:    func(f *engine.Firing) { fmt.Println("firing", f.Rule()) },
	}}, debtor)
	customer := &Customer{Name: "the museum"}
	order := &Order{Number: 1, Customer: customer}
	feed(session, customer, order)
	order.Paid = true
	check(session.Modify(order))
	// Output:
	// inserted Customer{Name: the museum}
	// inserted order 1
	// firing debtor
	// inserted Debtor{Customer: the museum}
	// modified order 1
	// retracted Debtor{Customer: the museum}
}

// One rule base serves many sessions at once. Each has its own Env for results.
func ExampleEnv() {
	base, err := engine.Compile(engine.Define("takings", "", func(r *engine.Rule) {
		item := engine.When[*Item](r)
		r.Then(func(f *engine.Firing) { *engine.Env[*int](f) += item.Get(f).Price })
	}))
	check(err)
	takings := make([]int, 3)
	var shops sync.WaitGroup
	for shop := range takings {
		shops.Go(func() {
			feed(base.NewSession(engine.Options{Env: &takings[shop]}), &Item{Price: shop}, &Item{Price: 10})
		})
	}
	shops.Wait()
	fmt.Println(takings)
	// Output: [10 11 12]
}

func ExamplePanicError() {
	session := open(engine.Options{}, engine.Define("greet", "", func(r *engine.Rule) {
		order := engine.When[*Order](r)
		r.Then(func(f *engine.Firing) { fmt.Println(order.Get(f).Customer.Name) })
	}))
	check(session.Insert(&Order{}))
	_, err := session.Fire()
	if panicked, ok := errors.AsType[*engine.PanicError](err); ok {
		fmt.Println(panicked)
	}
	// Output: panic in the action of rule "greet": runtime error: invalid memory address or nil pointer dereference
}

func ExampleLimitError() {
	session := open(engine.Options{FiringLimit: 1000}, engine.Define("rebate", "", func(r *engine.Rule) {
		order := engine.When[*Order](r)
		r.Then(func(f *engine.Firing) { order.Modify(f).Discount++ })
	}))
	check(session.Insert(&Order{}))
	_, err := session.Fire()
	fmt.Println(err)
	// Output: stopped after 1000 firings, in a loop of these rules: rebate
}

func ExampleCheckError() {
	session := open(engine.Options{Checking: true}, engine.Define("rebate", "", func(r *engine.Rule) {
		order := engine.When[*Order](r)
		r.Then(func(f *engine.Firing) { order.Get(f).Discount = 5 }) // should be Modify
	}))
	check(session.Insert(&Order{}))
	_, err := session.Fire()
	fmt.Println(err)
	// Output: a *engine_test.Order was changed without Modify by rule "rebate"
}

func ExampleSession_Snapshot() {
	session := open(engine.Options{}, debtor)
	customer := &Customer{}
	order := &Order{Customer: customer}
	feed(session, customer, order)
	saved, err := session.Snapshot()
	check(err)
	fmt.Println(saved[2].Supports)

	restored := open(engine.Options{}, debtor)
	check(restored.Restore(saved))
	fmt.Println(restored.Fire())
	check(restored.Retract(order))
	fmt.Println("debtors:", len(engine.All[*Debtor](restored)))
	// Output:
	// [{debtor [1 0]}]
	// 0 <nil>
	// debtors: 0
}
