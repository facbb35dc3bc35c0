package routes

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

var RouteStates = []string{StateReserved, StateLocked, StateEntered, StateArrived, StateCancelling}

// namedRoute matches the set route that a command means.
func namedRoute(command Var[*Request]) Cond[*SetRoute] {
	return Relate("is named by the command", command, func(s *SetRoute, q *Request) bool { return q.Names(s.Route) })
}

var RouteRules = []Definition{
	RuleIn(Deciding, "waiveTrailingPoint", "An overlap admitted over a point that another holds the other way leaves that point as it is.", func(r *Rule) {
		r.Salience(Early)
		admitted := When[*admission](r)
		token := When(r, Of[*facts.Token](admitted), TokenPositions,
			Test("is trailing in the overlap", func(t *facts.Token) bool { return t.Role == facts.RoleOverlap && !t.Facing }))
		Exists(r, onMarked(token), Relate("holds it the other way", token, func(c *Claim, t *facts.Token) bool { return Opposed(c.Use, t.Use) }))
		r.Then(func(f *Firing) { token.Modify(f).Position = facts.PositionUndefined })
	}),

	RuleIn(Deciding, "reserve", "An admitted route reserves every element in its role, all in one firing.", func(r *Rule) {
		command := When(r, Asks(messages.Verb_VERB_ROUTE))
		admitted := When(r, Of[*admission](command))
		tokens := Collect(r, Of[*facts.Token](command))
		r.Then(func(f *Firing) {
			q := command.Modify(f)
			q.Verdict = Accepted
			route := &SetRoute{Route: q.Route, Command: q.Ticket, Sections: admitted.Get(f).Sections, Approach: approachTo(DeskOf(f).Plant, q.Route)}
			f.Insert(route)
			for _, token := range InRunningOrder(tokens.Get(f)) {
				f.Insert(&Claim{Route: route, Use: token.Use})
			}
		})
	}),

	RuleIn(Progressing, "lockRoute", "A route locks when every point is detected in position.", func(r *Rule) {
		route := When(r, Reserving)
		ForAllGroup(r, "every point lies right", func(each, must *Rule) {
			c := When(each, ClaimOf(route), Positioned)
			When(must, ClaimedBy[facts.Moving](c), Relate("lies as claimed", c, func(p facts.Moving, c *Claim) bool { return p.Position() == c.Position }))
		})
		r.Then(func(f *Firing) { route.Modify(f).Locked = true })
	}),

	RuleIn(Updating, "dropClaim", "The claims of a released route go.", func(r *Rule) {
		c := When[*Claim](r)
		Not(r, HolderOf(c))
		r.Then(func(f *Firing) { c.Retract(f) })
	}),
}

func approachTo(p *Plant, route *facts.Route) facts.Element {
	if sections := route.Approach(); len(sections) > 0 {
		return p.Of(sections[0])
	}
	return nil
}
