package machine

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"
	"unsafe"

	"github.com/tappet-rail/tappet/facts"
)

// wanted is one fact of a key.
type wanted struct {
	form      *form
	variables []uint32
	fact      reflect.Value // that is to have this content
	isNew     bool
}

// A rewinder brings a session to the state of a key, by changing only the stated facts that differ.
// The rules derive the logical ones again.
type rewinder struct {
	*memory
	now       int64
	deadlines []int64 // by timer

	variables []uint32
	missing   []wanted
	surplus   []*entry
}

// change makes one attempt. m.listed must be as a reading has just left it. With afresh, no working fact is kept.
func (r *rewinder) change(key string, afresh bool) error {
	r.compare(key, afresh)
	for i := range r.missing {
		r.findFact(&r.missing[i], afresh)
	}
	var err error
	for _, e := range r.surplus {
		if e.atRest != nil {
			r.missing = append(r.missing, wanted{form: e.atRest, variables: make([]uint32, e.atRest.tickets+e.atRest.times), fact: e.fact})
		} else {
			err = errors.Join(err, r.session.Retract(e.fact.Interface()))
		}
	}
	// New facts are filled first, since a rule may look through a link as soon as it sees one.
	for _, w := range r.missing {
		if w.isNew {
			err = errors.Join(err, r.fill(w))
		}
	}
	for _, w := range r.missing {
		if w.isNew {
			err = errors.Join(err, r.session.Insert(w.fact.Interface()))
		} else {
			err = errors.Join(err, r.fill(w), r.session.Modify(w.fact.Interface()))
		}
	}
	if err == nil {
		_, err = r.session.Fire()
	}
	return err
}

// compare walks the key and the session side by side, as both are in order.
func (r *rewinder) compare(key string, afresh bool) {
	r.variables, r.missing, r.surplus = r.variables[:0], r.missing[:0], r.surplus[:0]
	present := r.listed
	skip := func() {
		if !present[0].form.logical {
			r.surplus = append(r.surplus, present[0])
		}
		present = present[1:]
	}
	for key != "" {
		w := wanted{form: r.forms[takeNumber(&key)]}
		start := len(r.variables)
		for range w.form.links + w.form.tickets + w.form.times {
			r.variables = append(r.variables, takeNumber(&key))
		}
		w.variables = r.variables[start:]
		for len(present) > 0 && compareFacts(present[0].form, present[0].variables, w.form, w.variables) < 0 {
			skip()
		}
		if len(present) > 0 && !afresh && r.equal(present[0], w) {
			present = present[1:]
		} else if !w.form.logical {
			r.missing = append(r.missing, w)
		}
	}
	for len(present) > 0 {
		skip()
	}
}

func takeNumber(key *string) (number uint32) {
	for shift := 0; ; shift += 7 {
		next := (*key)[0]
		*key, number = (*key)[1:], number|uint32(next&0x7f)<<shift
		if next < 0x80 {
			return number
		}
	}
}

func (r *rewinder) equal(e *entry, w wanted) bool {
	if compareFacts(e.form, e.variables, w.form, w.variables) != 0 {
		return false
	}
	for i, ticket := range e.tickets {
		if ticket != facts.Ticket(w.variables[w.form.links+i]) {
			return false
		}
	}
	for i, moment := range e.times {
		code := w.variables[w.form.links+w.form.tickets+i]
		if moment != r.moment(code) && (code != pastTime || moment == 0 || moment > r.now) {
			return false
		}
	}
	return true
}

func (r *rewinder) moment(code uint32) int64 {
	switch code {
	case noTime:
		return 0
	case pastTime:
		return r.now
	}
	return r.deadlines[code-firstTimer]
}

// findFact takes over a surplus fact of the same identity, so that links to it stay good.
func (r *rewinder) findFact(w *wanted, afresh bool) {
	i := slices.IndexFunc(r.surplus, func(e *entry) bool { return e.form.identity == w.form.identity })
	switch {
	case i >= 0 && (!afresh || w.form.owner != nil):
		w.fact = r.surplus[i].fact
		r.surplus = slices.Delete(r.surplus, i, i+1)
	case w.form.owner != nil:
		w.fact = w.form.owner.fact
	default:
		w.fact, w.isNew = reflect.New(w.form.sample.Type().Elem()), true
	}
}

func (r *rewinder) fill(w wanted) (err error) {
	copyFact(w.form.fields, w.fact, w.form.sample)
	isLink, links := w.form.isLink, w.variables
	tickets, times := links[w.form.links:], links[w.form.links+w.form.tickets:]
	eachField(w.form.fields, w.fact.UnsafePointer(), func(f *field, at unsafe.Pointer) {
		switch f.kind {
		case ticketField:
			*(*facts.Ticket)(at), tickets = facts.Ticket(tickets[0]), tickets[1:]
		case timeField:
			if *(*time.Time)(at) = (time.Time{}); times[0] != noTime {
				*(*time.Time)(at) = time.Unix(0, r.moment(times[0])).UTC()
			}
			times = times[1:]
		case pointerField, interfaceField:
			if isLink[0] {
				err, links = errors.Join(err, r.link(f.value(at), links[0])), links[1:]
			}
			isLink = isLink[1:]
		}
	})
	return err
}

func (r *rewinder) link(from reflect.Value, identity uint32) error {
	for _, w := range r.missing {
		if w.form.identity == identity {
			from.Set(w.fact)
			return nil
		}
	}
	for _, e := range r.listed {
		if !e.gone && e.form != nil && e.form.identity == identity {
			from.Set(e.fact)
			return nil
		}
	}
	return fmt.Errorf("a stated fact points to a %v that is logical", from.Type())
}

// difference names the stated facts that compare has found amiss.
func (r *rewinder) difference() string {
	text := "they differ in logical facts"
	for _, w := range r.missing {
		text += fmt.Sprintf(", lack a %v", w.form.sample.Type())
	}
	for _, e := range r.surplus {
		text += fmt.Sprintf(", add a %v", e.fact.Type())
	}
	return text
}
