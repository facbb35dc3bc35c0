package consents

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These rules say which aspects are in order. One with no warrant is an alarm.

// warrant defines a rule that finds a signal's aspect in order.
func warrant(name, sentence string, holds func(r *Rule, signal Var[facts.AnySignal])) Definition {
	return RuleIn(Deriving, name, sentence, func(r *Rule) {
		r.Salience(Last)
		signal := When(r, ShowsAspect)
		holds(r, signal)
		r.Then(func(f *Firing) { f.InsertLogical(&Warrant{Signal: signal.Get(f)}) })
	})
}

func covers(route *facts.Route, s facts.AnySignal) bool {
	return !route.Shunting || s.Aspect() == facts.Shunt || s.Node().Kind != facts.KindMainSignal
}

// stillToClear matches the claim of a route that may still clear a signal.
func stillToClear(r *Rule, signal Var[facts.AnySignal], conds ...Cond[*SetRoute]) Var[*Claim] {
	c := When(r, ClaimOn(signal), Clearing, Test("is not spent", func(c *Claim) bool { return !c.Spent }))
	When(r, HolderOf(c), RouteLocked, And(conds...))
	return c
}

func passingSignal(p *Passing) facts.Element { return p.Way.Signal }

var warrantRules = []Definition{
	warrant("warrantByConsent", "An aspect is in order if a consent covers it.", func(r *Rule, signal Var[facts.AnySignal]) {
		Exists(r, ConsentFor(signal), Relate("covers the aspect", signal, func(c *Consent, s facts.AnySignal) bool { return covers(c.Route.Route, s) }))
	}),

	warrant("warrantSubsidiary", "So is a subsidiary signal that was confirmed.", func(r *Rule, signal Var[facts.AnySignal]) {
		Exists(r, AsTrainSignal(signal), SubsidiaryAllowed,
			Test("shows the subsidiary signal", func(s facts.AnyTrainSignal) bool { return s.Aspect() == facts.Subsidiary }))
	}),

	warrant("warrantFollowed", "So is that of a followed route, if all that stands against it is unjudged or has an alarm of its own.", func(r *Rule, signal Var[facts.AnySignal]) {
		ExistsGroup(r, "such a route is to clear it", func(g *Rule) {
			c := stillToClear(g, signal, IsLenient, Relate("covers the aspect", signal, func(route *SetRoute, s facts.AnySignal) bool { return covers(route.Route, s) }))
			Not(g, Against(c), Intolerable)
		})
	}),

	warrant("warrantOnSight", "So is an aspect for driving on sight into an occupied track, where the primary is followed or the practice has calling-on.", func(r *Rule, signal Var[facts.AnySignal]) {
		Where(r, signal, Test("shows less than proceed", func(s facts.AnySignal) bool { return s.Aspect() != facts.Proceed }))
		c := When(r, ClaimOn(signal), Clearing)
		route := When(r, HolderOf(c), RouteLocked, Relate("runs on sight, and has no train behind the signal", c, func(s *SetRoute, c *Claim) bool {
			return (s.Followed && s.OnSight || s.Custom.CallingOn) && s.Head <= c.Ahead
		}))
		NotGroup(r, "something else objects", func(g *Rule) {
			o := When(g, Against(c), Intolerable)
			Not(g, ClaimOf(route), Relate2("is on the occupied track that it is for", o, route, func(c *Claim, o *Objection, s *SetRoute) bool {
				return c.Element == o.Element && o.Kind == KindNotFree && (c.GoalTrack || c.Role == facts.RoleOverlap || s.OnSight && c.Role == facts.RoleRoute)
			}))
		})
	}),

	warrant("warrantAnnouncing", "So is any aspect of a signal that only announces.", func(r *Rule, signal Var[facts.AnySignal]) {
		Exists(r, WorkingOf(signal), Test("only announces", func(w *Working) bool { return w.AnnouncesOnly }))
	}),

	warrant("warrantPassing", "So is one that the practice lets stay clear while a train passes.", func(r *Rule, signal Var[facts.AnySignal]) {
		Exists(r, Refers("is at the signal", passingSignal, signal))
	}),
}
