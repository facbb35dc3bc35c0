package primary

import (
	"cmp"
	"slices"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

type (

	// comparison holds the two verdicts on one command.
	comparison struct {
		Ruling
		PrimaryAccepted bool
	}
)

// changesSomething lists the verbs on which the primary must give a verdict.
var changesSomething = []messages.Verb{
	messages.Verb_VERB_SUBSIDIARY, messages.Verb_VERB_CONFIRM, messages.Verb_VERB_ROUTE, messages.Verb_VERB_CANCEL,
	messages.Verb_VERB_RELEASE, messages.Verb_VERB_THROW, messages.Verb_VERB_LOCK, messages.Verb_VERB_UNLOCK,
	messages.Verb_VERB_BLOCK, messages.Verb_VERB_UNBLOCK,
}

// rulingOf counts pending as accepted. An unknown name is not kept, so alarms stay bounded by the station.
func rulingOf(q *Request, findings []*facts.Finding) Ruling {
	ruling := Ruling{Command: q.Ticket, ID: q.ID, Verb: q.Verb, Subject: q.Subject, Accepted: q.Verdict != Rejected, Route: q.Route, Element: q.Element}
	if q.Hint != "" {
		ruling.Subject = messages.PrimarySource
	} else if !ruling.Accepted {
		ruling.Findings = CopiesOf(findings)
	}
	return ruling
}

// judged tells the commands on which the primary must give a verdict. The confirmation of a reset is Tappet's alone.
func judged(q *Request) bool {
	return slices.Contains(changesSomething, q.Verb) && (q.Verb != messages.Verb_VERB_CONFIRM || q.Route != nil || q.Element == nil)
}

func routeCompared(compared Var[*comparison]) Cond[*SetRoute] {
	return Equal("is that route", func(s *SetRoute) *facts.Route { return s.Route }, compared, func(c *comparison) *facts.Route { return c.Route })
}

func (c *comparison) setsRoute() bool { return c.Verb == messages.Verb_VERB_ROUTE && c.Route != nil }

var onlyPrimary = Test("only the primary accepted", func(c *comparison) bool { return c.PrimaryAccepted && !c.Accepted })

var nuisance = Test("only Tappet accepted", func(c *comparison) bool { return c.Accepted && !c.PrimaryAccepted })

func onSubjectOf(compared Var[*comparison]) Cond[*Cause] {
	return Relate("is on the same subject", compared, func(c *Cause, both *comparison) bool { return c.Subject == both.Subject })
}

var verdictRules = []Definition{
	RuleIn(Answering, "rememberRuling", "The last verdict on a command is kept.", func(r *Rule) {
		r.Salience(Early)
		r.NoLoop()
		command := When(r, Unanswered, Test("is one that the primary may judge", func(q *Request) bool {
			return q.Verb == messages.Verb_VERB_CHECK && !q.Silent || judged(q)
		}))
		memory := When[*LastRuling](r)
		findings := Collect(r, Of[*facts.Finding](command))
		r.Then(func(f *Firing) { *memory.Modify(f) = LastRuling{Ruling: rulingOf(command.Get(f), findings.Get(f))} })
	}),

	RuleIn(Answering, "awaitVerdict", "The supervised primary owes a verdict on each command that changes something.", func(r *Rule) {
		r.Salience(Early)
		command := When(r, Unanswered, Test("changes something", judged))
		Exists(r, PrimarySupervised)
		findings := Collect(r, Of[*facts.Finding](command))
		r.Then(func(f *Firing) {
			f.Insert(&AwaitedVerdict{Ruling: rulingOf(command.Get(f), findings.Get(f)), Deadline: After(f, TimesOf(f).Grace)})
		})
	}),

	RuleIn(Withdrawing, "pairByID", "A verdict that names a command is compared with Tappet's on that command.", func(r *Rule) {
		r.Salience(Early)
		verdict := When(r, Test("names a command", func(v *PrimaryVerdict) bool { return v.ID != "" }))
		owed := When(r, Equal("has that id", func(a *AwaitedVerdict) string { return a.ID }, verdict, func(v *PrimaryVerdict) string { return v.ID }))
		r.Then(func(f *Firing) {
			f.Insert(&comparison{owed.Get(f).Ruling, verdict.Get(f).Accepted})
			verdict.Retract(f)
		})
	}),

	RuleIn(Withdrawing, "pairWithLast", "Any other verdict is on the last command, unless it names none and that one is settled.", func(r *Rule) {
		verdict := When[*PrimaryVerdict](r)
		memory := When(r, Relate("is the command meant", verdict, func(l *LastRuling, v *PrimaryVerdict) bool {
			return l.Command != 0 && cmp.Or(v.ID, l.ID) == l.ID && (v.ID != "" || v.Deadline.IsZero() && !l.Settled)
		}))
		r.Then(func(f *Firing) {
			f.Insert(&comparison{memory.Get(f).Ruling, verdict.Get(f).Accepted})
			verdict.Retract(f)
		})
	}),

	RuleIn(Alarming, "holdVerdict", "A verdict that has overtaken its command waits for it for the grace time.", func(r *Rule) {
		verdict := When(r, Test("is not waiting", func(v *PrimaryVerdict) bool { return v.Deadline.IsZero() }))
		r.Then(func(f *Firing) { verdict.Modify(f).Deadline = After(f, TimesOf(f).Grace) })
	}),

	RuleIn(Alarming, "watchStrayVerdict", "It is dangerous if the supervised primary accepts a command that Tappet never saw.", func(r *Rule) {
		When(r, verdictOverdue, Test("is an acceptance", func(v *PrimaryVerdict) bool { return v.Accepted }))
		Exists(r, PrimarySupervised)
		r.Then(func(f *Firing) {
			f.Insert(Event(messages.PrimarySource, PrimaryAccepted, "a command that Tappet never saw"))
		})
	}),

	RuleIn(Alarming, "watchStrayRejection", "It is a nuisance if it rejects one.", func(r *Rule) {
		When(r, verdictOverdue, Test("is a rejection", func(v *PrimaryVerdict) bool { return !v.Accepted }))
		Exists(r, PrimarySupervised)
		r.Then(func(f *Firing) {
			f.Insert(Event(messages.PrimarySource, PrimaryRejected, "a command that Tappet never saw"))
		})
	}),

	RuleIn(Tidying, "dropStrayVerdict", "A verdict whose command does not come is dropped.", func(r *Rule) {
		verdict := When(r, verdictOverdue)
		r.Then(func(f *Firing) { verdict.Retract(f) })
	}),

	RuleIn(Deciding, "endMissedVerdict", "Any verdict on a subject ends the alarm that one was missing.", func(r *Rule) {
		reason := When(r, onSubjectOf(When[*comparison](r)), EventOf(NoVerdict))
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	RuleIn(Progressing, "closeComparison", "A verdict that has come is owed no longer.", func(r *Rule) {
		compared := When[*comparison](r)
		owed := Collect(r, Equal("is on that command", func(a *AwaitedVerdict) facts.Ticket { return a.Command }, compared, func(c *comparison) facts.Ticket { return c.Command }))
		last := Collect(r, Relate("is on that command", compared, func(l *LastRuling, c *comparison) bool { return l.Command == c.Command }))
		r.Then(func(f *Firing) {
			for _, settled := range last.Get(f) {
				f.Modify(settled)
				settled.Settled = true
			}
			RetractAll(f, owed.Get(f))
			compared.Retract(f)
		})
	}),

	RuleIn(Progressing, "watchMissingVerdict", "A verdict that does not come within the grace time is an alarm.", func(r *Rule) {
		owed := When(r, awaitedOverdue, Test("has not been missed", func(a *AwaitedVerdict) bool { return !a.Missed }))
		r.Then(func(f *Firing) {
			a := owed.Modify(f)
			a.Missed, a.Deadline = true, After(f, TimesOf(f).Confirm)
			f.Insert(Event(a.Subject, NoVerdict, "on "+a.String()))
		})
	}),

	RuleIn(Tidying, "giveUpVerdict", "A late verdict is still compared for the confirmation time, and then given up.", func(r *Rule) {
		owed := When(r, awaitedOverdue)
		r.Then(func(f *Firing) { owed.Retract(f) })
	}),
}

var (
	verdictOverdue = Due("has waited in vain", func(v *PrimaryVerdict) time.Time { return v.Deadline })
	awaitedOverdue = Due("is overdue", func(a *AwaitedVerdict) time.Time { return a.Deadline })
)
