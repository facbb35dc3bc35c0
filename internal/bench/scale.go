package main

import (
	"fmt"
	"runtime"
	"slices"

	"github.com/tappet-rail/tappet/engine"
)

func init() { register("scale", scaleSuite) }

// scaleSuite runs the update workload large against itself small. A ratio of 1 means that the cost of
// an event has not grown.
func scaleSuite(string) ([]benchmark, error) {
	const events, few, many = 1_000_000, 1_000, 1_000_000
	versus := func(name string, large, small func() workload) benchmark {
		return benchmark{
			name: name, unit: "event", unlike: true,
			ours: func() (measurement, error) {
				w := large()
				size, err := w.bytesPerFact()
				if err != nil {
					return measurement{}, err
				}
				m, err := w.measureAll()
				m.note = fmt.Sprintf("%d bytes per fact, with the rule base", size)
				return m, err
			},
			peer: func() (measurement, error) { return small().measureAll() },
		}
	}
	among := func(elements, active int32) func() workload {
		return func() workload {
			w := updateWorkload(active, events)
			// A notification among the elements makes the session build its index before the timing starts.
			w.setup = slices.Concat(updateWorkload(elements, 0).setup, w.events[:1])
			return w
		}
	}
	beside := func(rules int) func() workload {
		return func() workload { return withIdleRules(updateWorkload(10_000, events), rules) }
	}
	return []benchmark{
		// The same events with more elements: the engine's own work.
		versus("1M-elements", among(many, few), among(few, few)),
		// Events all over them: that, and a cache miss for each record that an event touches.
		versus("1M-elements-all-active", among(many, many), among(few, few)),
		versus("1000-rules", beside(1_000), beside(10)),
	}, nil
}

// An inspection is of one sort, and names an element.
type inspection struct{ sort, element int32 }

// withIdleRules adds rules that the events do not concern. A third ask for another type of fact, a third
// join the elements behind such a fact, and a third ask for notifications with a value that none has.
func withIdleRules(w workload, count int) workload {
	lock := func(n *notification) int32 { return n.status.lock }
	for i := range int32(count) {
		w.rules = append(w.rules, engine.Define(fmt.Sprint("idle-", i), "", func(r *engine.Rule) {
			r.Then(func(*engine.Firing) {})
			if i%3 == 0 {
				engine.When(r, engine.Has("rare lock", lock, 100+i))
				return
			}
			visit := engine.When(r, engine.Test("of this sort", func(v *inspection) bool { return v.sort == i }))
			if i%3 == 1 {
				engine.When(r, engine.Equal("inspected", element.Number, visit, func(v *inspection) int32 { return v.element }),
					engine.Test("in this position", func(e element) bool { return e.Status().position == i }))
			}
		}))
	}
	// One inspection keeps these rules linked.
	const inspectionTemplate = 2
	w.setup = append(w.setup, record{template: inspectionTemplate}, w.events[0])
	others := w.fact
	w.fact = func(r record) any {
		if r.template == inspectionTemplate {
			return &inspection{sort: -1}
		}
		return others(r)
	}
	return w
}

// measureAll requires every event to fire one rule.
func (w workload) measureAll() (measurement, error) {
	m, err := w.measure()
	if err == nil && m.fired != len(w.events) {
		err = fmt.Errorf("%w: %d firings for %d events", errDifferentWork, m.fired, len(w.events))
	}
	return m, err
}

// bytesPerFact is what a session holds for each fact of the setup, beyond the fact itself.
func (w workload) bytesPerFact() (int64, error) {
	session, err := w.prepare(nil)
	if err != nil {
		return 0, err
	}
	facts := session.Facts()
	with := liveHeap()
	runtime.KeepAlive(session)
	without := liveHeap()
	runtime.KeepAlive(facts)
	runtime.KeepAlive(w)
	return (with - without) / int64(len(facts)), nil
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
