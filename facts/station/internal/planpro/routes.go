package planpro

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/layout"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
	"github.com/tappet-rail/tappet/internal/walk"
)

// plannedRoute is a route with its references resolved; those that dangle are nil.
type plannedRoute struct {
	route, path, start, goal *object
	shunting, detour         bool
}

// plannedRoutes lists the Fstr_Zug_Rangier. Small exports have only paths, and those are train routes.
func (r *reader) plannedRoutes() []plannedRoute {
	routes := r.all("Fstr_Zug_Rangier")
	overlaps, users := r.referring("Fstr_DWeg", "ID_Fstr_Fahrweg", "Fstr_Fahrweg"), r.referring("Fstr_Zug_Rangier", "ID_Fstr_Fahrweg", "Fstr_Fahrweg")
	bare := slices.DeleteFunc(slices.Clone(r.all("Fstr_Fahrweg")), func(path *object) bool { return overlaps[path] != nil || users[path] != nil })
	if len(routes) == 0 {
		routes, bare = bare, nil
	}
	for _, path := range bare {
		start, goal := r.follow(path.Child("ID_Start"), "Signal"), r.follow(path.Child("ID_Ziel"), "Signal", "Markanter_Punkt")
		r.draft.Report(draft.Warning, "path-without-route", path.At(), nil,
			"the path %s-%s has no route (Fstr_Zug_Rangier), so it cannot be set", label(start, "start"), label(goal, "goal"))
		r.draft.Skipped(draft.Warning, "paths that no route or overlap uses (Fstr_Fahrweg)", path.At())
	}
	var planned []plannedRoute
	for _, o := range routes {
		path := r.follow(o.Child("ID_Fstr_Fahrweg"), "Fstr_Fahrweg")
		if o.Is("Fstr_Fahrweg") {
			path = o
			r.draft.Guessed(draft.Info, "train routes, from bare paths (Fstr_Fahrweg)", o.At())
		}
		art := cmp.Or(keyword(o, "Fstr_Art"), keyword(o, "Fstr_Zug_Art"), keyword(o, "Fstr_Rangier_Art"), keyword(o, "Fstr_Mittel_Art"))
		planned = append(planned, plannedRoute{
			route: o, path: path,
			start:    r.located(path.Child("ID_Start")),
			goal:     r.located(path.Child("ID_Ziel")),
			shunting: strings.HasPrefix(art, "r") || art == "" && o.Child("Fstr_Rangier") != nil,
			detour:   strings.Contains(art, "u"),
		})
	}
	return planned
}

// located resolves the start or goal of a path to the object that stands there.
func (r *reader) located(reference *xmltree.Element) *object {
	kinds := []string{"Signal", "Gleis_Abschluss", "FMA_Komponente", "Sonstiger_Punkt"}
	if marker := r.follow(reference, "Markanter_Punkt"); marker != nil {
		place := r.follow(marker.Child("ID_Markante_Stelle"), kinds...)
		if place != nil && !place.Is("Gleis_Abschluss") && signalKind(place) == 0 {
			r.markerNames[place] = nameOf(marker)
		}
		return place
	}
	return r.follow(reference, kinds...)
}

func (r *reader) readRoutes(planned []plannedRoute) error {
	if len(planned) > draft.MaxRoutes {
		return planned[draft.MaxRoutes].route.At().Errorf("more than the limit of %d routes", draft.MaxRoutes)
	}
	flanks, overlaps := r.newFlankPlan(), r.newOverlapPlan()
	vias := r.referring("Fstr_Umfahrpunkt", "ID_Fstr_Fahrweg", "Fstr_Fahrweg")
	dependencies, routes := r.referring("Fstr_Abhaengigkeit", "ID_Fstr_Fahrweg", "Fstr_Fahrweg"), map[*object]*facts.Route{}
	for _, p := range regularFirst(planned) {
		route := &facts.Route{Name: r.routeName(p, vias[p.path]), SourceID: idOf(p.route), Shunting: p.shunting}
		way, fault := r.trace(p, route)
		if fault == "" {
			fault = cmp.Or(overlaps.attach(p, route), r.readDependencies(p, route, way, dependencies[p.path]))
		}
		if fault != "" {
			r.draft.Report(draft.Error, draft.BrokenRoute, p.route.At(), []string{route.Name}, "route %s: %s", route.Name, fault)
			r.draft.Mark(r.node(p.start), r.node(p.goal))
			continue
		}
		claims := r.draft.AddRoute(route, p.route.At())
		flanks.protect(p, route, claims, way, overlaps.lockedSteps(route))
		r.readSpeeds(p, route, way)
		r.noteRouteConditions(p.route)
		routes[p.route] = route
	}
	r.readExclusions(routes, flanks.goalBars)
	flanks.noteUnused()
	return nil
}

// trace follows a path's stored edges. It fills the route, or says why it cannot.
func (r *reader) trace(p plannedRoute, route *facts.Route) (way walk.Path, fault string) {
	start, goal := r.node(p.start), r.node(p.goal)
	switch {
	case p.path == nil:
		return nil, "it refers to no path (Fstr_Fahrweg)"
	case start == nil || start.Kind == facts.KindTrackEnd:
		return nil, "its path's ID_Start is no signal"
	case goal == nil:
		return nil, "its path's ID_Ziel is nothing that stands on a track"
	}
	area, _ := r.areaOf(p.path)
	stored := map[*layout.Edge]bool{}
	for _, part := range area {
		stored[r.edges[part.edge]] = true
	}
	way, arrival := layout.Way(start.Beyond(facts.Back), goal, func(step walk.Step) int {
		if piece, isTrack := r.layout.Piece(step.Node); isTrack && !stored[piece.Edge] {
			return layout.Barred
		}
		return 1
	})
	if arrival.Node == nil {
		return nil, "its stored edges do not lead from " + start.Name + " to " + goal.Name
	}
	route.Start, route.Goal, route.Decisions = start, r.layout.GoalAt(arrival), way.Settings()
	r.checkExtent(p, route, way, area)
	if route.Goal != goal {
		r.draft.Guessed(draft.Info, "virtual goals, for routes that end at the back of a signal", p.route.At())
	}
	return way, ""
}

// checkExtent holds a path's area against the way between its signals, which is what counts.
func (r *reader) checkExtent(p plannedRoute, route *facts.Route, way walk.Path, area []stretch) {
	report := func(format string, args ...any) {
		r.draft.Report(draft.Warning, "wrong-extent", p.path.At(), []string{route.Name}, "route %s "+format, append([]any{route.Name}, args...)...)
	}
	used := map[*layout.Edge]bool{}
	var missed []string
	for _, step := range way {
		piece, isTrack := r.layout.Piece(step.Node)
		if !isTrack {
			continue
		}
		used[piece.Edge] = true
		middle := (piece.From + piece.To) / 2
		holds := func(part stretch) bool {
			return r.edges[part.edge] == piece.Edge && part.From <= middle && middle <= part.To
		}
		if len(step.Node.Sections) > 0 && !slices.ContainsFunc(area, holds) {
			missed = append(missed, step.Node.Sections[0].Name)
		}
	}
	if missed != nil {
		report("runs over track in %s that its stored area leaves out", strings.Join(slices.Compact(missed), ", "))
	}
	for _, part := range area {
		if !used[r.edges[part.edge]] && r.insideOf[part.edge] == nil && part.To-part.From > layout.Tolerance {
			report("does not run over its stored edge %s", idOf(part.edge))
		}
	}
}

// routeName is what the operator types. Where the file lacks that, it is made the same way.
func (r *reader) routeName(p plannedRoute, vias []*object) string {
	if typed := value(p.route.Find("Fstr_Bedienstring")); typed != "" {
		return typed
	}
	separator := "."
	if p.shunting {
		separator = "-"
	}
	name := r.endName(p.start) + separator
	for _, via := range vias {
		if element := r.follow(via.Child("ID_Umfahrpunkt"), "W_Kr_Gsp_Element", "Gleis_Abschnitt"); element != nil && p.detour {
			name += label(element, "via") + separator
		}
	}
	name += r.endName(p.goal)
	if !prefersOverlap(p.route) {
		name += value(r.follow(p.route.Find("ID_Fstr_DWeg"), "Fstr_DWeg").Find("Bezeichnung_Fstr_DWeg"))
	}
	return name
}

func (r *reader) endName(o *object) string {
	if node := r.node(o); node != nil {
		return node.Name
	}
	return "?"
}

func prefersOverlap(route *object) bool {
	preferred := keyword(route, "DWeg_Vorzug")
	return preferred == "" || xmltree.IsTrue(preferred)
}

// regularFirst keeps the file's order, except that routes with one start and goal
// swap places: train routes before shunting routes, and of each the regular one first.
func regularFirst(planned []plannedRoute) []plannedRoute {
	rank := func(p plannedRoute) int {
		sum := 0
		for _, later := range []bool{p.shunting, p.detour, !prefersOverlap(p.route)} {
			if sum *= 2; later {
				sum++
			}
		}
		return sum
	}
	groups := map[[2]*object][]plannedRoute{}
	for _, p := range planned {
		groups[[2]*object{p.start, p.goal}] = append(groups[[2]*object{p.start, p.goal}], p)
	}
	for _, group := range groups {
		slices.SortStableFunc(group, func(a, b plannedRoute) int { return rank(a) - rank(b) })
	}
	ordered := make([]plannedRoute, len(planned))
	for i, p := range planned {
		key := [2]*object{p.start, p.goal}
		ordered[i], groups[key] = groups[key][0], groups[key][1:]
	}
	return ordered
}

func (r *reader) noteRouteConditions(route *object) {
	if exclusion := keyword(route, "Rangier_Gegenfahrtausschluss"); exclusion == "inselgleis_frei" {
		r.draft.Skipped(draft.Warning, "conditions on a track between two signals (Rangier_Gegenfahrtausschluss)", route.At())
	}
	if route.Find("ID_FMA_Anlage_Rangier_Frei") != nil {
		r.draft.Skipped(draft.Warning, "lists of sections that a shunting route needs free; all of its own are (ID_FMA_Anlage_Rangier_Frei)", route.At())
	}
}
