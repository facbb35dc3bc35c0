package alarms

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

var nuisance = Test("only Tappet accepted", func(c *comparison) bool { return c.Accepted && !c.PrimaryAccepted })

func onSubjectOf(compared Var[*comparison]) Cond[*Cause] {
	return Relate("is on the same subject", compared, func(c *Cause, both *comparison) bool { return c.Subject == both.Subject })
}

var VerdictRules = []Definition{
	RuleIn(Answering, "rememberRuling", "The last verdict on a command is kept.", func(r *Rule) {
		r.Salience(Early)
		r.NoLoop()
		command := When(r, Unanswered, Test("is one that the primary may judge", func(q *Request) bool {
			return q.Verb == messages.Verb_VERB_CHECK && !q.Silent || slices.Contains(changesSomething, q.Verb)
		}))
		memory := When[*LastRuling](r)
		r.Then(func(f *Firing) { memory.Modify(f).Ruling = command.Get(f).Ruling() })
	}),

	RuleIn(Answering, "awaitVerdict", "The supervised primary owes a verdict on each command that changes something.", func(r *Rule) {
		r.Salience(Early)
		command := When(r, Unanswered, Test("changes something", func(q *Request) bool { return slices.Contains(changesSomething, q.Verb) }))
		Exists(r, PrimarySupervised)
		r.Then(func(f *Firing) {
			f.Insert(&AwaitedVerdict{Ruling: command.Get(f).Ruling(), Deadline: After(f, TimesOf(f).Grace)})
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

	RuleIn(Withdrawing, "pairWithLast", "Any other verdict is on the last command.", func(r *Rule) {
		verdict := When[*PrimaryVerdict](r)
		memory := When(r, Relate("is the command meant", verdict, func(l *LastRuling, v *PrimaryVerdict) bool {
			return l.Command != 0 && cmp.Or(v.ID, l.ID) == l.ID && (v.ID != "" || v.Deadline.IsZero())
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

	RuleIn(Tidying, "dropStrayVerdict", "A verdict whose command does not come is dropped.", func(r *Rule) {
		verdict := When(r, verdictOverdue)
		r.Then(func(f *Firing) { verdict.Retract(f) })
	}),

	RuleIn(Checking, "watchAcceptance", "It is dangerous if the primary accepts what Tappet rejected.", func(r *Rule) {
		compared := When(r, Test("only the primary accepted", func(c *comparison) bool { return c.PrimaryAccepted && !c.Accepted }))
		r.Then(func(f *Firing) {
			f.Insert(Event(compared.Get(f).Subject, PrimaryAccepted, "dangerous: Tappet refused "+compared.Get(f).String()))
		})
	}),

	RuleIn(Checking, "watchRejection", "It is a nuisance if the primary rejects what Tappet accepted.", func(r *Rule) {
		compared := When(r, nuisance)
		r.Then(func(f *Firing) {
			f.Insert(Event(compared.Get(f).Subject, PrimaryRejected, "nuisance: Tappet allowed "+compared.Get(f).String()))
		})
	}),

	RuleIn(Deciding, "dropRejectedRoute", "A route that the primary rejected goes, unless a train is in it.", func(r *Rule) {
		compared := When(r, nuisance)
		route := When(r, Relate("was set by that command", compared, func(s *SetRoute, c *comparison) bool { return s.Command == c.Command }),
			Test("is neither entered nor dropped", func(s *SetRoute) bool { return !s.Entered && s.Barred != PrimaryRejected }))
		r.Then(func(f *Firing) { Cancel(f, route.Modify(f), PrimaryRejected, 0) })
	}),

	RuleIn(Deciding, "dropRejectedThrow", "A throw that the primary rejected goes.", func(r *Rule) {
		compared := When(r, nuisance)
		order := When(r, Relate("came from that command", compared, func(o *ThrowOrder, c *comparison) bool { return o.Command == c.Command }))
		r.Then(func(f *Firing) { order.Retract(f) })
	}),

	RuleIn(Deciding, "endDisagreement", "Agreement on a subject ends the alarms about earlier verdicts on it.", func(r *Rule) {
		compared := When(r, Test("both agree", func(c *comparison) bool { return c.Accepted == c.PrimaryAccepted }))
		reason := When(r, onSubjectOf(compared), Test("is a disagreement", func(c *Cause) bool { return c.Kind == PrimaryAccepted || c.Kind == PrimaryRejected }))
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	RuleIn(Deciding, "endMissedVerdict", "Any verdict on a subject ends the alarm that one was missing.", func(r *Rule) {
		reason := When(r, onSubjectOf(When[*comparison](r)), EventOf(NoVerdict))
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	RuleIn(Progressing, "closeComparison", "A verdict that has come is owed no longer.", func(r *Rule) {
		compared := When[*comparison](r)
		owed := Collect(r, Equal("is on that command", func(a *AwaitedVerdict) facts.Ticket { return a.Command }, compared, func(c *comparison) facts.Ticket { return c.Command }))
		r.Then(func(f *Firing) {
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
