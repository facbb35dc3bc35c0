package rules

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// This file gives the attributes of the condition file their values. Each is the
// more restrictive of Tappet's own record and the primary's report.

func (s situation) with(attribute situation, holds bool) situation {
	if holds {
		return s | attribute
	}
	return s
}

// ownAttributes are those that an element has whatever is asked of it.
func ownAttributes(element facts.Element) situation {
	state := element.State()
	return situation(0).
		with(bhss, element.Node().MovableFrog).
		with(usp, state.SingleLock == facts.Locked).
		with(bsp, state.Interdiction == facts.Blocked).
		with(aufgefahren, state.Position == facts.Trailed).
		with(elV, state.Interlock == facts.Interlocked)
}

// zpzSituation describes an element that a route wants and the claims hold.
func zpzSituation(route *facts.Route, use facts.Use, claims []*claim) situation {
	state := use.Element.State()
	some := func(holds func(c *claim) bool) bool { return slices.ContainsFunc(claims, holds) }
	heldAs := func(role facts.Role) bool { return some(func(c *claim) bool { return c.Role == role }) }
	heldOnlyAs := func(role facts.Role, by func(other *facts.Route) bool) bool {
		return heldAs(role) && !some(func(c *claim) bool { return c.Role == role && !by(c.Route.Route) })
	}
	return ownAttributes(use.Element).
		with(solllage, liesAsNeeded(use, claims)).
		with(spitz, use.Facing).
		with(fwelB, heldAs(facts.RoleRoute) || state.Usage > facts.InOverlap).
		with(dwelB, heldAs(facts.RoleOverlap) || state.Usage == facts.InOverlap).
		with(flelB, heldAs(facts.RoleFlank) || state.Interlock == facts.Reserved && len(claims) == 0).
		with(elV, some(func(c *claim) bool { return c.Route.Locked && c.Position.IsEnd() })).
		with(elDurchfahrt, heldOnlyAs(facts.RoleRoute, func(exit *facts.Route) bool { return runsThrough(route, exit) })).
		with(dwDurchfahrt, heldOnlyAs(facts.RoleOverlap, func(entry *facts.Route) bool { return runsThrough(entry, route) }))
}

// liesAsNeeded is Solllage. A position that a route has reserved counts before the
// one that the point still has, and a signal lies at stop until a route clears it.
func liesAsNeeded(use facts.Use, claims []*claim) bool {
	if slices.ContainsFunc(claims, func(c *claim) bool { return opposed(c.Use, use) }) {
		return false
	}
	if use.Position.IsEnd() {
		return use.Element.State().Position == use.Position ||
			slices.ContainsFunc(claims, func(c *claim) bool { return c.Position == use.Position })
	}
	return !clearsSignal(use)
}

// umbpSituation describes a point that is to move to a position.
func umbpSituation(point facts.Moving, to facts.Position, sections []facts.Monitoring, claims []*claim) situation {
	return ownAttributes(point).
		with(solllage, point.Position() == to).
		with(frei, len(sections) > 0 && !slices.ContainsFunc(sections, func(s facts.Monitoring) bool { return s.FreeOccupied() != facts.Free })).
		with(elV, slices.ContainsFunc(claims, func(c *claim) bool { return c.Position == to.Opposite() || c.Position == to && c.Route.Locked })).
		with(elV, point.State().Interlock == facts.Reserved && len(claims) == 0)
}

// foulingSituation describes a point's fouling neighbour.
func foulingSituation(foul *fouling, section facts.Monitoring, protecting int) situation {
	return situation(0).
		with(freiGFM, section.FreeOccupied() == facts.Free).
		with(alleFLSchutzbieten, foul.AllCanProtect).
		with(eineFLSchutzeinnehmen, protecting > 0)
}

// opposed tells two uses of one element that cannot both be met.
func opposed(a, b facts.Use) bool {
	if a.Element.Node().Kind.IsSignal() {
		return a.Role != b.Role // one clears it, and it protects the other
	}
	return a.Position.IsEnd() && a.Position.Opposite() == b.Position
}

// clearsSignal tells the uses that get a consent: the start, even a virtual one, and each signal on the way.
func clearsSignal(use facts.Use) bool {
	return use.Role == facts.RoleRoute && (use.Step == 1 || use.Element.Node().Kind.IsSignal())
}

// runsThrough tells whether a train can take one route after the other without a stop (Durchfahrt).
func runsThrough(entry, exit *facts.Route) bool {
	return entry.Goal == exit.Start && !entry.Shunting && !exit.Shunting
}
