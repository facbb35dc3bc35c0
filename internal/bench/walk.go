package main

import "github.com/tappet-rail/tappet/engine"

// walk: each command sends a movement along 40 sections. That is 1 start, 39 advances, 1 arrival,
// 40 checks of a token, 1 reply, and the cleaning up of 4 findings and the reply: 87 firings.

const walkLength = 40

type (
	section struct {
		number, next int32
		occupied     bool
	}
	command  struct{ id, start, goal int32 }
	movement struct{ id, at, goal int32 }
	token    struct{ id, section int32 }
	finding  struct{ id, section int32 }
	arrived  struct{ id int32 }
	replied  struct{ id int32 }
)

func sectionNumber(s *section) int32 { return s.number }
func tokenID(t *token) int32         { return t.id }

var walkRules = []engine.Definition{
	engine.Define("start", "", func(r *engine.Rule) {
		order := engine.When[*command](r)
		r.Then(func(f *engine.Firing) {
			c := order.Get(f)
			order.Retract(f)
			f.Insert(&movement{c.id, c.start, c.goal})
		})
	}),
	engine.Define("advance", "", func(r *engine.Rule) {
		walker := engine.When(r, engine.Test("short of its goal", func(m *movement) bool { return m.at != m.goal }))
		here := engine.When(r, engine.Equal("reached", sectionNumber, walker, func(m *movement) int32 { return m.at }))
		r.Then(func(f *engine.Firing) {
			m := walker.Modify(f)
			f.Insert(&token{m.id, m.at})
			m.at = here.Get(f).next
		})
	}),
	engine.Define("arrive", "", func(r *engine.Rule) {
		walker := engine.When(r, engine.Test("at its goal", func(m *movement) bool { return m.at == m.goal }))
		r.Then(func(f *engine.Firing) {
			m := walker.Get(f)
			walker.Retract(f)
			f.Insert(&token{m.id, m.at})
			f.Insert(&arrived{m.id})
		})
	}),
	engine.Define("check-free", "", func(r *engine.Rule) {
		mark := tokenOn(r, engine.Test("free", func(s *section) bool { return !s.occupied }))
		r.Then(mark.Retract)
	}),
	engine.Define("check-occupied", "", func(r *engine.Rule) {
		mark := tokenOn(r, engine.Test("occupied", func(s *section) bool { return s.occupied }))
		r.Then(func(f *engine.Firing) {
			t := mark.Get(f)
			mark.Retract(f)
			f.Insert(&finding{t.id, t.section})
		})
	}),
	engine.Define("reply", "", func(r *engine.Rule) {
		r.Salience(-1)
		arrival := engine.When[*arrived](r)
		r.Then(func(f *engine.Firing) {
			id := arrival.Get(f).id
			engine.Env[*report](f).add(id, -1)
			arrival.Retract(f)
			f.Insert(&replied{id})
		})
	}),
	engine.Define("clean-finding", "", func(r *engine.Rule) {
		reply := engine.When[*replied](r)
		found := engine.When(r, engine.Equal("same command", func(f *finding) int32 { return f.id }, reply, func(r *replied) int32 { return r.id }))
		r.Then(func(f *engine.Firing) {
			engine.Env[*report](f).add(found.Get(f).id, found.Get(f).section)
			found.Retract(f)
		})
	}),
	engine.Define("clean-reply", "", func(r *engine.Rule) {
		r.Salience(-1)
		r.Then(engine.When[*replied](r).Retract)
	}),
}

// tokenOn matches each token of a finished walk whose section is in the given state.
func tokenOn(r *engine.Rule, state engine.Cond[*section]) engine.Var[*token] {
	arrival := engine.When[*arrived](r)
	mark := engine.When(r, engine.Equal("same command", tokenID, arrival, func(a *arrived) int32 { return a.id }))
	engine.When(r, engine.Equal("marked", sectionNumber, mark, func(t *token) int32 { return t.section }), state)
	return mark
}

func walkWorkload(sections, commands int32) workload {
	const sectionTemplate, commandTemplate = 0, 1
	w := workload{
		name: "walk", units: int(commands), templates: []string{"section", "command"},
		rules: walkRules, digest: digestOfSet,
		fact: func(r record) any {
			if r.template == commandTemplate {
				return &command{r.slots[0], r.slots[1], r.slots[2]}
			}
			return &section{r.slots[0], r.slots[1], r.slots[2] == 1}
		},
	}
	for number := range sections {
		r := record{sectionTemplate, [4]int32{number, number + 1}}
		if number%10 == 0 {
			r.slots[2] = 1
		}
		w.setup = append(w.setup, r)
	}
	random := seeded()
	for id := range commands {
		start := random.Int32N(sections - walkLength + 1)
		w.events = append(w.events, record{commandTemplate, [4]int32{id, start, start + walkLength - 1}})
	}
	return w
}
