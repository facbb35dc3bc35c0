package rules

import (
	"cmp"
	"fmt"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// maxSources bounds the sources under supervision, whatever names arrive.
const maxSources = 256

// self is the subject of the alarms about Tappet.
const self = "tappet"

// source is a field controller or the primary, under supervision.
type source struct {
	Name     string
	Number   uint64 // of its last message; 0 if there is none to go by
	Deadline time.Time
	Silent   bool
}

// heard says that the input came from a source.
type heard struct {
	Source    string
	Number    uint64
	Heartbeat bool
}

// report is an input that counts only if its source's numbers are in order.
type report interface{ isReport() }

// inputFault says that inputs may be missing, or that this is over.
type inputFault struct {
	Cause string
	Ended bool
}

var (
	faultInForce      = eventOf(inputFaultAlarm)
	primarySupervised = Test("is the primary", func(s *source) bool { return s.Name == messages.PrimarySource })
	isHeartbeat       = Test("is a heartbeat", func(h *heard) bool { return h.Heartbeat })
)

func sender(h Var[*heard]) Cond[*source] {
	return Equal("sent it", func(s *source) string { return s.Name }, h, func(h *heard) string { return h.Source })
}

func (h *heard) inOrderFor(s *source) bool {
	return h.Number == 0 || s.Number == 0 || h.Number == s.Number+1
}

// isOldFor tells a repeated or overtaken message. Number 1 is a restart.
func (h *heard) isOldFor(s *source) bool { return h.Number > 1 && h.Number <= s.Number }

// forget makes undefined what lost picks out of each element's record.
func forget(f *Firing, lost func(element facts.Element) facts.Groups) {
	for _, element := range deskOf(f).elements {
		if groups := lost(element) &^ element.Record().Forgotten; groups != 0 {
			f.Modify(element)
			element.Record().Forget(groups)
		}
	}
}

func forgetSource(f *Firing, name string) {
	forget(f, func(e facts.Element) facts.Groups { return e.Record().ReportedBy(name) })
}

var sourceRules = []Definition{
	rule(screening, "superviseSource", "A source is supervised from its first heartbeat.", func(r *Rule) {
		h := When(r, isHeartbeat)
		Not(r, sender(h))
		Where(r, Accumulate(r, Count[*source]()), Test("is below the limit", func(n int) bool { return n < maxSources }))
		r.Then(func(f *Firing) { f.Insert(&source{Name: h.Get(f).Source}) })
	}),

	rule(screening, "noticeGap", "A number out of order makes the source's elements undefined.", func(r *Rule) {
		r.Salience(early)
		h := When[*heard](r)
		s := When(r, sender(h), Relate("expected another number", h, func(s *source, h *heard) bool { return !h.inOrderFor(s) }))
		r.Then(func(f *Firing) {
			forgetSource(f, s.Get(f).Name)
			f.Insert(event(s.Get(f).Name, sequenceGap, fmt.Sprintf("message %d came after %d", h.Get(f).Number, s.Get(f).Number)))
		})
	}),

	rule(screening, "discardOld", "A message whose number goes back is not used, and is no sign of life.", func(r *Rule) {
		h := When[*heard](r)
		When(r, sender(h), Relate("is past that number", h, func(s *source, h *heard) bool { return h.isOldFor(s) }))
		old := Collect[report](r)
		r.Then(func(f *Firing) {
			for _, fact := range old.Get(f) {
				f.Retract(fact)
			}
			h.Retract(f)
		})
	}),

	rule(screening, "endGap", "A heartbeat in order ends the gap.", func(r *Rule) {
		h := When(r, isHeartbeat)
		When(r, sender(h), Relate("expected that number", h, func(s *source, h *heard) bool { return h.inOrderFor(s) }))
		gap := When(r, eventOf(sequenceGap), Relate("is that source's", h, func(c *cause, h *heard) bool { return c.Subject == h.Source }))
		r.Then(func(f *Firing) { gap.Retract(f) })
	}),

	rule(screening, "hearSource", "Any other message is a sign of life.", func(r *Rule) {
		r.Salience(late)
		h := When[*heard](r)
		s := When(r, sender(h))
		r.Then(func(f *Firing) {
			alive := s.Modify(f)
			alive.Number, alive.Deadline, alive.Silent = cmp.Or(h.Get(f).Number, alive.Number), after(f, times(f).Source), false
			h.Retract(f)
		})
	}),

	rule(screening, "ignoreUnsupervised", "A source that is not supervised is taken at its word.", func(r *Rule) {
		r.Salience(last)
		h := When[*heard](r)
		r.Then(func(f *Firing) { h.Retract(f) })
	}),

	rule(screening, "noticeSilence", "Silence makes the source's elements undefined.", func(r *Rule) {
		s := When(r, Test("is not known to be silent", func(s *source) bool { return !s.Silent }),
			Due("is overdue", func(s *source) time.Time { return s.Deadline }))
		r.Then(func(f *Firing) {
			silent := s.Modify(f)
			silent.Silent, silent.Number = true, 0
			forgetSource(f, silent.Name)
		})
	}),

	rule(deriving, "watchSilence", "A silent source is an alarm.", func(r *Rule) {
		s := When(r, Test("is silent", func(s *source) bool { return s.Silent }))
		r.Then(func(f *Firing) { while(f, s.Get(f).Name, sourceSilent, "nothing heard for "+times(f).Source.String()) })
	}),

	rule(updating, "beginFault", "After missing inputs every element is undefined, and no set route is cleared again.", func(r *Rule) {
		fault := When(r, Test("begins", func(f *inputFault) bool { return !f.Ended }))
		routes := Collect[*setRoute](r)
		r.Then(func(f *Firing) {
			forget(f, func(e facts.Element) facts.Groups { return e.Node().Kind.Groups() })
			for _, route := range routes.Get(f) {
				f.Modify(route)
				route.Barred = inputFaultAlarm
			}
			f.Insert(event(self, inputFaultAlarm, fault.Get(f).Cause))
			fault.Retract(f)
		})
	}),

	rule(updating, "endFault", "The daemon says when the fault is over.", func(r *Rule) {
		fault := When(r, Test("ends", func(f *inputFault) bool { return f.Ended }))
		causes := Collect(r, faultInForce)
		r.Then(func(f *Firing) {
			retractAll(f, causes.Get(f))
			fault.Retract(f)
		})
	}),
}
