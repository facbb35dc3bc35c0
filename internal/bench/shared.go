package main

import (
	"fmt"
	"strings"

	"github.com/tappet-rail/tappet/engine"
)

// shared: many rules begin with an order, its customer and its product, and each ends on its own promotion.
// They are built in a loop, as a program that knows nothing of sharing would build them.

type (
	order     struct{ number, customer, product int32 }
	customer  struct{ number, region int32 }
	product   struct{ number, category int32 }
	promotion struct{ number, region, category int32 }
)

// A sharing is one way to write the rules.
type sharing struct {
	name string
	scan bool // the product is found by a test that no index can serve
	// own tells a rule's promotion from the others.
	own func(number int32, buyer engine.Var[*customer]) engine.Cond[*promotion]
}

var (
	sharedByKey     = sharing{"shared", false, ownByValue}
	sharedScan      = sharing{"shared-scan", true, ownByValue}
	sharedByTest    = sharing{"shared-tests", false, ownByTest}
	sharedByClosure = sharing{"shared-closures", false, ownByClosure}
)

func inRegion(buyer engine.Var[*customer]) engine.Cond[*promotion] {
	return engine.Equal("in the region", func(p *promotion) int32 { return p.region }, buyer, func(c *customer) int32 { return c.region })
}

func ownByValue(number int32, buyer engine.Var[*customer]) engine.Cond[*promotion] {
	return engine.And(engine.Has("is this rule's", func(p *promotion) int32 { return p.number }, number), inRegion(buyer))
}

func ownByTest(number int32, buyer engine.Var[*customer]) engine.Cond[*promotion] {
	return engine.And(engine.Test("is this rule's", func(p *promotion) bool { return p.number == number }), inRegion(buyer))
}

// ownByClosure hides the number in a key function, so that each rule needs a last join of its own.
func ownByClosure(number int32, buyer engine.Var[*customer]) engine.Cond[*promotion] {
	return engine.Equal("is this rule's, in the region", func(p *promotion) int32 { return p.number<<8 | p.region },
		buyer, func(c *customer) int32 { return number<<8 | c.region })
}

func (s sharing) rule(number int32) engine.Definition {
	return engine.Define(fmt.Sprint("promotion-", number), "", func(r *engine.Rule) {
		placed := engine.When[*order](r)
		buyer := engine.When(r, engine.Equal("placed it", func(c *customer) int32 { return c.number }, placed, func(o *order) int32 { return o.customer }))
		ordered := engine.Equal("is ordered", func(p *product) int32 { return p.number }, placed, func(o *order) int32 { return o.product })
		if s.scan {
			ordered = engine.Relate("is ordered", placed, func(p *product, o *order) bool { return p.number-o.product == 0 })
		}
		goods := engine.When(r, ordered)
		engine.When(r, s.own(number, buyer),
			engine.Equal("for the category", func(p *promotion) int32 { return p.category }, goods, func(p *product) int32 { return p.category }))
		r.Then(func(f *engine.Firing) { engine.Env[*report](f).add(placed.Get(f).number, number) })
	})
}

// program writes the rules for CLIPS, which has no loop for that.
func (s sharing) program(rules int32) string {
	ordered := "?product"
	if s.scan {
		ordered = "?n&:(= (- ?n ?product) 0)"
	}
	var text strings.Builder
	for number := range rules {
		fmt.Fprintf(&text, `(defrule promotion-%d
  (order (number ?order) (customer ?customer) (product ?product))
  (customer (number ?customer) (region ?region))
  (product (number %s) (category ?category))
  (promotion (number %[1]d) (region ?region) (category ?category))
  =>
  (report ?order %[1]d))
`, number, ordered)
	}
	return text.String()
}

func (s sharing) workload(rules, stock, orders int32) workload {
	const orderTemplate, customerTemplate, productTemplate, promotionTemplate = 0, 1, 2, 3
	const regions, categories = 10, 20
	w := workload{
		name: s.name, file: "shared", program: s.program(rules), units: int(orders),
		templates: []string{"order", "customer", "product", "promotion"}, digest: digestOfSet,
		fact: func(r record) any {
			switch r.template {
			case orderTemplate:
				return &order{r.slots[0], r.slots[1], r.slots[2]}
			case customerTemplate:
				return &customer{r.slots[0], r.slots[1]}
			case productTemplate:
				return &product{r.slots[0], r.slots[1]}
			default:
				return &promotion{r.slots[0], r.slots[1], r.slots[2]}
			}
		},
	}
	random := seeded()
	for number := range rules {
		w.rules = append(w.rules, s.rule(number))
		w.setup = append(w.setup, record{promotionTemplate, [4]int32{number, random.Int32N(regions), random.Int32N(categories)}})
	}
	w.rules = append(w.rules, engine.Define("done", "", func(r *engine.Rule) {
		r.Salience(-1)
		r.Then(engine.When[*order](r).Retract)
	}))
	for number := range stock {
		w.setup = append(w.setup, record{customerTemplate, [4]int32{number, random.Int32N(regions)}},
			record{productTemplate, [4]int32{number, random.Int32N(categories)}})
	}
	for number := range orders {
		w.events = append(w.events, record{orderTemplate, [4]int32{number, random.Int32N(stock), random.Int32N(stock)}})
	}
	return w
}
