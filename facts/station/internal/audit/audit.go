// Package audit holds what a file declares against what its topology implies.
package audit

import (
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/conflict"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/walk"
)

// Run adds its findings to a finished draft.
func Run(d *draft.Draft) {
	courses := make([]walk.Course, len(d.Station.Routes))
	for i, route := range d.Station.Routes {
		courses[i], _ = walk.CourseOf(route) // finishing left out those that fail
		a := routeAudit{d, courses[i], d.Claims[route]}
		a.wrongTurn()
		a.sections()
		a.elements()
		a.points()
		a.flank()
		a.equipment()
	}
	for _, route := range d.LeftOut {
		if route.Start != nil {
			soFar, _ := walk.Route(route) // finishing has reported the error
			routeAudit{d, walk.Course{Route: route, Path: soFar}, d.Claims[route]}.wrongTurn()
		}
	}
	conflicts(d, courses)
	topology(d, courses)
	blindGoals(d, courses)
	idleBlocks(d)
	markRest(d)
}

func conflicts(d *draft.Draft, courses []walk.Course) {
	routes := d.Station.Routes
	type pair struct{ lister, listed *facts.Route }
	lists := map[pair]bool{}
	for _, route := range routes {
		for _, listed := range d.Claims[route].Conflicts {
			lists[pair{route, listed.Route}] = true
			lists[pair{listed.Route, route}] = lists[pair{listed.Route, route}] || listed.Intended
		}
	}
	if len(lists) == 0 && !d.ListsConflicts {
		return
	}
	number := map[*facts.Route]int{}
	for i, route := range routes {
		number[route] = i
	}
	index := conflict.NewIndex(courses)
	for i, route := range routes {
		explained := map[*facts.Route]bool{route: true}
		for _, meeting := range index.Meetings(i) {
			other := routes[meeting.Other]
			explained[other] = true
			if d.ListsConflicts && meeting.Mutual && i < meeting.Other {
				missingConflict(d, route, other, lists[pair{route, other}], lists[pair{other, route}], meeting)
			}
		}
		for _, listed := range d.Claims[route].Conflicts {
			j, kept := number[listed.Route]
			if !kept || listed.Intended || explained[listed.Route] || j < i && lists[pair{listed.Route, route}] {
				continue
			}
			explained[listed.Route] = true
			d.Report(draft.Warning, "needless-conflict", listed.At, []string{route.Name, listed.Route.Name},
				"route %s lists %s as conflicting, but nothing in the topology keeps them apart", route.Name, listed.Route.Name)
		}
	}
}

func missingConflict(d *draft.Draft, a, b *facts.Route, aLists, bLists bool, meeting conflict.Meeting) {
	lacking, hole := a, "neither lists the other"
	switch {
	case aLists && bLists:
		return
	case aLists:
		lacking, hole = b, b.Name+" does not list "+a.Name
	case bLists:
		hole = a.Name + " does not list " + b.Name
	}
	d.Report(draft.Error, "missing-conflict", d.Claims[lacking].At, []string{a.Name, b.Name},
		"routes %s and %s %s, but %s as conflicting", a.Name, b.Name, meeting.Cause(), hole)
}
