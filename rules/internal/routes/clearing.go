package routes

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These rules note what a driver may have seen of a route's signals.
var clearingRules = []Definition{
	RuleIn(Consenting, "noteConsent", "A route that has had a consent may have been seen clear.", func(r *Rule) {
		given := When(r, Test("is to clear a signal", func(c *Consent) bool { return c.Route != nil }))
		route := When(r, Is[*SetRoute]("has the consent", given, func(c *Consent) *SetRoute { return c.Route }), notCleared)
		r.Then(func(f *Firing) { route.Modify(f).Cleared = true })
	}),

	RuleIn(Progressing, "noteUnknownAspect", "So may one whose signal does not report.", func(r *Rule) {
		route := When(r, notCleared)
		When(r, ClaimedBy[facts.AnySignal](When(r, ClaimOf(route), Clearing)), Test("has no known aspect", func(s facts.AnySignal) bool { return s.Aspect() == facts.AspectUndefined }))
		r.Then(func(f *Firing) { route.Modify(f).Cleared = true })
	}),

	RuleIn(Progressing, "noteAspect", "A route whose signal shows proceed has been seen clear. The primary has then locked it, whatever its points report.", func(r *Rule) {
		route := When(r, Test("has not shown a proceed aspect", func(s *SetRoute) bool { return !s.Shown }))
		When(r, ClaimedBy[facts.AnySignal](When(r, ClaimOf(route), Clearing)), ShowsAspect)
		r.Then(func(f *Firing) {
			s := route.Modify(f)
			s.Shown, s.Cleared, s.Locked = true, true, s.Locked || s.Lenient || s.Holder == ByPrimary
		})
	}),

	RuleIn(Alarming, "vouchForAspect", "A signal that clears in good order is vouched for until it returns to stop.", func(r *Rule) {
		c := When(r, Clearing, Test("is not vouched for", func(c *Claim) bool { return !c.Vouched }))
		Exists(r, WarrantFor(When(r, ClaimedBy[facts.AnySignal](c))))
		r.Then(func(f *Firing) { c.Modify(f).Vouched = true })
	}),

	RuleIn(Deriving, "noteReturnToStop", "Its report of stop may overtake that of the train which caused it.", func(r *Rule) {
		c := When(r, Test("is vouched for", func(c *Claim) bool { return c.Vouched }))
		When(r, ClaimedBy[facts.AnySignal](c), showsNone)
		route := When(r, HolderOf(c))
		r.Then(func(f *Firing) {
			signal := c.Modify(f)
			if signal.Vouched = false; route.Get(f).Barred == "" && route.Get(f).Head <= signal.Ahead {
				signal.ExcuseUntil = After(f, TimesOf(f).Grace)
			}
		})
	}),
}

var (
	notCleared = Test("was never cleared", func(s *SetRoute) bool { return !s.Cleared })
	showsNone  = Test("shows no proceed aspect", func(s facts.AnySignal) bool { return !s.Aspect().Permits() })
)
