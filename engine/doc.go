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
// [Has]), join it to an earlier variable ([Is], [Refers], [Equal], [Less], [Between], [Relate]), or watch
// the clock ([Due], [Until]). [And], [Or] and [Negate] combine them. Each pattern but When also has a form
// over a group of joined patterns, such as [NotGroup], and [OrGroup] takes several groups.
//
// # Changing facts
//
// The engine must hear of every change to a fact: through [Var.Modify] in an action, or
// [Session.Modify] outside. Run tests with [Options] Checking, which catches a change that was not announced.
// [Session.Batch] makes several changes count as one.
//
// # Stopping
//
// [Session.FireContext], [Session.FireAtMost], [Firing.Halt] and an error from [Rule.Try] each stop between
// two firings. The next call goes on from there.
//
// # Speed
//
// Joins are evaluated in the order written, and only when their result could be the next to fire.
// Begin each rule with its rarest or shortest-lived fact, and prefer Is, then Equal, then an inequality,
// to Relate. Rules that begin alike share those joins; see [Cond.SameAs].
//
// # The source
//
// Stating a rule:
//
//	rule pattern reduce          Define, and the lines of a rule
//	cond compare logic property  conditions, and what they read
//	reducers floatsum            Count, Sum, Min, Max and lists
//	query expiry                 the other definitions
//
// Compiling, which makes what all sessions share:
//
//	base compile node            checks a rule, and decides where each condition runs
//	alpha                        the tests and memories of single facts
//	identity share fan           finds what rules have in common, and makes trees of them
//	key keyfunc keycheck cast    from the user's types to words, and back
//
// A session's calls:
//
//	session batch fire firing    changes and firing
//	clock snapshot reset         time, saving and starting over
//	errors observe check         errors, listeners and the checking mode, with fingerprint
//	prefetch                     a hint for large sessions
//
// A change, on its way through the network:
//
//	commit                       the steps below, in order
//	kind classify                through the alpha network
//	index ordered spantree       into buckets, by hash and by order
//	announce pointer             to the tuples that wait for it
//	agenda join                  from candidates to matches
//	guard group                  Not, Exists, groups and accumulations
//	fork deadend                 where rules part
//	logical reach judge ground   truth maintenance
//	link                         leaves idle rules and memories out
//
// Records and their memory:
//
//	handle tuple list            facts and partial matches
//	pool arena shrink            reuse, and giving back
//
// Explaining:
//
//	explain chain                why a rule fired
//	whynot search                why it does not
//	model describe dot           rules and facts as data, words and a graph
package engine
