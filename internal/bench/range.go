package main

import "github.com/tappet-rail/tappet/engine"

// range: intervals arrive, and are joined with the points of a line that lie in them.

type (
	spot     struct{ number, at int32 }
	interval struct{ number, low, high int32 }
)

// A ranging is one way to state the join and to feed it.
type ranging struct {
	name, file string
	batch      bool
	join       func(*engine.Rule) (engine.Var[*spot], engine.Var[*interval])
}

var (
	rangeBatch    = ranging{"range-batch", "range", true, spotFirst}
	rangeSingly   = ranging{"range-singly", "range", false, spotFirst}
	rangeReversed = ranging{"range-reversed", "range-reversed", true, intervalFirst}
	rangeOrdered  = ranging{"range-ordered", "range-reversed", true, byOrderedIndex}
)

func spotFirst(r *engine.Rule) (engine.Var[*spot], engine.Var[*interval]) {
	s := engine.When[*spot](r)
	return s, engine.When(r, engine.Relate("contains it", s, func(i *interval, s *spot) bool { return i.low <= s.at && s.at <= i.high }))
}

func intervalFirst(r *engine.Rule) (engine.Var[*spot], engine.Var[*interval]) {
	i := engine.When[*interval](r)
	return engine.When(r, engine.Relate("lies in it", i, func(s *spot, i *interval) bool { return i.low <= s.at && s.at <= i.high })), i
}

func byOrderedIndex(r *engine.Rule) (engine.Var[*spot], engine.Var[*interval]) {
	i := engine.When[*interval](r)
	return engine.When(r, engine.Between("lies in it", func(s *spot) int32 { return s.at },
		i, func(i *interval) int32 { return i.low }, func(i *interval) int32 { return i.high })), i
}

func (way ranging) workload(spots, intervals int32) workload {
	const spotTemplate, intervalTemplate = 0, 1
	const line, width = 1_000_000, 1_000
	w := workload{
		name: way.name, file: way.file, batch: way.batch, units: int(intervals),
		templates: []string{"spot", "interval"}, digest: digestOfSet,
		rules: []engine.Definition{engine.Define("within", "", func(r *engine.Rule) {
			s, i := way.join(r)
			r.Then(func(f *engine.Firing) { engine.Env[*report](f).add(s.Get(f).number, i.Get(f).number) })
		})},
		fact: func(r record) any {
			if r.template == spotTemplate {
				return &spot{r.slots[0], r.slots[1]}
			}
			return &interval{r.slots[0], r.slots[1], r.slots[2]}
		},
	}
	random := seeded()
	// An interval beside the line makes both engines take the points into the join before the timing starts.
	w.setup = []record{{intervalTemplate, [4]int32{-1, -2, -1}}}
	for number := range spots {
		w.setup = append(w.setup, record{spotTemplate, [4]int32{number, random.Int32N(line)}})
	}
	for number := range intervals {
		low := random.Int32N(line - width)
		w.events = append(w.events, record{intervalTemplate, [4]int32{number, low, low + width}})
	}
	return w
}
