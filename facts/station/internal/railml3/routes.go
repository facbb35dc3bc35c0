package railml3

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/internal/walk"
)

// What it costs a route's way to depart from what the file says. The audit reports each departure.
const (
	passedSignal    = 100
	unlistedSection = 1000
	wrongPosition   = 10 * layout.FromBehind
)

func (r *reader) readRoutes() error {
	declared := r.all("route")
	if len(declared) > draft.MaxRoutes {
		return declared[draft.MaxRoutes].At().Errorf("more than the limit of %d routes", draft.MaxRoutes)
	}
	overlaps, routes := r.overlapsByRoute(), map[*element]*facts.Route{}
	for _, e := range declared {
		route := &facts.Route{Name: r.label(e), SourceID: e.Attr("id"), Shunting: r.isShunting(e)}
		claims := &draft.Claims{At: e.At(), FlankAt: map[*facts.Node]draft.Location{}}
		if err := r.readRoute(e, route, claims, overlaps[e]); err != nil {
			r.draft.Report(draft.Error, draft.BrokenRoute, e.At(), []string{route.Name}, "route %s %v", route.Name, err)
			r.draft.Mark(r.nodes[r.target(e.Child("routeEntry"))], r.nodes[r.target(e.Child("routeExit"))])
			continue
		}
		*r.draft.AddRoute(route, e.At()) = *claims
		routes[e] = route
	}
	r.readAspects(routes)
	r.draft.ListsConflicts = len(r.all("conflictingRoutes")) > 0
	for _, conflict := range r.all("conflictingRoute") {
		for _, reference := range conflict.All("conflictsWithRoute") {
			one, other := r.follow(conflict.Child("refersToRoute")), r.follow(reference)
			if !one.Is("route") || !other.Is("route") {
				r.draft.Report(draft.Error, "unknown-route", reference.At(), nil, "a conflict names %s and %s, which are not both routes of the file",
					conflict.Child("refersToRoute").Attr("ref"), reference.Attr("ref"))
			} else if claims := r.draft.Claims[routes[one]]; claims != nil && routes[other] != nil {
				claims.Conflicts = append(claims.Conflicts, draft.ListedRoute{Route: routes[other], At: reference.At()})
			}
		}
	}
	return nil
}

func (r *reader) isShunting(route *element) bool {
	types := route.All("handlesRouteType")
	return len(types) > 0 && !slices.ContainsFunc(types, func(reference *element) bool {
		return r.follow(reference).Keyword("genericRouteType") != "shunting"
	})
}

func (r *reader) readRoute(e *element, route *facts.Route, claims *draft.Claims, overlaps []*element) error {
	start, goal := r.layout.StartAt(r.nodes[r.target(e.Child("routeEntry"))]), r.nodes[r.target(e.Child("routeExit"))]
	switch {
	case start == nil || start.Beyond(facts.Back).Node == nil:
		return fmt.Errorf("has the routeEntry %q, which is no signal of the station", e.Child("routeEntry", "refersTo").Attr("ref"))
	case goal == nil:
		return fmt.Errorf("has the routeExit %q, which is no signal or track end of the station", e.Child("routeExit", "refersTo").Attr("ref"))
	}
	listed, err := r.listedSettings(slices.Concat(e.All("facingSwitchInPosition"), e.All("trailingSwitchInPosition")))
	if err != nil {
		return err
	}
	required, err := r.requirements(e, route)
	if err != nil {
		return err
	}
	claims.Sections = r.listedSections(e, route)
	way, arrival := layout.Way(start.Beyond(facts.Back), goal, costOf(slices.Concat(listed, required.settings), claims.Sections))
	if arrival.Node == nil {
		return fmt.Errorf("has no way from %s to %s", start.Name, goal.Name)
	}
	if claims.Sections != nil { // a route may list a section in which it runs over only the stub at a signal
		claims.Sections = slices.DeleteFunc(claims.Sections, func(l draft.Listed) bool {
			return r.layout.RunsOverStubOf(way, l.Node) && !slices.Contains(way.Sections(), l.Node)
		})
	}
	route.Start, route.Goal, route.Decisions = start, r.layout.GoalAt(arrival), way.Settings()
	if route.Goal != goal && goal.Kind.IsSignal() {
		r.draft.Guessed(draft.Warning, "virtual goals, for routes that end at the back of a signal", e.At())
	}
	r.checkFacing(route, way, slices.Concat(listed, required.settings), e.At())
	if err := r.attachOverlap(route, claims, overlaps); err != nil {
		return err
	}
	r.protect(route, claims, way, slices.Concat(listed, required.settings), required)
	return nil
}

// listedSettings reads pairs of a switch or derailer and its position.
func (r *reader) listedSettings(pairs []*element) ([]draft.Listed, error) {
	var listed []draft.Listed
	for _, pair := range pairs {
		setting := r.setting(pair)
		if setting.Node == nil || !setting.Node.Kind.Moves() {
			reference := cmp.Or(pair.Child("refersToSwitch"), pair.Child("refersToDerailer"))
			return nil, fmt.Errorf("needs a position of %q, which is no switch or derailer of the station", reference.Attr("ref"))
		}
		listed = append(listed, draft.Listed{Node: setting.Node, Position: setting.Position, At: pair.At()})
	}
	return listed, nil
}

// listedSections reads the hasTvdSection of a route or an overlap.
func (r *reader) listedSections(e *element, route *facts.Route) []draft.Listed {
	var listed []draft.Listed
	for _, reference := range e.All("hasTvdSection") {
		switch section := r.node(reference); {
		case !r.detected:
			r.draft.Skipped(draft.Info, "references from routes to detection sections that are not used", reference.At())
		case section == nil || section.Kind != facts.KindSection || !r.layout.Uses(section):
			r.draft.Report(draft.Error, "wrong-section", reference.At(), []string{route.Name},
				"route %s lists %q, which is no section of the station", route.Name, reference.Attr("ref"))
		default:
			listed = append(listed, draft.Listed{Node: section, At: reference.At()})
		}
	}
	return listed
}

// hasSides tells whether left and right, as a file lists them, mean Left and Right.
// For a slip with one drive they do not, and the goal decides.
func hasSides(node *facts.Node) bool {
	return node.Kind == facts.KindPoint || node.Kind == facts.KindDerailer
}

func find(list []draft.Listed, node *facts.Node) (draft.Listed, bool) {
	if i := slices.IndexFunc(list, func(l draft.Listed) bool { return l.Node == node }); i >= 0 {
		return list[i], true
	}
	return draft.Listed{}, false
}

func costOf(settings, sections []draft.Listed) func(walk.Step) int {
	return func(step walk.Step) int {
		cost := 1
		if listed, ok := find(settings, step.Node); ok && hasSides(step.Node) && listed.Position == step.Position.Opposite() {
			cost += wrongPosition
		}
		if step.In == facts.Front {
			cost += passedSignal
		}
		for _, section := range step.Node.Sections {
			if _, ok := find(sections, section); !ok && sections != nil {
				cost += unlistedSection
			}
		}
		return cost
	}
}

// checkFacing reports the facing points that have no position. A file need not list the trailing ones.
func (r *reader) checkFacing(route *facts.Route, way walk.Path, settings []draft.Listed, at draft.Location) {
	for _, step := range way {
		if _, listed := find(settings, step.Node); step.Facing() && !listed {
			r.draft.Report(draft.Error, "missing-position", at, []string{route.Name},
				"route %s needs %s %s, but does not list it", route.Name, step.Node.Name, step.Position)
		}
	}
}
