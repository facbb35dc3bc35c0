package main

import "github.com/tappet-rail/tappet/engine"

// support: what can be reached from a node is kept as logical facts, over edges to the next node and
// the one after. Each long edge is then cut, which costs a support and never a fact.

type (
	origin  struct{ node int32 }
	reached struct{ node int32 }
	cut     struct{ from, to int32 }
)

var supportRules = []engine.Definition{
	engine.Define("begin", "", func(r *engine.Rule) {
		start := engine.When[*origin](r)
		r.Then(func(f *engine.Firing) { f.InsertLogical(&reached{start.Get(f).node}) })
	}),
	engine.Define("spread", "", func(r *engine.Rule) {
		here := engine.When[*reached](r)
		step := engine.When(r, engine.Equal("from there", edgeFrom, here, func(r *reached) int32 { return r.node }))
		r.Then(func(f *engine.Firing) { f.InsertLogical(&reached{step.Get(f).to}) })
	}),
	engine.Define("cut", "", func(r *engine.Rule) {
		order := engine.When[*cut](r)
		step := engine.When(r, engine.Equal("same start", edgeFrom, order, func(c *cut) int32 { return c.from }),
			engine.Equal("same end", edgeTo, order, func(c *cut) int32 { return c.to }))
		r.Then(func(f *engine.Firing) {
			order.Retract(f)
			step.Retract(f)
		})
	}),
}

func supportWorkload(nodes int32) workload {
	const edgeTemplate, originTemplate, cutTemplate = 0, 1, 2
	w := workload{
		name: "support", units: 1, templates: []string{"edge", "origin", "cut"},
		rules: supportRules, digest: digestOfSet,
		events: []record{{template: originTemplate}},
		fact: func(r record) any {
			switch r.template {
			case edgeTemplate:
				return &edge{r.slots[0], r.slots[1]}
			case originTemplate:
				return &origin{r.slots[0]}
			default:
				return &cut{r.slots[0], r.slots[1]}
			}
		},
		finish: func(s *engine.Session, reported *report) {
			for _, r := range engine.All[*reached](s) {
				reported.add(r.node)
			}
		},
	}
	for node := range nodes - 1 {
		w.setup = append(w.setup, record{edgeTemplate, [4]int32{node, node + 1}})
		if node+2 < nodes {
			w.setup = append(w.setup, record{edgeTemplate, [4]int32{node, node + 2}})
			w.events = append(w.events, record{cutTemplate, [4]int32{node, node + 2}})
		}
	}
	return w
}
