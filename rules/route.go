package rules

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// setRoute is Tappet's own record of a route, from its admission to its release.
type setRoute struct {
	Route    *facts.Route
	Command  facts.Ticket  // that set it
	Sections int           // how many it has
	Approach facts.Element // the section just in front of the start; nil if there is none

	Locked  bool
	Entered bool
	Moved   bool // the train has been seen beyond the first section
	// Released counts the stages that are released. Arrival takes it to facts.StageOverlap.
	Released        int
	OverlapReleased bool
	OverlapAt       time.Time // when the overlap may go

	Barred     string // why it gets no consent any more
	Cancelling bool
	ReleaseAt  time.Time // while it is cancelling
}

// The states of a route, as View and Stats name them.
const (
	stateReserved   = "reserved"
	stateLocked     = "locked"
	stateEntered    = "entered"
	stateArrived    = "arrived"
	stateCancelling = "cancelling"
)

var routeStates = []string{stateReserved, stateLocked, stateEntered, stateArrived, stateCancelling}

func (s *setRoute) arrived() bool { return s.Released >= facts.StageOverlap }

func (s *setRoute) state() string {
	switch {
	case s.Cancelling:
		return stateCancelling
	case s.arrived():
		return stateArrived
	case s.Entered:
		return stateEntered
	case s.Locked:
		return stateLocked
	}
	return stateReserved
}

func (s *setRoute) interlock() facts.Interlock {
	if s.Locked {
		return facts.Interlocked
	}
	return facts.Reserved
}

func (s *setRoute) String() string { return "route " + s.Route.Name + " " + s.state() }

// claim is a set route's hold on one element or section.
type claim struct {
	Route *setRoute
	facts.Use

	// For a section of the route.
	Progress  progress
	StandsAt  time.Time // when a train that stays in it has surely stopped
	Straddled bool      // the train was seen in the approach at the same time

	Spent bool // a signal that gets no consent again
}

func (c *claim) String() string {
	return "held as " + c.Role.String() + " for " + c.Route.Route.Name
}

// obstructs tells whether the claim is in the way of a train that would use its element.
func (c *claim) obstructs(route *facts.Route, use facts.Use) bool {
	return opposed(c.Use, use) || c.Role == facts.RoleRoute || c.Role == facts.RoleOverlap && !runsThrough(c.Route.Route, route)
}

var (
	holding    = Test("holds its element", func(c *claim) bool { return c.Role != facts.RoleFlankSpace })
	positioned = Test("needs a position", func(c *claim) bool { return c.Position.IsEnd() })
	clearing   = Test("is on a signal to clear", func(c *claim) bool { return clearsSignal(c.Use) })

	routeLocked = Test("is locked", func(s *setRoute) bool { return s.Locked })
	reserving   = Test("is reserved", func(s *setRoute) bool { return !s.Locked && s.Barred == "" })
)

// namedRoute matches the set route that a command means.
func namedRoute(command Var[*request]) Cond[*setRoute] {
	return Relate("is named by the command", command, func(s *setRoute, q *request) bool { return q.names(s.Route) })
}

var routeRules = []Definition{
	rule(deciding, "waiveTrailingPoint", "An overlap admitted over a point that another holds the other way leaves that point as it is.", func(r *Rule) {
		r.Salience(early)
		admitted := When[*admission](r)
		token := When(r, of[*facts.Token](admitted), tokenPositions,
			Test("is trailing in the overlap", func(t *facts.Token) bool { return t.Role == facts.RoleOverlap && !t.Facing }))
		Exists(r, onMarked(token), Relate("holds it the other way", token, func(c *claim, t *facts.Token) bool { return opposed(c.Use, t.Use) }))
		r.Then(func(f *Firing) { token.Modify(f).Position = facts.PositionUndefined })
	}),

	rule(deciding, "reserve", "An admitted route reserves every element in its role, all in one firing.", func(r *Rule) {
		command := When(r, asks(messages.Verb_VERB_ROUTE))
		admitted := When(r, of[*admission](command))
		tokens := Collect(r, of[*facts.Token](command))
		r.Then(func(f *Firing) {
			q := command.Modify(f)
			q.Verdict = accepted
			route := &setRoute{Route: q.Route, Command: q.Ticket, Sections: admitted.Get(f).Sections, Approach: deskOf(f).approachTo(q.Route)}
			f.Insert(route)
			for _, token := range inRunningOrder(tokens.Get(f)) {
				f.Insert(&claim{Route: route, Use: token.Use})
			}
		})
	}),

	rule(progressing, "lockRoute", "A route locks when every point is detected in position.", func(r *Rule) {
		route := When(r, reserving)
		ForAllGroup(r, "every point lies right", func(each, must *Rule) {
			c := When(each, claimOf(route), positioned)
			When(must, claimedBy[facts.Moving](c), Relate("lies as claimed", c, func(p facts.Moving, c *claim) bool { return p.Position() == c.Position }))
		})
		r.Then(func(f *Firing) { route.Modify(f).Locked = true })
	}),

	rule(updating, "dropClaim", "The claims of a released route go.", func(r *Rule) {
		c := When[*claim](r)
		Not(r, holderOf(c))
		r.Then(func(f *Firing) { c.Retract(f) })
	}),
}

func (p *plant) approachTo(route *facts.Route) facts.Element {
	if sections := route.Approach(); len(sections) > 0 {
		return p.of(sections[0])
	}
	return nil
}
