// Package engine is a forward-chaining rule engine: a Rete network over plain Go values, with rules
// written in Go and checked by its compiler.
//
// A fact is a pointer. A rule is a list of conditions and an action:
//
//	discount := engine.Define("discount", "A member's open order gets 10% off.", func(r *engine.Rule) {
//		order := engine.When(r, isOpen)
//		engine.When(r, engine.Is[*Customer]("its customer", order, (*Order).Customer), isMember)
//		r.Then(func(f *engine.Firing) { order.Modify(f).Discount(10) })
//	})
//
// [Compile] turns rules into a [RuleBase], which serves any number of independent sessions. Insert
// facts into a [Session], and call [Session.Fire]. The same calls always give the same firings in the
// same order: a session has no clock but the one it is given, no goroutine and no randomness.
//
// # Conditions
//
// A pattern ([When], [Not], [Exists], [ForAll], [Collect], [Accumulate]) ranges over the facts of a
// pointer type, or over all that satisfy an interface. Its conditions look at the fact alone ([Test],
// [Has]), join it to an earlier variable ([Is], [Refers], [Equal], [Relate]), or watch the clock
// ([Due], [Until]). Each pattern but When also has a form over a group of joined patterns, such as [NotGroup].
//
// # Changing facts
//
// The engine must hear of every change to a fact: through [Var.Modify] in an action, or
// [Session.Modify] outside. Run tests with [Options] Checking, which catches a change that was not announced.
//
// # Speed
//
// Joins are evaluated in the order written, and only when their result could be the next to fire.
// Begin each rule with its rarest or shortest-lived fact, and prefer Is, then Equal, to Relate.
package engine
