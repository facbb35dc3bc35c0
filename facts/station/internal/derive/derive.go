// Package derive finds a station's train routes from its topology.
package derive

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

// stepsPerRoute bounds the search, which can take exponential time and find nothing.
const stepsPerRoute = 500

type deriver struct {
	overlapLength float64
	maxRoutes     int
	routes, steps int

	start     *facts.Node
	path      walk.Path
	used      map[facts.Place]bool // the ports of path
	positions walk.Positions
	found     []walk.Course
}

// Routes lists every route from a main signal to the next one that faces the
// same way, or to a track end, with overlaps but without flank protection. The
// names are START-GOAL, and START-GOAL/2 and so on for detours.
func Routes(s *facts.Station, overlapLength float64, maxRoutes int) ([]*facts.Route, error) {
	d := &deriver{overlapLength: overlapLength, maxRoutes: maxRoutes, used: map[facts.Place]bool{}, positions: walk.Positions{}}
	var routes []*facts.Route
	for _, start := range s.Elements {
		if start.Kind != facts.KindMainSignal {
			continue
		}
		d.start, d.found = start, nil
		d.extend(start.Beyond(facts.Back))
		if d.exhausted() {
			return nil, fmt.Errorf("deriving stopped at signal %s, since the ways through the station exceed the limit of %d routes; "+
				"declare the routes, add signals, or raise the limit with 'tappet station import --max-routes'", start.Name, maxRoutes)
		}
		routes = append(routes, named(d.found)...)
	}
	return routes, nil
}

func (d *deriver) exhausted() bool {
	return d.routes > d.maxRoutes || d.steps/stepsPerRoute > max(d.maxRoutes, 1000)
}

func (d *deriver) extend(at facts.Place) {
	d.eachWay(at, func(step walk.Step) {
		switch {
		case step.Node == d.start && step.In == facts.Front: // a circle with one signal
		case step.Node.Kind == facts.KindTrackEnd, step.Node.Kind == facts.KindMainSignal && step.In == facts.Front:
			d.arrive(step.Node)
		default:
			d.extend(step.Next())
		}
	})
}

// eachWay calls visit for each step that the path can take from a place, with
// the step on the path. Nothing is run over twice, and nothing that moves is
// even crossed twice.
func (d *deriver) eachWay(at facts.Place, visit func(walk.Step)) {
	node := at.Node
	if d.used[at] || node.Kind.Moves() && slices.ContainsFunc(node.Kind.Ports(), func(port facts.Port) bool {
		return d.used[facts.Place{Node: node, Port: port}]
	}) {
		return
	}
	for _, step := range walk.Steps(at) {
		if d.steps++; d.exhausted() || !d.positions.Allow(step.Setting()) {
			continue
		}
		_, wasSet := d.positions[node]
		out := facts.Place{Node: node, Port: step.Out}
		d.positions.Set(step.Setting())
		d.used[at], d.used[out] = true, true
		d.path = append(d.path, step)

		visit(step)

		d.path = d.path[:len(d.path)-1]
		delete(d.used, at)
		delete(d.used, out)
		if !wasSet {
			delete(d.positions, node)
			delete(d.positions, node.Coupled)
		}
	}
}

func (d *deriver) arrive(goal *facts.Node) {
	d.steps += len(d.path)
	if len(d.path.Sections()) == 0 {
		return // no train could be followed through it
	}
	d.routes++
	route := &facts.Route{Start: d.start, Goal: goal, Decisions: d.path.Decisions(), Overlap: d.overlap(goal)}
	d.found = append(d.found, walk.Course{Route: route, Path: slices.Clone(d.path)})
}

// named orders one signal's routes by goal. The regular route is the one over
// the fewest points, and then the shortest.
func named(courses []walk.Course) []*facts.Route {
	type ranked struct {
		route  *facts.Route
		points int
		length float64
	}
	byGoal := map[string][]ranked{}
	for _, c := range courses {
		byGoal[c.Route.Goal.Name] = append(byGoal[c.Route.Goal.Name], ranked{c.Route, len(c.Path.Settings()), c.Path.Length()})
	}
	var routes []*facts.Route
	for _, goal := range slices.Sorted(maps.Keys(byGoal)) {
		ways := byGoal[goal]
		slices.SortStableFunc(ways, func(a, b ranked) int { return cmp.Or(a.points-b.points, cmp.Compare(a.length, b.length)) })
		for i, way := range ways {
			way.route.Name = way.route.Start.Name + "-" + goal
			if i > 0 {
				way.route.Name += fmt.Sprintf("/%d", i+1)
			}
			routes = append(routes, way.route)
		}
	}
	return routes
}
