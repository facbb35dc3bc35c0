package engine_test

import (
	"fmt"
	"os"

	"github.com/tappet-rail/tappet/engine"
)

type Reminder struct{ Customer *Customer }

var remind = engine.Define("remind", "A debtor who is a member is reminded once.", func(r *engine.Rule) {
	owing := engine.When[*Debtor](r)
	customer := engine.When(r, engine.Is[*Customer]("is the debtor", owing, func(d *Debtor) *Customer { return d.Customer }), isMember)
	engine.Not(r, engine.Refers("went to the customer", func(r *Reminder) *Customer { return r.Customer }, customer))
	r.Then(func(f *engine.Firing) { f.Insert(&Reminder{customer.Get(f)}) })
})

func ExampleSession_Why() {
	session := open(engine.Options{Explain: true}, debtor, remind)
	customer := &Customer{"the museum", true}
	feed(session, customer, &Order{Number: 1, Customer: customer})
	fmt.Println(session.Why(engine.All[*Reminder](session)[0]))
	// Output:
	// [1] rule remind
	//     a Debtor
	//       Debtor{Customer: the museum} <- [2]
	//     a Customer: is the debtor, is a member
	//       Customer{Name: the museum, Member: true} <- input
	//     no Reminder: went to the customer
	// [2] rule debtor
	//     an Order: is unpaid
	//       order 1 <- input
	//     a Customer: placed the order
	//       Customer{Name: the museum, Member: true} <- input
}

func ExampleSession_WhyNot() {
	session := open(engine.Options{}, debtor, remind)
	customer := &Customer{Name: "the museum"}
	feed(session, customer, &Order{Number: 1, Customer: customer})
	miss, err := session.WhyNot("remind", customer)
	check(err)
	fmt.Println(miss)
	// Output:
	// rule remind
	//   holds: a Debtor
	//     Debtor{Customer: the museum}
	//   fails: a Customer: is the debtor, is a member
	//     Customer{Name: the museum} fails "is a member"
}

func ExampleRuleBase_Rules() {
	base, err := engine.Compile(remind)
	check(err)
	for _, rule := range base.Rules() {
		fmt.Println(rule.Name+":", rule.Description)
		for _, condition := range rule.Conditions {
			fmt.Println("-", condition)
		}
	}
	// Output:
	// remind: A debtor who is a member is reminded once.
	// - a Debtor
	// - a Customer: is the debtor, is a member
	// - no Reminder: went to the customer
}

func ExampleRuleBase_WriteDOT() {
	base, err := engine.Compile(debtor, remind)
	check(err)
	check(base.WriteDOT(os.Stdout, "debtor"))
	// Output:
	// digraph rules {
	// 	rankdir=LR
	// 	node [fontname="Helvetica" fontsize=10 shape=box style=filled fillcolor=white]
	// 	edge [fontname="Helvetica" fontsize=9]
	// 	n0 [label="when" style="filled,rounded" fillcolor="#e3f1df"]
	// 	n1 [label="Order" fillcolor="#d6e6f7"]
	// 	n2 [label="is unpaid" shape=ellipse]
	// 	n1 -> n2 []
	// 	n2 -> n0 []
	// 	n3 [label="when\nplaced the order" style="filled,rounded" fillcolor="#e3f1df"]
	// 	n0 -> n3 [penwidth=2]
	// 	n4 [label="Customer" fillcolor="#d6e6f7"]
	// 	n4 -> n3 [style=dashed]
	// 	n5 [label="debtor" shape=note fillcolor="#fde9b8"]
	// 	n3 -> n5 []
	// }
}
