package engine_test

import (
	"fmt"

	"github.com/tappet-rail/tappet/engine"
)

func price(i *Item) int { return i.Price }

func ExampleCollect() {
	session := open(engine.Options{}, engine.Define("receipt", "", func(r *engine.Rule) {
		items := engine.Collect(r, itemOf(engine.When[*Order](r)))
		r.Then(func(f *engine.Firing) {
			for _, item := range items.Get(f) {
				fmt.Println(item.Product)
			}
		})
	}))
	order := &Order{}
	feed(session, order, &Item{order, "tea", 3}, &Item{order, "jam", 4})
	// Output:
	// tea
	// jam
}

func ExampleAccumulate() {
	session := open(engine.Options{}, engine.Define("prices", "", func(r *engine.Rule) {
		count := engine.Accumulate(r, engine.Count[*Item]())
		sum := engine.Accumulate(r, engine.Sum(price))
		least := engine.Accumulate(r, engine.Min(price))
		most := engine.Accumulate(r, engine.Max(price))
		r.Then(func(f *engine.Firing) { fmt.Println(count.Get(f), sum.Get(f), least.Get(f), most.Get(f)) })
	}))
	pot := &Item{nil, "pot", 20}
	feed(session, &Item{nil, "tea", 3}, &Item{nil, "jam", 4}, pot)
	check(session.Retract(pot))
	feed(session)
	// Output:
	// 3 27 3 20
	// 2 7 3 4
}

func ExampleWhere() {
	session := open(engine.Options{}, engine.Define("free-delivery", "", func(r *engine.Rule) {
		order := engine.When[*Order](r)
		total := engine.Accumulate(r, engine.Sum(price), itemOf(order))
		engine.Where(r, total, engine.Test("is at least 20", func(total int) bool { return total >= 20 }))
		r.Then(func(f *engine.Firing) { fmt.Println("free delivery at", total.Get(f)) })
	}))
	order := &Order{}
	feed(session, order, &Item{order, "tea", 3})
	feed(session, &Item{order, "pot", 20})
	// Output: free delivery at 23
}

func ExampleAccumulateGroup() {
	session := open(engine.Options{}, engine.Define("owed", "", func(r *engine.Rule) {
		owed := engine.AccumulateGroup(r, "what is owed", engine.Sum(price), func(g *engine.Rule) engine.Var[*Item] {
			return engine.When(g, itemOf(engine.When(g, unpaid)))
		})
		r.Then(func(f *engine.Firing) { fmt.Println(owed.Get(f)) })
	}))
	due, settled := &Order{}, &Order{Paid: true}
	feed(session, due, settled, &Item{due, "tea", 3}, &Item{due, "jam", 4}, &Item{settled, "pot", 20})
	// Output: 7
}

// mean is an accumulator.
type mean struct{ sum, count int }

func (m *mean) Add(n int)    { m.sum, m.count = m.sum+n, m.count+1 }
func (m *mean) Remove(n int) { m.sum, m.count = m.sum-n, m.count-1 }

func (m *mean) Result() (float64, bool) { return float64(m.sum) / float64(m.count), m.count > 0 }

func ExampleReduce() {
	meanPrice := engine.Reduce("mean", price, func() engine.Accumulator[int, float64] { return &mean{} })
	session := open(engine.Options{}, engine.Define("mean-price", "", func(r *engine.Rule) {
		result := engine.Accumulate(r, meanPrice)
		r.Then(func(f *engine.Firing) { fmt.Println(result.Get(f)) })
	}))
	jam := &Item{nil, "jam", 4}
	feed(session, &Item{nil, "tea", 3}, jam)
	jam.Price = 6
	check(session.Modify(jam))
	feed(session)
	// Output:
	// 3.5
	// 4.5
}
