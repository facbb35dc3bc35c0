package routes

import (
	"slices"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// States lists the states of a route.
var States = []string{StateReserved, StateLocked, StateEntered, StateArrived, StateCancelling}

// namedRoute matches the set route that a command means.
func namedRoute(command Var[*Request]) Cond[*SetRoute] {
	return Relate("is named by the command", command, func(s *SetRoute, q *Request) bool { return q.Names(s.Route) && !s.Superseded })
}

// replaces tells whether a request takes the place of a route that no train has entered.
func replaces(q *Request, s *SetRoute) bool {
	same, foreign := sameWay(q.Route, s.Route), s.Holder != ByTappet || s.Followed
	switch {
	case !s.Untouched():
		return false
	case q.Followed:
		return same || foreign && !s.Cancelling && slices.Contains(q.Passes, s.Route.Start)
	case s.Holder == ByPrimary:
		return same && q.Holder == ByPrimary
	}
	return same && (foreign || s.Renewable && !s.Cancelling && (s.Custom.Standing || s.Entered))
}

func sameWay(a, b *facts.Route) bool {
	return a == b || a.Name == b.Name && a.Start == b.Start && a.Goal == b.Goal && slices.Equal(a.Decisions, b.Decisions)
}

// holding is what a rule has to hand when it puts a route on the record.
type holding struct {
	command Var[*Request]
	tokens  Var[[]*facts.Token]
	earlier Var[[]*SetRoute]
}

func toHold(r *Rule, command Var[*Request]) holding {
	return holding{command, Collect(r, Of[*facts.Token](command)),
		Collect(r, Relate("is replaced, or is the same route", command, func(s *SetRoute, q *Request) bool { return replaces(q, s) || sameWay(q.Route, s.Route) }))}
}

// hold puts the route on the record, with a claim for each token.
func (h holding) hold(f *Firing, by Holder) *SetRoute {
	route, _ := h.holdWithClaims(f, by)
	return route
}

func (h holding) holdWithClaims(f *Firing, by Holder) (_ *SetRoute, claims []*Claim) {
	d, q, tokens := DeskOf(f), h.command.Get(f), InRunningOrder(h.tokens.Get(f))
	lie := lieOf(d.Plant, q.Route)
	route := &SetRoute{Route: q.Route, Command: q.Ticket, Approach: approachTo(d.Plant, q.Route), Goal: d.Of(q.Route.Goal),
		Custom: d.Customs.CustomOf(q.Route), RunsOut: lie.runsOut,
		Holder: by, Followed: q.Followed, Lenient: q.Lenient || d.Customs.Follow, OnSight: q.OnSight, Locked: q.Followed, Rests: q.Rests}
	f.Insert(route)
	lastPoint := -1
	for _, token := range tokens {
		if token.Role == facts.RoleRoute && token.Element.Node().Kind.Moves() {
			lastPoint = token.Stage
		}
	}
	for _, token := range tokens {
		c, node := &Claim{Route: route, Use: token.Use}, token.Element.Node()
		c.Awaited = c.Position.IsEnd() && token.Element.State().Position != c.Position
		if c.Role == facts.RoleOverlap && !c.Position.IsEnd() {
			c.Waived = lie.overlap[node]
		}
		if c.Role == facts.RoleRoute && node.Kind == facts.KindSection {
			route.Sections++
			route.Renewable = route.Renewable || route.Custom.Standing || c.Stage == 0 && d.Customs.Bobs[node] > 0
			c.GoalTrack, c.Course = c.Stage > lastPoint, lie.courses[node]
		}
		f.Insert(c)
		claims = append(claims, c)
	}
	for _, old := range h.earlier.Get(f) {
		succeed(f, q, route, old)
	}
	return route, claims
}

// succeed lets a route take over from one before it. What a driver may have seen of that still counts.
func succeed(f *Firing, q *Request, route, old *SetRoute) {
	if !replaces(q, old) {
		f.Modify(old)
		old.Superseded = true
		return
	}
	route.Cleared, route.Shown = route.Cleared || old.Cleared, route.Shown || old.Shown
	if old.Holder == ByOperator && (old.Approach == nil || old.Approach.State().Occupancy != facts.Free) {
		route.Locked, route.OnSight = true, true
	}
	f.Retract(old)
}

var routeRules = []Definition{
	RuleIn(Deciding, "waiveTrailingPoint", "An overlap admitted over a point that another holds the other way leaves that point as it is.", func(r *Rule) {
		r.Salience(Early)
		admitted := When[*admission](r)
		token := When(r, Of[*facts.Token](admitted), TokenPositions,
			Test("is trailing in the overlap", func(t *facts.Token) bool { return t.Role == facts.RoleOverlap && !t.Facing }))
		Exists(r, onMarked(token), Relate("holds it the other way", token, func(c *Claim, t *facts.Token) bool { return Opposed(c.Use, t.Use) }))
		r.Then(func(f *Firing) { token.Modify(f).Position = facts.PositionUndefined })
	}),

	RuleIn(Progressing, "endWaiver", "When no other route holds that point the other way, the overlap needs it after all, unless a driver has seen the signal clear.", func(r *Rule) {
		r.Salience(Early)
		c := When(r, Test("has waived a position", func(c *Claim) bool { return c.Waived.IsEnd() }))
		route := When(r, HolderOf(c), Test("may still move its points", func(s *SetRoute) bool { return !s.Shown && !s.Entered && !s.OnSight && !s.Followed && s.Barred == "" }))
		Not(r, PrimarySupervised) // an interlocking keeps its waiver, and its locks are compared
		Not(r, ClaimAt("is on the point", c, ClaimedElement), Relate("holds it the other way", c, func(other, c *Claim) bool { return other.Position == c.Waived.Opposite() }))
		r.Then(func(f *Firing) {
			needed := c.Modify(f)
			needed.Position, needed.Waived = needed.Waived, facts.PositionUndefined
			route.Modify(f).Locked = false
		})
	}),

	RuleIn(Deciding, "reserve", "An admitted route reserves every element in its role, all in one firing.", func(r *Rule) {
		command := When(r, asksRoute)
		When(r, Of[*admission](command))
		h := toHold(r, command)
		r.Then(func(f *Firing) {
			command.Modify(f).Verdict = Accepted
			lookAgain(f, command.Get(f), h.hold(f, ByTappet))
		})
	}),

	RuleIn(Progressing, "lockRoute", "A route locks when every point is detected in position.", func(r *Rule) {
		route := When(r, Test("is reserved", func(s *SetRoute) bool { return !s.Locked && (s.Barred == "" || s.Holder == ByPrimary && !s.Cancelling) }))
		ForAllGroup(r, "every point lies right", func(each, must *Rule) { liesAsClaimed(must, When(each, ClaimOf(route), Positioned)) })
		NotGroup(r, "one may be on its way to the other position", func(g *Rule) {
			doubted := When(g, Test("may be moving", func(u *Unsettled) bool { return u.MayRun }))
			When(g, ClaimAt("is on the point", doubted, UnsettledPoint), ClaimOf(route),
				Relate("needs it where it was", doubted, func(c *Claim, u *Unsettled) bool { return c.Position == u.Position.Opposite() }))
		})
		r.Then(func(f *Firing) { route.Modify(f).Locked = true })
	}),

	RuleIn(Progressing, "seePointArrive", "A point that is detected in position must stay there.", func(r *Rule) {
		c := When(r, Test("awaits its point", func(c *Claim) bool { return c.Awaited }))
		liesAsClaimed(r, c)
		r.Then(func(f *Firing) { c.Modify(f).Awaited = false })
	}),

	RuleIn(Tidying, "takeNameBack", "When the later setting of a route has gone, commands mean the one before it again.", func(r *Rule) {
		r.Salience(Last) // after the command that released the later one
		route := When(r, Test("has been set again", func(s *SetRoute) bool { return s.Superseded }))
		Not(r, Relate("is a later setting of it", route, func(other, s *SetRoute) bool {
			return sameWay(other.Route, s.Route) && (!other.Superseded || other.Command > s.Command)
		}))
		r.Then(func(f *Firing) { route.Modify(f).Superseded = false })
	}),

	RuleIn(Updating, "dropClaim", "The claims of a released route go.", func(r *Rule) {
		c := When[*Claim](r)
		Not(r, HolderOf(c))
		r.Then(func(f *Firing) { c.Retract(f) })
	}),
}

func liesAsClaimed(r *Rule, c Var[*Claim]) {
	When(r, ClaimedBy[facts.Moving](c), Relate("lies as claimed", c, func(p facts.Moving, c *Claim) bool { return p.Position() == c.Position }))
}
