package main

import (
	"fmt"
	"math/rand/v2"
	"runtime"

	"github.com/tappet-rail/tappet/engine"
)

func init() { register("engine", engineSuite) }

func engineSuite(dir string) ([]benchmark, error) {
	peer, err := buildCLIPS(dir)
	if err != nil {
		return nil, err
	}
	sharing := func(s sharing, orders int32) benchmark {
		return peer.against(s.name, "order", func() workload { return s.workload(200, 1_000, orders) })
	}
	ranging := func(r ranging) benchmark {
		return peer.against(r.name, "interval", func() workload { return r.workload(2_000, 2_000) })
	}
	return []benchmark{
		peer.against("update", "event", func() workload { return updateWorkload(10_000, 1_000_000) }),
		peer.against("walk", "route", func() workload { return walkWorkload(10_000, 20_000) }),
		peer.against("manners", "party", func() workload { return mannersWorkload(128) }).asideFromMean(),
		peer.against("closure", "graph", func() workload { return closureWorkload(500, 1_500) }),
		sharing(sharedByKey, 5_000), sharing(sharedScan, 300), ranging(rangeBatch),
		peer.against("support", "graph", func() workload { return supportWorkload(2_000) }),
		// Other programs of those shapes. In the mean they would count one shape several times.
		sharing(sharedByTest, 5_000).asideFromMean(), sharing(sharedByClosure, 5_000).asideFromMean(),
		ranging(rangeSingly).asideFromMean(), ranging(rangeReversed).asideFromMean(), ranging(rangeOrdered).asideFromMean(),
	}, nil
}

// A workload is the same facts for both engines. The setup is not timed. The events are, and the agenda
// runs after each. The rules for CLIPS are in clips/NAME.clp, with the same patterns in the same order.
type workload struct {
	name          string
	file, program string // for CLIPS: a NAME other than the name, and further rules
	batch         bool   // the agenda runs only after the last event
	units         int
	templates     []string
	setup, events []record

	rules  []engine.Definition
	fact   func(record) any
	finish func(*engine.Session, *report) // optional: reports what is in working memory
	digest func([]record) (uint64, error)
}

// A report is where the rules put their results.
type report []record

func (r *report) add(slots ...int32) {
	*r = append(*r, record{})
	copy((*r)[len(*r)-1].slots[:], slots)
}

// against generates the workload for each run. Kept in memory, the large ones would make the garbage
// collector run less often during the small ones.
func (c clips) against(name, unit string, generate func() workload) benchmark {
	return benchmark{
		name: name, unit: unit, toCLIPS: true, inMean: true,
		ours: func() (measurement, error) { return generate().measure() },
		peer: func() (measurement, error) { return generate().measureCLIPS(c) },
	}
}

func (w workload) measureCLIPS(peer clips) (measurement, error) {
	m, reported, err := peer.run(w)
	if err != nil {
		return m, err
	}
	m.units = w.units
	m.digest, err = w.digest(reported)
	return m, err
}

func (w workload) measure() (measurement, error) {
	m := measurement{units: w.units}
	var reported report
	session, err := w.prepare(&reported)
	if err != nil {
		return m, err
	}
	before := allocated()
	m.cost, err = cpuTimeOf(func() error {
		for i, event := range w.events {
			if err := session.Insert(w.fact(event)); err != nil {
				return err
			}
			if w.batch && i < len(w.events)-1 {
				continue
			}
			fired, err := session.Fire()
			if m.fired += fired; err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return m, err
	}
	if w.batch {
		m.note = fmt.Sprintf("allocates %.1f MB", float64(allocated()-before)/1e6)
	}
	if w.finish != nil {
		w.finish(session, &reported)
	}
	m.digest, err = w.digest(reported)
	return m, err
}

func allocated() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.TotalAlloc
}

func (w workload) prepare(reported *report) (*engine.Session, error) {
	base, err := engine.Compile(w.rules...)
	if err != nil {
		return nil, err
	}
	session := base.NewSession(engine.Options{Env: reported})
	for _, r := range w.setup {
		if err := session.Insert(w.fact(r)); err != nil {
			return nil, err
		}
	}
	_, err = session.Fire()
	return session, err
}

// digestOfSet does not depend on the order of the records, in which the engines may differ.
func digestOfSet(records []record) (uint64, error) {
	var sum uint64
	for _, r := range records {
		hash := uint64(1)
		for _, slot := range r.slots {
			hash = (hash + uint64(slot)) * 0x9e3779b97f4a7c15
			hash ^= hash >> 32
		}
		sum += hash
	}
	return sum, nil
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }
