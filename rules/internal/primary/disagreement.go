package primary

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These rules act on two verdicts that differ.
var disagreementRules = []Definition{
	RuleIn(Checking, "watchAcceptance", "It is dangerous if the primary accepts what Tappet rejected.", func(r *Rule) {
		compared := When(r, onlyPrimary, Test("is not the setting of a route", func(c *comparison) bool { return !c.setsRoute() }))
		r.Then(func(f *Firing) {
			RefusalAccepted(f, compared.Get(f).Subject, compared.Get(f).String(), compared.Get(f).Findings)
		})
	}),

	RuleIn(Checking, "judgeAgain", "A route that only the primary accepted is judged again, since its command may have raced a report. Either way it is held.", func(r *Rule) {
		compared := When(r, onlyPrimary, Test("is the setting of a route", (*comparison).setsRoute))
		following := Collect[*Following](r)
		// While its locks have agreed with Tappet's, what the primary reports beyond them is this route.
		supervised := Collect(r, PrimarySupervised)
		differing := Collect(r, Test("is raised for locks that differ", func(a *Alarm) bool { return a.Raised && a.Kind == LocksDiffer }))
		r.Then(func(f *Firing) {
			follows := len(following.Get(f)) > 0
			Submit(f, Request{Verb: messages.Verb_VERB_ROUTE, Route: compared.Get(f).Route, Holder: ByPrimary, MayWait: true, Lenient: follows,
				Trusting: follows || len(supervised.Get(f)) > 0 && len(differing.Get(f)) == 0, RefusedWhenOccupied: DeskOf(f).Customs.CustomOf(compared.Get(f).Route).RefusedWhenOccupied})
		})
	}),

	RuleIn(Checking, "noteForeignThrow", "A point that only the primary agreed to throw has been asked to move.", func(r *Rule) {
		compared := When(r, onlyPrimary, Test("is a throw", func(c *comparison) bool { return c.Verb == messages.Verb_VERB_THROW && c.Element != nil }))
		Exists(r, PrimarySupervised)
		r.Then(func(f *Firing) { f.Insert(&Asked{Point: compared.Get(f).Element, Until: After(f, TimesOf(f).Point)}) })
	}),

	RuleIn(Deciding, "releaseWithPrimary", "A route that only the primary held goes when the primary has cancelled it too.", func(r *Rule) {
		compared := When(r, Test("is a cancel that the primary accepted", func(c *comparison) bool { return c.Verb == messages.Verb_VERB_CANCEL && c.PrimaryAccepted }))
		route := When(r, routeCompared(compared), awaitsPrimary)
		r.Then(func(f *Firing) { route.Modify(f).MayGo, route.Get(f).ReleaseAt = false, f.Now() })
	}),

	RuleIn(Deciding, "keepWithPrimary", "It stays if the primary has rejected the cancel.", func(r *Rule) {
		compared := When(r, Test("is a cancel that the primary rejected", func(c *comparison) bool { return c.Verb == messages.Verb_VERB_CANCEL && !c.PrimaryAccepted }))
		route := When(r, routeCompared(compared), awaitsPrimary)
		r.Then(func(f *Firing) {
			s := route.Modify(f)
			s.MayGo, s.Cancelling, s.ReleaseAt = false, false, time.Time{}
		})
	}),

	RuleIn(Checking, "watchRejection", "It is a nuisance if the primary rejects what Tappet accepted.", func(r *Rule) {
		compared := When(r, nuisance)
		r.Then(func(f *Firing) {
			f.Insert(Event(compared.Get(f).Subject, PrimaryRejected, "nuisance: Tappet allowed "+compared.Get(f).String()))
		})
	}),

	RuleIn(Deciding, "dropRejectedRoute", "A route that the primary rejected goes, unless a train is in it. If its signal has cleared, it is approach-locked.", func(r *Rule) {
		compared := When(r, nuisance)
		route := When(r, Relate("was set by that command", compared, func(s *SetRoute, c *comparison) bool { return s.Command == c.Command }),
			Test("is neither entered nor being cancelled", func(s *SetRoute) bool { return !s.Entered && !s.Cancelling }))
		r.Then(func(f *Firing) {
			s := route.Modify(f)
			Cancel(f, s, PrimaryRejected, map[bool]time.Duration{true: TimesOf(f).Approach}[s.Shown || s.OnSight])
		})
	}),

	RuleIn(Deciding, "dropRejectedSubsidiary", "So does the hold of a subsidiary signal whose confirmation it rejected, if the signal has not shown it.", func(r *Rule) {
		compared := When(r, nuisance, Test("is a confirmation", func(c *comparison) bool { return c.Verb == messages.Verb_VERB_CONFIRM }))
		route := When(r, routeCompared(compared), Test("is the operator's, and unused", func(s *SetRoute) bool { return s.Holder == ByOperator && !s.Shown && !s.Entered && !s.Cancelling }))
		r.Then(func(f *Firing) { Cancel(f, route.Modify(f), PrimaryRejected, 0) })
	}),

	RuleIn(Deciding, "dropRejectedThrow", "A throw that the primary rejected goes.", func(r *Rule) {
		compared := When(r, nuisance)
		order := When(r, Relate("came from that command", compared, func(o *ThrowOrder, c *comparison) bool { return o.Command == c.Command }))
		r.Then(func(f *Firing) { order.Retract(f) })
	}),

	RuleIn(Deciding, "endDisagreement", "Agreement on a subject ends the alarms about earlier verdicts on it. A retry that both reject does not end a dangerous one.", func(r *Rule) {
		compared := When(r, Test("both agree", func(c *comparison) bool { return c.Accepted == c.PrimaryAccepted }))
		reason := When(r, onSubjectOf(compared), Relate("is a disagreement that this settles", compared, func(c *Cause, both *comparison) bool {
			return c.Kind == PrimaryRejected || c.Kind == PrimaryAccepted && both.Accepted
		}))
		Not(r, routeCompared(compared), Relate("is still the primary's, and that alarm's cause", reason, func(s *SetRoute, c *Cause) bool {
			return s.Holder == ByPrimary && !s.Cancelling && c.Kind == PrimaryAccepted
		}))
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),
}

var awaitsPrimary = Test("waits for the primary's cancel", func(s *SetRoute) bool { return s.Cancelling && s.MayGo })
