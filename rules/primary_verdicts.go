package rules

import (
	"cmp"
	"slices"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// ruling is Tappet's verdict on a command, kept to compare with the primary's.
type ruling struct {
	Command  facts.Ticket
	ID       string
	Verb     messages.Verb
	Subject  string
	Accepted bool
}

type (
	// lastRuling is for a verdict that names no command. There is one.
	lastRuling struct{ ruling }

	// awaitedVerdict is a verdict that the supervised primary owes.
	awaitedVerdict struct {
		ruling
		Deadline time.Time
		Missed   bool
	}

	// primaryVerdict is the input.
	primaryVerdict struct {
		ID       string
		Accepted bool
		Deadline time.Time // while it waits for a command that it overtook
	}

	// comparison holds the two verdicts on one command.
	comparison struct {
		ruling
		PrimaryAccepted bool
	}
)

// changesSomething lists the verbs on which the primary must give a verdict.
var changesSomething = []messages.Verb{
	messages.Verb_VERB_SUBSIDIARY, messages.Verb_VERB_CONFIRM, messages.Verb_VERB_ROUTE, messages.Verb_VERB_CANCEL,
	messages.Verb_VERB_RELEASE, messages.Verb_VERB_THROW, messages.Verb_VERB_LOCK, messages.Verb_VERB_UNLOCK,
	messages.Verb_VERB_BLOCK, messages.Verb_VERB_UNBLOCK,
}

// ruling counts pending as accepted. An unknown name is not kept, so alarms stay bounded by the station.
func (q *request) ruling() ruling {
	subject := q.Subject
	if q.Hint != "" {
		subject = messages.PrimarySource
	}
	return ruling{q.Ticket, q.ID, q.Verb, subject, q.Verdict != rejected}
}

func (r ruling) String() string { return r.Verb.Word() + " " + r.Subject }

var nuisance = Test("only Tappet accepted", func(c *comparison) bool { return c.Accepted && !c.PrimaryAccepted })

func onSubjectOf(compared Var[*comparison]) Cond[*cause] {
	return Relate("is on the same subject", compared, func(c *cause, both *comparison) bool { return c.Subject == both.Subject })
}

var verdictRules = []Definition{
	rule(answering, "rememberRuling", "The last verdict on a command is kept.", func(r *Rule) {
		r.Salience(early)
		r.NoLoop()
		command := When(r, unanswered, Test("is one that the primary may judge", func(q *request) bool {
			return q.Verb == messages.Verb_VERB_CHECK || slices.Contains(changesSomething, q.Verb)
		}))
		memory := When[*lastRuling](r)
		r.Then(func(f *Firing) { memory.Modify(f).ruling = command.Get(f).ruling() })
	}),

	rule(answering, "awaitVerdict", "The supervised primary owes a verdict on each command that changes something.", func(r *Rule) {
		r.Salience(early)
		command := When(r, unanswered, Test("changes something", func(q *request) bool { return slices.Contains(changesSomething, q.Verb) }))
		Exists(r, primarySupervised)
		r.Then(func(f *Firing) {
			f.Insert(&awaitedVerdict{ruling: command.Get(f).ruling(), Deadline: after(f, times(f).Grace)})
		})
	}),

	rule(withdrawing, "pairByID", "A verdict that names a command is compared with Tappet's on that command.", func(r *Rule) {
		r.Salience(early)
		verdict := When(r, Test("names a command", func(v *primaryVerdict) bool { return v.ID != "" }))
		owed := When(r, Equal("has that id", func(a *awaitedVerdict) string { return a.ID }, verdict, func(v *primaryVerdict) string { return v.ID }))
		r.Then(func(f *Firing) {
			f.Insert(&comparison{owed.Get(f).ruling, verdict.Get(f).Accepted})
			verdict.Retract(f)
		})
	}),

	rule(withdrawing, "pairWithLast", "Any other verdict is on the last command.", func(r *Rule) {
		verdict := When[*primaryVerdict](r)
		memory := When(r, Relate("is the command meant", verdict, func(l *lastRuling, v *primaryVerdict) bool {
			return l.Command != 0 && cmp.Or(v.ID, l.ID) == l.ID && (v.ID != "" || v.Deadline.IsZero())
		}))
		r.Then(func(f *Firing) {
			f.Insert(&comparison{memory.Get(f).ruling, verdict.Get(f).Accepted})
			verdict.Retract(f)
		})
	}),

	rule(alarming, "holdVerdict", "A verdict that has overtaken its command waits for it for the grace time.", func(r *Rule) {
		verdict := When(r, Test("is not waiting", func(v *primaryVerdict) bool { return v.Deadline.IsZero() }))
		r.Then(func(f *Firing) { verdict.Modify(f).Deadline = after(f, times(f).Grace) })
	}),

	rule(alarming, "watchStrayVerdict", "It is dangerous if the supervised primary accepts a command that Tappet never saw.", func(r *Rule) {
		When(r, verdictOverdue, Test("is an acceptance", func(v *primaryVerdict) bool { return v.Accepted }))
		Exists(r, primarySupervised)
		r.Then(func(f *Firing) {
			f.Insert(event(messages.PrimarySource, primaryAccepted, "a command that Tappet never saw"))
		})
	}),

	rule(tidying, "dropStrayVerdict", "A verdict whose command does not come is dropped.", func(r *Rule) {
		verdict := When(r, verdictOverdue)
		r.Then(func(f *Firing) { verdict.Retract(f) })
	}),

	rule(checking, "watchAcceptance", "It is dangerous if the primary accepts what Tappet rejected.", func(r *Rule) {
		compared := When(r, Test("only the primary accepted", func(c *comparison) bool { return c.PrimaryAccepted && !c.Accepted }))
		r.Then(func(f *Firing) {
			f.Insert(event(compared.Get(f).Subject, primaryAccepted, "dangerous: Tappet refused "+compared.Get(f).String()))
		})
	}),

	rule(checking, "watchRejection", "It is a nuisance if the primary rejects what Tappet accepted.", func(r *Rule) {
		compared := When(r, nuisance)
		r.Then(func(f *Firing) {
			f.Insert(event(compared.Get(f).Subject, primaryRejected, "nuisance: Tappet allowed "+compared.Get(f).String()))
		})
	}),

	rule(deciding, "dropRejectedRoute", "A route that the primary rejected goes, unless a train is in it.", func(r *Rule) {
		compared := When(r, nuisance)
		route := When(r, Relate("was set by that command", compared, func(s *setRoute, c *comparison) bool { return s.Command == c.Command }),
			Test("is neither entered nor dropped", func(s *setRoute) bool { return !s.Entered && s.Barred != primaryRejected }))
		r.Then(func(f *Firing) { cancel(f, route.Modify(f), primaryRejected, 0) })
	}),

	rule(deciding, "dropRejectedThrow", "A throw that the primary rejected goes.", func(r *Rule) {
		compared := When(r, nuisance)
		order := When(r, Relate("came from that command", compared, func(o *throwOrder, c *comparison) bool { return o.Command == c.Command }))
		r.Then(func(f *Firing) { order.Retract(f) })
	}),

	rule(deciding, "endDisagreement", "Agreement on a subject ends the alarms about earlier verdicts on it.", func(r *Rule) {
		compared := When(r, Test("both agree", func(c *comparison) bool { return c.Accepted == c.PrimaryAccepted }))
		reason := When(r, onSubjectOf(compared), Test("is a disagreement", func(c *cause) bool { return c.Kind == primaryAccepted || c.Kind == primaryRejected }))
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	rule(deciding, "endMissedVerdict", "Any verdict on a subject ends the alarm that one was missing.", func(r *Rule) {
		reason := When(r, onSubjectOf(When[*comparison](r)), eventOf(noVerdict))
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	rule(progressing, "closeComparison", "A verdict that has come is owed no longer.", func(r *Rule) {
		compared := When[*comparison](r)
		owed := Collect(r, Equal("is on that command", func(a *awaitedVerdict) facts.Ticket { return a.Command }, compared, func(c *comparison) facts.Ticket { return c.Command }))
		r.Then(func(f *Firing) {
			retractAll(f, owed.Get(f))
			compared.Retract(f)
		})
	}),

	rule(progressing, "watchMissingVerdict", "A verdict that does not come within the grace time is an alarm.", func(r *Rule) {
		owed := When(r, awaitedOverdue, Test("has not been missed", func(a *awaitedVerdict) bool { return !a.Missed }))
		r.Then(func(f *Firing) {
			a := owed.Modify(f)
			a.Missed, a.Deadline = true, after(f, times(f).Confirm)
			f.Insert(event(a.Subject, noVerdict, "on "+a.String()))
		})
	}),

	rule(tidying, "giveUpVerdict", "A late verdict is still compared for the confirmation time, and then given up.", func(r *Rule) {
		owed := When(r, awaitedOverdue)
		r.Then(func(f *Firing) { owed.Retract(f) })
	}),
}

var (
	verdictOverdue = Due("has waited in vain", func(v *primaryVerdict) time.Time { return v.Deadline })
	awaitedOverdue = Due("is overdue", func(a *awaitedVerdict) time.Time { return a.Deadline })
)
