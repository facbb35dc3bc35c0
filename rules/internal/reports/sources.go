package reports

import (
	"cmp"
	"fmt"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// MaxSources bounds the sources under supervision, whatever names arrive.
const MaxSources = 256

// report is an input that counts only if its source's numbers are in order.
type report interface{ IsReport() }

var (
	isHeartbeat = Test("is a heartbeat", func(h *Heard) bool { return h.Heartbeat })
)

func sender(h Var[*Heard]) Cond[*Source] {
	return Equal("sent it", func(s *Source) string { return s.Name }, h, func(h *Heard) string { return h.Source })
}

// forget makes undefined what lost picks out of each element's record.
func forget(f *Firing, lost func(element facts.Element) facts.Groups) {
	for _, element := range DeskOf(f).Elements {
		if groups := lost(element) &^ element.Record().Forgotten; groups != 0 {
			f.Modify(element)
			element.Record().Forget(groups)
		}
	}
}

func forgetSource(f *Firing, name string) {
	forget(f, func(e facts.Element) facts.Groups { return e.Record().ReportedBy(name) })
}

// hear ends a rule by which a message keeps its source alive.
func hear(r *Rule, h Var[*Heard], how Cond[*Source]) {
	s := When(r, sender(h), how)
	r.Then(func(f *Firing) {
		alive := s.Modify(f)
		alive.Number, alive.Deadline, alive.Silent = cmp.Or(h.Get(f).Number, alive.Number), After(f, TimesOf(f).Source), false
		h.Retract(f)
	})
}

var sourceRules = []Definition{
	RuleIn(Screening, "superviseSource", "A source is supervised from its first heartbeat.", func(r *Rule) {
		h := When(r, isHeartbeat)
		Not(r, sender(h))
		Where(r, Accumulate(r, Count[*Source]()), Test("is below the limit", func(n int) bool { return n < MaxSources }))
		r.Then(func(f *Firing) { f.Insert(&Source{Name: h.Get(f).Source}) })
	}),

	RuleIn(Screening, "noticeGap", "A number out of order makes the source's elements undefined.", func(r *Rule) {
		r.Salience(Early)
		h := When[*Heard](r)
		s := When(r, sender(h), Relate("expected another number", h, func(s *Source, h *Heard) bool { return !h.InOrderFor(s) }))
		r.Then(func(f *Firing) {
			forgetSource(f, s.Get(f).Name)
			f.Insert(Event(s.Get(f).Name, SequenceGap, fmt.Sprintf("message %d came after %d", h.Get(f).Number, s.Get(f).Number)))
		})
	}),

	RuleIn(Screening, "discardOld", "A message whose number goes back is not used, and is no sign of life.", func(r *Rule) {
		h := When[*Heard](r)
		When(r, sender(h), Relate("is past that number", h, func(s *Source, h *Heard) bool { return h.IsOldFor(s) }))
		old := Collect[report](r)
		r.Then(func(f *Firing) {
			for _, fact := range old.Get(f) {
				f.Retract(fact)
			}
			h.Retract(f)
		})
	}),

	RuleIn(Screening, "endGap", "A heartbeat in order ends the gap.", func(r *Rule) {
		h := When(r, isHeartbeat)
		When(r, sender(h), Relate("expected that number", h, func(s *Source, h *Heard) bool { return h.InOrderFor(s) }))
		gap := When(r, EventOf(SequenceGap), Relate("is that source's", h, func(c *Cause, h *Heard) bool { return c.Subject == h.Source }))
		r.Then(func(f *Firing) { gap.Retract(f) })
	}),

	// Nearly every message is of this kind, so it goes first and spares the other rules their turn.
	RuleIn(Screening, "hearInOrder", "A message that comes in order is a sign of life.", func(r *Rule) {
		r.Salience(Early + 1)
		h := When(r, Test("is no heartbeat", func(h *Heard) bool { return !h.Heartbeat }))
		hear(r, h, Relate("expected that number", h, func(s *Source, h *Heard) bool { return h.InOrderFor(s) }))
	}),

	RuleIn(Screening, "hearSource", "So is a heartbeat, and a message after a gap.", func(r *Rule) {
		r.Salience(Late)
		h := When[*Heard](r)
		hear(r, h, Relate("has sent a heartbeat, or skipped a number", h, func(s *Source, h *Heard) bool { return h.Heartbeat || !h.InOrderFor(s) }))
	}),

	RuleIn(Screening, "ignoreUnsupervised", "A source that is not supervised is taken at its word.", func(r *Rule) {
		r.Salience(Last)
		h := When[*Heard](r)
		r.Then(func(f *Firing) { h.Retract(f) })
	}),

	RuleIn(Screening, "noticeSilence", "Silence makes the source's elements undefined.", func(r *Rule) {
		s := When(r, Test("is not known to be silent", func(s *Source) bool { return !s.Silent }),
			Due("is overdue", func(s *Source) time.Time { return s.Deadline }))
		r.Then(func(f *Firing) {
			silent := s.Modify(f)
			silent.Silent, silent.Number = true, 0
			forgetSource(f, silent.Name)
		})
	}),

	RuleIn(Deriving, "watchSilence", "A silent source is an alarm.", func(r *Rule) {
		s := When(r, Test("is silent", func(s *Source) bool { return s.Silent }))
		r.Then(func(f *Firing) {
			While(f, s.Get(f).Name, SourceSilent, "nothing heard for "+TimesOf(f).Source.String())
		})
	}),

	RuleIn(Updating, "beginFault", "After missing inputs every element is undefined, and no set route is cleared again.", func(r *Rule) {
		fault := When(r, Test("begins", func(f *InputFault) bool { return !f.Ended }))
		routes := Collect[*SetRoute](r)
		r.Then(func(f *Firing) {
			forget(f, func(e facts.Element) facts.Groups { return e.Node().Kind.Groups() })
			for _, route := range routes.Get(f) {
				f.Modify(route)
				route.Barred = InputFaultAlarm
			}
			f.Insert(Event(Self, InputFaultAlarm, fault.Get(f).Cause))
			fault.Retract(f)
		})
	}),

	RuleIn(Updating, "endFault", "The daemon says when the fault is over.", func(r *Rule) {
		fault := When(r, Test("ends", func(f *InputFault) bool { return f.Ended }))
		causes := Collect(r, FaultInForce)
		r.Then(func(f *Firing) {
			RetractAll(f, causes.Get(f))
			fault.Retract(f)
		})
	}),
}
