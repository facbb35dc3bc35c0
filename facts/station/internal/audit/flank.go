package audit

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/flank"
)

func (a routeAudit) flank() {
	route := a.course.Route
	if !a.draft.ListsFlank && !a.claims.SearchFlank && len(a.course.Flank()) == 0 {
		return
	}
	traced := flank.Trace(route)
	if a.claims.SearchFlank {
		traced = flank.Search(route)
	}
	needed := a.course.Whole().Positions()
	for _, p := range traced.Idle {
		at, setting := a.claims.FlankAt[p.By], facts.Setting{Node: p.By, Position: p.Position}
		switch {
		case !needed.Allow(setting) || slices.Contains(a.course.Cleared(), p.By):
			a.report(draft.Error, "ineffective-flank", at, "has %s as flank protection, which contradicts the route itself", describe(setting))
		case slices.ContainsFunc(a.course.Flank(), func(q facts.Protection) bool { return q.By == p.By && q.Position != p.Position }):
			a.report(draft.Error, "ineffective-flank", at, "needs %s both ways as flank protection", p.By.Name)
		case turnsTowards(setting, route):
			a.report(draft.Error, "ineffective-flank", at, "has %s as flank protection, which leads vehicles towards the route", describe(setting))
		default:
			a.report(draft.Warning, "ineffective-flank", at, "has %s as flank protection, which keeps no vehicle off it", describe(setting))
		}
	}
	for _, p := range traced.Short {
		a.report(draft.Warning, "ineffective-flank", a.claims.FlankAt[p.By], "has %s as flank protection, but leaves %s out of the space in between",
			describe(facts.Setting{Node: p.By, Position: p.Position}), nameList(p.Space))
	}
	a.flankGaps(traced.Gaps)
}

func (a routeAudit) flankGaps(gaps []flank.Gap) {
	route := a.course.Route
	reported := map[facts.Setting]bool{}
	for _, gap := range gaps {
		// Many railways give shunting routes and overlaps none, so they are held to it only if they have some.
		goesWithout := route.Shunting && len(a.course.Flank()) == 0 || gap.InOverlap && len(route.Overlap.Flank) == 0
		if reported[gap.Through] || goesWithout && !a.claims.SearchFlank {
			continue
		}
		reported[gap.Through] = true
		switch {
		case gap.Through.Node.Open:
			a.report(draft.Warning, "missing-flank", a.claims.At, "is open at %s to vehicles from the line at %s, and nothing in between can stop them", gap.For.Name, gap.Through.Node.Name)
		case gap.Through.Node == gap.For:
			a.report(draft.Warning, "missing-flank", a.claims.At, "is crossed at %s by a loop on which nothing can stop a vehicle", gap.For.Name)
		case gap.Through.Node.Kind == facts.KindPoint && len(gap.Through.Node.Sections) == 0:
			a.report(draft.Warning, "missing-flank", a.claims.At, "has no flank protection at %s; %s would give it, but has no detection and may be worked from elsewhere",
				gap.For.Name, describe(gap.Through))
		case gap.InOverlap:
			a.report(draft.Warning, "missing-flank", a.claims.At, "has no flank protection at %s in its overlap; %s would give it", gap.For.Name, describe(gap.Through))
		default:
			a.report(draft.Error, "missing-flank", a.claims.At, "has no flank protection at %s; %s would give it", gap.For.Name, describe(gap.Through))
		}
	}
}

// turnsTowards tells a point that would protect the route in its other position.
func turnsTowards(s facts.Setting, route *facts.Route) bool {
	found := flank.Search(route)
	return s.Position.IsEnd() && slices.ContainsFunc(slices.Concat(found.Route, found.Overlap), func(p facts.Protection) bool {
		return p.By == s.Node && p.Position == s.Position.Opposite()
	})
}

func describe(s facts.Setting) string {
	switch {
	case s.Position.IsEnd():
		return s.Node.Name + " lying " + s.Node.PositionWord(s.Position)
	case s.Node.Kind.IsSignal():
		return s.Node.Name + " at stop"
	}
	return s.Node.Name
}
