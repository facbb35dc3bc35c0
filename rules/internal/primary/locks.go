package primary

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These rules compare the supervised primary's lock reports with Tappet's own record.

// fromPrimary tells whether a group's state is known, and is the primary's word.
func fromPrimary(e facts.Element, group facts.Groups) bool {
	return e.Record().Reporter(group) == messages.PrimarySource && e.Undefined()&group == 0
}

// differ defines a rule that finds one kind of difference.
func differ[T facts.Element](name, sentence string, find func(r *Rule) Var[T], describe func(element T) string) Definition {
	return RuleIn(Deriving, name, sentence, func(r *Rule) {
		Exists(r, PrimarySupervised)
		element := find(r)
		r.Then(func(f *Firing) {
			While(f, NameOf(element.Get(f)), LocksDiffer, "for the primary, "+describe(element.Get(f)))
		})
	})
}

// A followed primary locks before its signal tells Tappet, and may hold less than the table's route.
var commanded = Test("was admitted on a command", func(s *SetRoute) bool { return s.Holder == ByTappet && !s.Followed })

func reportedInterlock(e facts.Locking) string { return e.Interlock().Sentence() }

func reportedUsage(s facts.Monitoring) string { return s.RouteUsage().Sentence() }

var lockRules = []Definition{
	differ("watchMissingInterlock", "The primary must hold an element at least as firmly as a route does.", func(r *Rule) Var[facts.Locking] {
		c := When(r, Test("is not waived", func(c *Claim) bool { return c.Position.IsEnd() || !c.Element.Node().Kind.Moves() }))
		route := When(r, HolderOf(c), commanded)
		return When(r, ClaimedBy[facts.Locking](c), Relate("is held less firmly", route, func(e facts.Locking, s *SetRoute) bool {
			return fromPrimary(e, facts.InterlockGroup) && e.Interlock() < s.Interlock()
		}))
	}, reportedInterlock),

	differ("watchExtraInterlock", "The primary must not hold an element that no route does.", func(r *Rule) Var[facts.Locking] {
		element := When(r, Test("is held by the primary", func(e facts.Locking) bool {
			return e.Interlock() > facts.Released && fromPrimary(e, facts.InterlockGroup)
		}))
		Not[*Following](r)
		Not(r, ClaimOn(element))
		return element
	}, reportedInterlock),

	differ("watchMissingUsage", "The primary must report a section's use in a route or an overlap.", func(r *Rule) Var[facts.Monitoring] {
		c := When(r, RunOver)
		When(r, HolderOf(c), commanded)
		return When(r, ClaimedBy[facts.Monitoring](c), Relate("is reported as less", c, func(s facts.Monitoring, c *Claim) bool {
			return fromPrimary(s, facts.UsageGroup) && roleOf(s.RouteUsage()) > c.Role
		}))
	}, reportedUsage),

	differ("watchExtraUsage", "The primary must not report a use that no route makes.", func(r *Rule) Var[facts.Monitoring] {
		section := When(r, Test("is used by the primary", func(s facts.Monitoring) bool {
			return s.RouteUsage() > facts.Unused && fromPrimary(s, facts.UsageGroup)
		}))
		Not[*Following](r)
		Not(r, ClaimOn(section), Relate("makes that use", section, func(c *Claim, s facts.Monitoring) bool { return c.Role == roleOf(s.RouteUsage()) }))
		return section
	}, reportedUsage),

	differ("watchSingleLockReport", "The primary must report the single locks that were commanded, and no others.", func(r *Rule) Var[facts.SingleLocking] {
		element := When(r, Test("is reported otherwise", func(e facts.SingleLocking) bool {
			record := e.Record()
			return record.Reported.SingleLock == facts.SingleLockOf(!record.Locked) && !record.Reported.Stale && fromPrimary(e, facts.SingleLockGroup)
		}))
		Not[*Following](r)
		return element
	}, func(e facts.SingleLocking) string { return e.Record().Reported.SingleLock.Sentence() }),
}

// roleOf is the role that a reported usage stands for. Roles count upwards as they weaken.
func roleOf(usage facts.RouteUsage) facts.Role {
	switch usage {
	case facts.InTrainRoute, facts.InShuntingRoute:
		return facts.RoleRoute
	case facts.InOverlap:
		return facts.RoleOverlap
	}
	return facts.RoleFlankSpace
}
