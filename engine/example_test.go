package engine_test

import (
	"fmt"

	"github.com/tappet-rail/tappet/engine"
)

// The examples are about a small shop.

type Customer struct {
	Name   string
	Member bool
}

type Order struct {
	Number   int
	Customer *Customer
	Discount int
	Paid     bool
}

type Item struct {
	Order   *Order
	Product string
	Price   int
}

type Stock struct {
	Product string
	Count   int
}

func (o *Order) String() string { return fmt.Sprint("order ", o.Number) }
func (i *Item) String() string  { return i.Product }
func (s *Stock) String() string { return fmt.Sprint(s.Count, "×", s.Product) }

var (
	isMember = engine.Test("is a member", func(c *Customer) bool { return c.Member })
	unpaid   = engine.Test("is unpaid", func(o *Order) bool { return !o.Paid })
	inStock  = engine.Test("is in stock", func(s *Stock) bool { return s.Count > 0 })
)

func customerOf(order engine.Var[*Order]) engine.Cond[*Customer] {
	return engine.Is[*Customer]("placed the order", order, func(o *Order) *Customer { return o.Customer })
}

func itemOf(order engine.Var[*Order]) engine.Cond[*Item] {
	return engine.Refers("is on the order", func(i *Item) *Order { return i.Order }, order)
}

func stockOf(item engine.Var[*Item]) engine.Cond[*Stock] {
	return engine.Equal("is of the product", func(s *Stock) string { return s.Product }, item, func(i *Item) string { return i.Product })
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// open compiles rules and opens a session on them.
func open(options engine.Options, definitions ...engine.Definition) *engine.Session {
	base, err := engine.Compile(definitions...)
	check(err)
	options.Checking = true
	return base.NewSession(options)
}

// feed inserts facts and fires.
func feed(session *engine.Session, facts ...any) {
	for _, fact := range facts {
		check(session.Insert(fact))
	}
	_, err := session.Fire()
	check(err)
}

func Example() {
	discount := engine.Define("discount", "A member's order gets 10% off.", func(r *engine.Rule) {
		order := engine.When(r, engine.Test("has no discount", func(o *Order) bool { return o.Discount == 0 }))
		engine.When(r,
			engine.Is[*Customer]("placed the order", order, func(o *Order) *Customer { return o.Customer }),
			engine.Test("is a member", func(c *Customer) bool { return c.Member }))
		r.Then(func(f *engine.Firing) { order.Modify(f).Discount = 10 })
	})
	base, err := engine.Compile(discount)
	check(err)

	session := base.NewSession(engine.Options{})
	customer := &Customer{Name: "the museum", Member: true}
	order := &Order{Number: 1, Customer: customer}
	check(session.Insert(customer))
	check(session.Insert(order))
	fired, err := session.Fire()
	fmt.Println(fired, err, order.Discount)
	// Output: 1 <nil> 10
}

// A pattern on an interface matches every fact that satisfies it.
func ExampleWhen() {
	session := open(engine.Options{}, engine.Define("print", "", func(r *engine.Rule) {
		fact := engine.When[fmt.Stringer](r)
		r.Then(func(f *engine.Firing) { fmt.Println(fact.Get(f)) })
	}))
	feed(session, &Order{Number: 1}, &Customer{}, &Order{Number: 2})
	// Output:
	// order 2
	// order 1
}

func ExampleNot() {
	session := open(engine.Options{}, engine.Define("reorder", "", func(r *engine.Rule) {
		item := engine.When[*Item](r)
		engine.Not(r, stockOf(item), inStock)
		r.Then(func(f *engine.Firing) { fmt.Println("out of", item.Get(f).Product) })
	}))
	tea := &Stock{"tea", 3}
	feed(session, tea, &Item{Product: "tea"}, &Item{Product: "jam"})
	tea.Count = 0
	check(session.Modify(tea))
	feed(session)
	// Output:
	// out of jam
	// out of tea
}

func ExampleExists() {
	session := open(engine.Options{}, engine.Define("open-till", "", func(r *engine.Rule) {
		engine.Exists(r, unpaid)
		r.Then(func(*engine.Firing) { fmt.Println("open the till") })
	}))
	feed(session, &Order{Number: 1}, &Order{Number: 2})
	feed(session, &Order{Number: 3})
	// Output: open the till
}

func ExampleForAll() {
	session := open(engine.Options{}, engine.Define("bargain", "", func(r *engine.Rule) {
		order := engine.When[*Order](r)
		engine.ForAll(r, itemOf(order), engine.Test("is cheap", func(i *Item) bool { return i.Price < 5 }))
		r.Then(func(f *engine.Firing) { fmt.Println("all cheap:", order.Get(f)) })
	}))
	first, second := &Order{Number: 1}, &Order{Number: 2}
	feed(session, first, second, &Item{first, "tea", 3}, &Item{second, "tea", 3}, &Item{second, "pot", 20})
	// Output: all cheap: order 1
}

func ExampleForAllGroup() {
	session := open(engine.Options{}, engine.Define("ship", "", func(r *engine.Rule) {
		order := engine.When[*Order](r)
		engine.ForAllGroup(r, "everything is in stock", func(each, must *engine.Rule) {
			item := engine.When(each, itemOf(order))
			engine.When(must, stockOf(item), inStock)
		})
		r.Then(func(f *engine.Firing) { fmt.Println("ship", order.Get(f)) })
	}))
	order := &Order{Number: 1}
	feed(session, order, &Item{order, "tea", 3}, &Item{order, "jam", 4}, &Stock{"tea", 1})
	fmt.Println("jam arrives")
	feed(session, &Stock{"jam", 1})
	// Output:
	// jam arrives
	// ship order 1
}

func ExampleNotGroup() {
	session := open(engine.Options{}, engine.Define("close", "", func(r *engine.Rule) {
		engine.NotGroup(r, "a member has yet to pay", func(g *engine.Rule) {
			engine.When(g, customerOf(engine.When(g, unpaid)), isMember)
		})
		r.Then(func(*engine.Firing) { fmt.Println("no member owes anything") })
	}))
	member := &Customer{Member: true}
	order := &Order{Customer: member}
	feed(session, member, order)
	fmt.Println("the member pays")
	order.Paid = true
	check(session.Modify(order))
	feed(session)
	// Output:
	// the member pays
	// no member owes anything
}

func ExampleExistsGroup() {
	session := open(engine.Options{}, engine.Define("pick", "", func(r *engine.Rule) {
		order := engine.When[*Order](r)
		engine.ExistsGroup(r, "something is in stock", func(g *engine.Rule) {
			engine.When(g, stockOf(engine.When(g, itemOf(order))), inStock)
		})
		r.Then(func(f *engine.Firing) { fmt.Println("start on", order.Get(f)) })
	}))
	order := &Order{Number: 1}
	feed(session, order, &Item{order, "tea", 3}, &Item{order, "jam", 4}, &Stock{"tea", 1}, &Stock{"jam", 1})
	// Output: start on order 1
}

func ExampleRelate() {
	session := open(engine.Options{}, engine.Define("dearest", "", func(r *engine.Rule) {
		item := engine.When[*Item](r)
		engine.Not(r, engine.Relate("costs more", item, func(other, item *Item) bool { return other.Price > item.Price }))
		r.Then(func(f *engine.Firing) { fmt.Println(item.Get(f).Product) })
	}))
	feed(session, &Item{nil, "tea", 3}, &Item{nil, "pot", 20}, &Item{nil, "jam", 4})
	// Output: pot
}

func ExampleHas() {
	product := func(i *Item) string { return i.Product }
	var definitions []engine.Definition
	for _, name := range []string{"tea", "jam", "pot"} {
		definitions = append(definitions, engine.Define("fetch-"+name, "", func(r *engine.Rule) {
			engine.When(r, engine.Has("is "+name, product, name))
			r.Then(func(f *engine.Firing) { fmt.Println(f.Rule()) })
		}))
	}
	feed(open(engine.Options{}, definitions...), &Item{Product: "jam"})
	// Output: fetch-jam
}
