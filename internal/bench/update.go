package main

import "github.com/tappet-rail/tappet/engine"

// update: each notification changes three fields of the element with its number.

type status struct{ occupancy, position, lock int32 }

type element interface {
	Number() int32
	Status() *status
}

type elementCore struct {
	number int32
	status status
}

func (e *elementCore) Number() int32   { return e.number }
func (e *elementCore) Status() *status { return &e.status }

type (
	track    struct{ elementCore }
	point    struct{ elementCore }
	signal   struct{ elementCore }
	crossing struct{ elementCore }
)

type notification struct {
	number int32
	status status
}

func (n *notification) Number() int32 { return n.number }

func updateRule(r *engine.Rule) {
	news := engine.When[*notification](r)
	target := engine.When(r, engine.Equal("same number", element.Number, news, (*notification).Number))
	r.Then(func(f *engine.Firing) {
		*target.Modify(f).Status() = news.Get(f).status
		news.Retract(f)
	})
}

func updateWorkload(elements, events int32) workload {
	const elementTemplate, notificationTemplate = 0, 1
	w := workload{
		name: "update", units: int(events), templates: []string{"element", "notification"},
		rules:  []engine.Definition{engine.Define("update", "", updateRule)},
		digest: digestOfSet,
		fact: func(r record) any {
			if r.template == notificationTemplate {
				return &notification{r.slots[0], status{r.slots[1], r.slots[2], r.slots[3]}}
			}
			return newElement(r.slots[0])
		},
		finish: func(s *engine.Session, reported *report) {
			for _, e := range engine.All[element](s) {
				reported.add(e.Number(), e.Status().occupancy, e.Status().position, e.Status().lock)
			}
		},
	}
	for number := range elements {
		w.setup = append(w.setup, record{elementTemplate, [4]int32{number}})
	}
	random := seeded()
	for range events {
		w.events = append(w.events, record{notificationTemplate, [4]int32{random.Int32N(elements), random.Int32N(3), random.Int32N(4), random.Int32N(2)}})
	}
	return w
}

func newElement(number int32) element {
	switch core := (elementCore{number: number}); number % 4 {
	case 0:
		return &track{core}
	case 1:
		return &point{core}
	case 2:
		return &signal{core}
	default:
		return &crossing{core}
	}
}
