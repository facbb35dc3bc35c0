package main

import "github.com/tappet-rail/tappet/engine"

// closure: the transitive closure of a random acyclic graph, kept up as its edges arrive.

type (
	edge struct{ from, to int32 }
	path struct{ from, to int32 }
)

func edgeFrom(e *edge) int32 { return e.from }
func edgeTo(e *edge) int32   { return e.to }
func pathFrom(p *path) int32 { return p.from }
func pathTo(p *path) int32   { return p.to }

var closureRules = []engine.Definition{
	engine.Define("direct", "", func(r *engine.Rule) {
		step := engine.When[*edge](r)
		engine.Not(r, engine.Equal("same start", pathFrom, step, edgeFrom), engine.Equal("same end", pathTo, step, edgeTo))
		r.Then(func(f *engine.Firing) { f.Insert(&path{step.Get(f).from, step.Get(f).to}) })
	}),
	engine.Define("extend", "", func(r *engine.Rule) {
		known := engine.When[*path](r)
		step := engine.When(r, engine.Equal("from its end", edgeFrom, known, pathTo))
		engine.Not(r, engine.Equal("same start", pathFrom, known, pathFrom), engine.Equal("same end", pathTo, step, edgeTo))
		r.Then(func(f *engine.Firing) { f.Insert(&path{known.Get(f).from, step.Get(f).to}) })
	}),
}

func closureWorkload(nodes int32, edges int) workload {
	w := workload{
		name: "closure", units: 1, templates: []string{"edge"},
		rules: closureRules, digest: digestOfSet,
		fact: func(r record) any { return &edge{r.slots[0], r.slots[1]} },
		finish: func(s *engine.Session, reported *report) {
			for _, p := range engine.All[*path](s) {
				reported.add(p.from, p.to)
			}
		},
	}
	random, drawn := seeded(), map[edge]bool{}
	for len(w.events) < edges {
		if e := (edge{random.Int32N(nodes), random.Int32N(nodes)}); e.from < e.to && !drawn[e] {
			drawn[e] = true
			w.events = append(w.events, record{slots: [4]int32{e.from, e.to}})
		}
	}
	return w
}
