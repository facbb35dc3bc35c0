package routes

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// zpzSituation describes an element that a route wants and the claims hold.
func zpzSituation(q *Request, use facts.Use, claims []*Claim) Situation {
	route, state, own := q.Route, use.Element.State(), OwnAttributes(use.Element)
	if q.Trusting {
		state.Usage, state.Interlock, own = facts.Unused, facts.Released, own&^ELv
	}
	some := func(holds func(c *Claim) bool) bool { return slices.ContainsFunc(claims, holds) }
	heldAs := func(role facts.Role) bool { return some(func(c *Claim) bool { return c.Role == role }) }
	heldOnlyAs := func(role facts.Role, by func(other *facts.Route) bool) bool {
		return heldAs(role) && !some(func(c *Claim) bool { return c.Role == role && !by(c.Route.Route) })
	}
	return own.
		With(Solllage, liesAsNeeded(use, claims)).
		With(Spitz, use.Facing).
		With(FWELb, heldAs(facts.RoleRoute) || state.Usage > facts.InOverlap).
		With(DWELb, heldAs(facts.RoleOverlap) || state.Usage == facts.InOverlap).
		With(FLELb, heldAs(facts.RoleFlank) || state.Interlock == facts.Reserved && len(claims) == 0).
		With(ELv, some(func(c *Claim) bool { return c.Route.Locked && c.Position.IsEnd() })).
		With(ELDurchfahrt, heldOnlyAs(facts.RoleRoute, func(exit *facts.Route) bool { return RunsThrough(route, exit) })).
		With(DWDurchfahrt, heldOnlyAs(facts.RoleOverlap, func(entry *facts.Route) bool { return RunsThrough(entry, route) }))
}

// liesAsNeeded is Solllage. A position that a route has reserved counts before the
// one that the point still has, and a signal lies at stop until a route clears it.
func liesAsNeeded(use facts.Use, claims []*Claim) bool {
	if slices.ContainsFunc(claims, func(c *Claim) bool { return Opposed(c.Use, use) }) {
		return false
	}
	if use.Position.IsEnd() {
		return use.Element.State().Position == use.Position ||
			slices.ContainsFunc(claims, func(c *Claim) bool { return c.Position == use.Position })
	}
	return !ClearsSignal(use)
}
