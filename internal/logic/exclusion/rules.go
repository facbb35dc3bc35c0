package exclusion

import "github.com/tappet-rail/tappet/engine"

// The facts of a system.
type (
	// reading is an attribute's present value, which is empty while it is undefined.
	reading struct {
		attribute *Attribute
		value     string
	}
	ruleFact struct {
		*Rule
		place   int
		targets []*candidate
	}
	clauseFact struct{ rule *ruleFact }
	termFact   struct {
		Term
		clause  *clauseFact
		reading *reading
	}
	candidate struct{ place int }
)

// What the rules conclude. Each is logical: it goes when its reason does.
type (
	failed  struct{ clause *clauseFact }
	applies struct{ rule *ruleFact }
	strike  struct {
		by     *ruleFact
		target *candidate
	}
	permitted struct{ candidate *candidate }
)

var definitions = []engine.Definition{
	engine.Define("clause-fails", "A clause fails only if an attribute is known to contradict one of its terms.", clauseFails),
	engine.Define("rule-applies", "An exclusion applies while one of its clauses has not failed.", ruleApplies),
	engine.Define("strike-out", "An exclusion that applies strikes out the decisions that it names.", strikeOut),
	engine.Define("permit", "A decision that nothing strikes out is permitted.", permit),
}

// Each absence is judged only when all that could fill it has been concluded.
var (
	testing    = engine.Phase{Name: "test", Order: 1}
	striking   = engine.Phase{Name: "strike", Order: 2}
	permitting = engine.Phase{Name: "permit", Order: 3}
)

var defined = engine.Test("defined", func(v *reading) bool { return v.value != "" })

func clauseFails(r *engine.Rule) {
	r.Phase(testing)
	value := engine.When(r, defined)
	term := engine.When(r,
		engine.Refers("about that attribute", func(t *termFact) *reading { return t.reading }, value),
		engine.Relate("contradicted", value, func(t *termFact, v *reading) bool { return !t.Admits(v.value) }))
	r.Then(func(f *engine.Firing) { f.InsertLogical(&failed{term.Get(f).clause}) })
}

func ruleApplies(r *engine.Rule) {
	r.Phase(striking)
	clause := engine.When[*clauseFact](r)
	engine.Not(r, engine.Refers("of that clause", func(x *failed) *clauseFact { return x.clause }, clause))
	r.Then(func(f *engine.Firing) { f.InsertLogical(&applies{clause.Get(f).rule}) })
}

func strikeOut(r *engine.Rule) {
	r.Phase(striking)
	applying := engine.When[*applies](r)
	r.Then(func(f *engine.Firing) {
		rule := applying.Get(f).rule
		for _, target := range rule.targets {
			f.InsertLogical(&strike{rule, target})
		}
	})
}

func permit(r *engine.Rule) {
	r.Phase(permitting)
	decision := engine.When[*candidate](r)
	engine.Not(r, engine.Refers("of that decision", func(s *strike) *candidate { return s.target }, decision))
	r.Then(func(f *engine.Firing) { f.InsertLogical(&permitted{decision.Get(f)}) })
}
