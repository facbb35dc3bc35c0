package consents

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// unsupported matches a consent whose permit is gone.
func unsupported(r *Rule, kind Cond[*Consent]) Var[*Consent] {
	given := When(r, kind)
	Not(r, Equal("is its permit", func(p *Permit) Permission { return p.Permission }, given, func(c *Consent) Permission { return c.Permission }))
	return given
}

var (
	toClear = Test("is to clear a signal", func(c *Consent) bool { return c.Route != nil })
	toMove  = Test("is to move a point", func(c *Consent) bool { return c.Route == nil })
)

var consentRules = []Definition{
	RuleIn(Withdrawing, "withdrawFromSignal", "A signal's consent ends with its permit.", func(r *Rule) {
		given := unsupported(r, toClear)
		reasons := Collect(r, Equal("is to the route", ObjectedRoute, given, func(c *Consent) *SetRoute { return c.Route }),
			Relate("concerns the signal", given, func(o *Objection, c *Consent) bool { return c.Ahead <= o.Before }))
		r.Then(func(f *Firing) { withdraw(f, given.Get(f), reasons.Get(f)) })
	}),

	RuleIn(Withdrawing, "doubtPosition", "A point whose consent ends before its report of moving can have come is not relied on for the grace time.", func(r *Rule) {
		r.Salience(Early)
		given := unsupported(r, And(toMove, Until("is recent", func(c *Consent) time.Time { return OrPast(c.ShowsBy) })))
		When(r, Is[facts.Moving]("is the point", given, ConsentedElement), Relate("has not left its position", given, func(p facts.Moving, c *Consent) bool { return p.Position() == c.Position.Opposite() }))
		started := Collect(r, Is[*Consent]("is that consent", given, func(c *Consent) *Consent { return c }), Due("may have started it", func(c *Consent) time.Time { return c.StartsAt }))
		r.Then(func(f *Firing) {
			c := given.Get(f)
			f.Insert(&Unsettled{Move: Move{Point: c.Element, Position: c.Position}, Until: After(f, TimesOf(f).Grace), MayRun: len(started.Get(f)) > 0})
		})
	}),

	RuleIn(Deriving, "settlePoint", "After that it lies as reported.", func(r *Rule) {
		doubted := When(r, Due("is past its time", func(u *Unsettled) time.Time { return u.Until }))
		r.Then(func(f *Firing) { doubted.Retract(f) })
	}),

	RuleIn(Withdrawing, "withdrawFromPoint", "A point's consent ends with its permit.", func(r *Rule) {
		given := unsupported(r, toMove)
		reasons := Collect(r, Relate("hinders the point or its partner", given, func(h *Hindrance, c *Consent) bool {
			return h.Concerns(c.Element, c.Position)
		}))
		r.Then(func(f *Firing) { withdraw(f, given.Get(f), reasons.Get(f)) })
	}),

	RuleIn(Consenting, "consent", "A permit is sent as a consent.", func(r *Rule) {
		allowed := When[*Permit](r)
		Not(r, Equal("is for the element", ConsentedElement, allowed, func(p *Permit) facts.Element { return p.Element }))
		r.Then(func(f *Firing) {
			f.Insert(&Consent{Permission: allowed.Get(f).Permission, StartsAt: After(f, RelayTime), ShowsBy: After(f, TimesOf(f).Grace), Deadline: After(f, timeFor(f, allowed.Get(f)))})
			Send(f, ConsentOutput(allowed.Get(f).Message()))
		})
	}),
}

// timeFor is how long the plant may take to report that it has obeyed.
func timeFor(f *Firing, allowed *Permit) time.Duration {
	if allowed.Route != nil {
		return TimesOf(f).Grace
	}
	return TimesOf(f).Point
}

// withdraw ends a consent, and says why.
func withdraw[R interface{ Finding() *facts.Finding }](f *Firing, given *Consent, reasons []R) {
	findings := make([]*facts.Finding, len(reasons))
	for i, reason := range reasons {
		findings[i] = reason.Finding()
	}
	Send(f, WithdrawalOutput(NameOf(given.Element), ListFindings(findings)...))
	f.Retract(given)
}
