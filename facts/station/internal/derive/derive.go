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
	Options
	routes, steps int
	// budget is the count of steps at which the search of all ways from one signal gives up.
	budget int

	start     *facts.Node
	path      walk.Path
	used      map[facts.Place]bool // the ports of path
	positions walk.Positions
	found     []walk.Course
}

// Options say how to derive.
type Options struct {
	OverlapLength float64
	MaxRoutes     int
	Markers       map[*facts.Node]bool // virtual signals that count as main signals
}

// Routes lists every route from a main signal to the next one that faces the
// same way, or to a track end, with overlaps but without flank protection. The
// names are START-GOAL, and START-GOAL/2 and so on for detours. Thinned are the
// signals with too many ways, of which only the best are listed.
func Routes(s *facts.Station, options Options) (routes []*facts.Route, thinned []*facts.Node, err error) {
	d := &deriver{Options: options, used: map[facts.Place]bool{}, positions: walk.Positions{}}
	for _, start := range s.Elements {
		if !d.isMain(start) {
			continue
		}
		if d.from(start) {
			thinned = append(thinned, start)
		}
		if d.exhausted() {
			return nil, nil, fmt.Errorf("deriving stopped at signal %s, since the ways through the station exceed the limit of %d routes; "+
				"declare the routes, add signals, or raise the limit with 'tappet station import --max-routes'", start.Name, d.MaxRoutes)
		}
		routes = append(routes, named(d.found)...)
	}
	return routes, thinned, nil
}

// from finds one signal's routes, and tells whether it had to leave some out.
func (d *deriver) from(start *facts.Node) (thinned bool) {
	routes, steps := d.routes, d.steps
	d.start, d.found, d.budget = start, nil, steps+MostWays*stepsPerRoute
	if d.extend(start.Beyond(facts.Back)); !d.overwhelmed() {
		return false
	}
	d.routes, d.found = routes, nil
	ways, thinned := d.bestWays()
	for _, way := range ways {
		d.follow(way)
	}
	return thinned
}

func (d *deriver) overwhelmed() bool { return len(d.found) > MostWays || d.steps > d.budget }

func (d *deriver) isMain(node *facts.Node) bool {
	return node.Kind == facts.KindMainSignal || d.Markers[node]
}

func (d *deriver) isGoal(at facts.Place) bool {
	return at.Node.Kind == facts.KindTrackEnd || d.isMain(at.Node) && at.Port == facts.Front
}

func (d *deriver) exhausted() bool {
	return d.routes > d.MaxRoutes || d.steps/stepsPerRoute > max(d.MaxRoutes, 1000)
}

func (d *deriver) extend(at facts.Place) {
	d.eachWay(at, func(step walk.Step) {
		switch {
		case d.overwhelmed():
		case step.Node == d.start && step.In == facts.Front: // a circle with one signal
		case d.isGoal(at):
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
