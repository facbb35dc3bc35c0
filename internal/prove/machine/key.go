package machine

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// How a key writes a time. A deadline that lies ahead is firstTimer plus the number of its timer.
const (
	noTime = iota
	pastTime
	firstTimer
)

// A reading is the canonical account of a session. Two sessions have the same key if they differ
// only in the age of their facts, the numbers of their tickets and the length of their timers.
type reading struct {
	// key has each fact's form, the identities that it links to, the ranks of its tickets, and its times.
	key       []byte
	deadlines []int64 // by timer
	tickets   []facts.Ticket
	linked    []*entry
}

// take reads the session at a time, and leaves m.listed in the order of the key.
func (r *reading) take(m *memory, now int64) error {
	if err := m.refresh(); err != nil {
		return err
	}
	r.key, r.deadlines, r.tickets, r.linked = r.key[:0], r.deadlines[:0], r.tickets[:0], r.linked[:0]
	for _, e := range m.listed {
		for _, ticket := range e.tickets {
			if ticket != 0 && !slices.Contains(r.tickets, ticket) {
				r.tickets = append(r.tickets, ticket)
			}
		}
	}
	slices.Sort(r.tickets)
	for _, e := range m.listed {
		e.variables = e.variables[:0]
		for _, target := range e.links {
			if !slices.Contains(r.linked, target) {
				r.linked = append(r.linked, target)
			}
			e.variables = append(e.variables, target.form.identity)
		}
		for _, ticket := range e.tickets {
			e.variables = append(e.variables, uint32(slices.Index(r.tickets, ticket)+1))
		}
	}
	slices.SortStableFunc(m.listed, func(a, b *entry) int { return compareFacts(a.form, a.variables, b.form, b.variables) })
	for _, e := range m.listed {
		for _, moment := range e.times {
			e.variables = append(e.variables, r.timeCode(moment, now))
		}
		r.key = binary.AppendUvarint(r.key, uint64(e.form.number))
		for _, variable := range e.variables {
			r.key = binary.AppendUvarint(r.key, uint64(variable))
		}
	}
	return r.checkLinks(m)
}

// compareFacts leaves out the times, which are numbered in the order that it gives.
func compareFacts(a *form, aVariables []uint32, b *form, bVariables []uint32) int {
	if a != b {
		return cmp.Compare(a.number, b.number)
	}
	return slices.Compare(aVariables[:a.links+a.tickets], bVariables[:a.links+a.tickets])
}

func (r *reading) timeCode(moment, now int64) uint32 {
	switch {
	case moment == 0:
		return noTime
	case moment <= now:
		return pastTime
	case !slices.Contains(r.deadlines, moment):
		r.deadlines = append(r.deadlines, moment)
	}
	return firstTimer + uint32(slices.Index(r.deadlines, moment))
}

// checkLinks makes sure that the key tells which fact each link means.
func (r *reading) checkLinks(m *memory) error {
	for _, target := range r.linked {
		if target.gone {
			return fmt.Errorf("a fact points to a %v that has been retracted", target.fact.Type())
		}
		for _, e := range m.listed {
			if e != target && e.form.identity == target.form.identity {
				return fmt.Errorf("two facts of type %v name the same parts of the station, and another points to one of them", target.fact.Type())
			}
		}
	}
	return nil
}

// refresh reads what has changed, and takes off the list what has gone or is at rest.
func (m *memory) refresh() error {
	kept := m.listed[:0]
	for _, e := range m.listed {
		if e.changed && !e.gone {
			if err := m.read(e); err != nil {
				return err
			}
		}
		if e.gone && e.atRest != nil {
			return fmt.Errorf("a %v that the channel started with has been retracted", e.fact.Type())
		}
		if e.listed = !e.gone && (e.form != e.atRest || e.hasVariables()); e.listed {
			kept = append(kept, e)
		}
	}
	clear(m.listed[len(kept):])
	m.listed = kept
	return nil
}

func (e *entry) hasVariables() bool {
	return len(e.links) > 0 || slices.ContainsFunc(e.times, func(t int64) bool { return t != 0 }) ||
		slices.ContainsFunc(e.tickets, func(t facts.Ticket) bool { return t != 0 })
}
