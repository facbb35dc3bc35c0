package engine_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/tappet-rail/tappet/engine"
)

// packing returns a session in which a rule has yet to pack three orders.
func packing(action func(f *engine.Firing, order *Order) error) *engine.Session {
	session := open(engine.Options{}, engine.Define("pack", "", func(r *engine.Rule) {
		order := engine.When[*Order](r)
		r.Try(func(f *engine.Firing) error {
			fmt.Println("pack", order.Get(f))
			return action(f, order.Get(f))
		})
	}))
	for number := range 3 {
		check(session.Insert(&Order{Number: 3 - number}))
	}
	return session
}

func ExampleSession_FireAtMost() {
	session := packing(func(*engine.Firing, *Order) error { return nil })
	fmt.Println(session.FireAtMost(2))
	fmt.Println(session.FireAtMost(2))
	// Output:
	// pack order 1
	// pack order 2
	// 2 <nil>
	// pack order 3
	// 1 <nil>
}

func ExampleSession_FireContext() {
	ctx, cancel := context.WithCancel(context.Background())
	session := packing(func(*engine.Firing, *Order) error {
		cancel() // as a deadline or another goroutine would
		return nil
	})
	fmt.Println(session.FireContext(ctx))
	fmt.Println(session.FireContext(context.Background()))
	// Output:
	// pack order 1
	// 1 context canceled
	// pack order 2
	// pack order 3
	// 2 <nil>
}

func ExampleFiring_Halt() {
	session := packing(func(f *engine.Firing, order *Order) error {
		if order.Number == 2 {
			f.Halt()
		}
		return nil
	})
	feed(session)
	fmt.Println("halted:", session.Halted())

	// The snapshot of a halted session holds what has yet to fire.
	saved, err := session.Snapshot()
	check(errors.Join(err, session.Reset(), session.Restore(saved)))
	feed(session)
	fmt.Println("halted:", session.Halted())
	// Output:
	// pack order 1
	// pack order 2
	// halted: true
	// pack order 3
	// halted: false
}

func ExampleRule_Try() {
	errNoBox := errors.New("no box is large enough")
	session := packing(func(_ *engine.Firing, order *Order) error {
		if order.Number == 2 {
			return errNoBox
		}
		return nil
	})
	_, err := session.Fire()
	fmt.Println(err, errors.Is(err, errNoBox))
	fmt.Println(session.Fire())
	// Output:
	// pack order 1
	// pack order 2
	// rule "pack": no box is large enough true
	// pack order 3
	// 1 <nil>
}

func ExampleSession_Batch() {
	session := open(engine.Options{}, debtor)
	customer := &Customer{}
	draft := &Order{Customer: customer}
	feed(session, customer, draft)
	session.SetListener(&engine.Listener{Retracted: func(fact any) { fmt.Printf("retracted %T\n", fact) }})

	// No rule sees the order as paid, so the customer stays a debtor throughout.
	check(session.Batch(func() error {
		draft.Paid = true
		check(session.Modify(draft))
		draft.Paid = false
		return session.Modify(draft)
	}))
	fmt.Println("debtors:", len(engine.All[*Debtor](session)))
	// Output: debtors: 1
}

func ExampleSession_Reset() {
	session := open(engine.Options{}, debtor)
	for _, paid := range []bool{false, true} {
		check(session.Reset())
		customer := &Customer{}
		feed(session, customer, &Order{Customer: customer, Paid: paid})
		fmt.Println(session.Len(), "facts, firings", session.Firings())
	}
	// Output:
	// 3 facts, firings [1]
	// 2 facts, firings [0]
}

func ExampleDerive() {
	var first *Debtor
	session := open(engine.Options{}, engine.Define("debtor", "", func(r *engine.Rule) {
		order := engine.When(r, unpaid)
		r.Then(func(f *engine.Firing) {
			inMemory := engine.Derive(f, &Debtor{order.Get(f).Customer})
			fmt.Println("there already:", inMemory == first)
			first = inMemory
		})
	}))
	customer := &Customer{}
	feed(session, &Order{Customer: customer}, &Order{Customer: customer})
	// Output:
	// there already: false
	// there already: true
}
