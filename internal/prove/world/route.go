package world

import (
	"maps"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

// Route is a route of the station, as stretches of track.
type Route struct {
	*facts.Route
	number int
	start  *signal
	guards []*guard

	// leadIn ends at the start signal. It has the plain track from which a train relies on that signal.
	leadIn, way, overlap []*stretch
	signals              []*signal                 // that it clears
	settings             []setting                 // of the way, the overlap and the flank, by point
	positions            map[*point]facts.Position // the same

	set, cancel, release, subsidiary, confirm *Line
}

func (r *Railway) addRoute(declared *facts.Route, track *survey) error {
	course, err := walk.CourseOf(declared)
	if err != nil {
		return err
	}
	name := declared.Name
	route := &Route{Route: declared, number: len(r.Routes), start: r.signalOf[declared.Start.Name], positions: map[*point]facts.Position{},
		set: r.line("route", name), cancel: r.line("cancel", name), release: r.line("release", name),
		subsidiary: r.line("subsidiary", name), confirm: r.line("confirm", name)}
	route.guards = r.guardsOf(declared)
	for _, node := range course.Cleared() {
		route.signals = append(route.signals, r.signalOf[node.Name])
	}
	positions := walk.Positions{}
	for _, protection := range course.Flank() {
		positions.Set(facts.Setting{Node: protection.By, Position: protection.Position})
	}
	maps.Copy(positions, course.Whole().Positions())
	for _, p := range r.points {
		if position, needed := positions[p.node]; needed {
			route.settings, route.positions[p] = append(route.settings, setting{p, position}), position
		}
	}

	from := track.jointAt(facts.Place{Node: declared.Start, Port: facts.Front})
	route.way = route.follow(from, course.Path)
	if len(route.way) > 0 {
		route.overlap = route.follow(route.way[len(route.way)-1].exit, course.Overlap)
	}
	route.findLeadIn(track, from)
	r.Routes, r.routeOf[name] = append(r.Routes, route), route
	return nil
}

// follow lists the stretches from a joint on that a path runs into.
func (r *Route) follow(from *joint, path walk.Path) (stretches []*stretch) {
	for {
		next := r.agreeing(from.next)
		if next == nil || slices.Contains(stretches, next) {
			return stretches
		}
		first := next.steps[0]
		if !slices.ContainsFunc(path, func(s walk.Step) bool { return s.Node == first.node && s.In == first.in }) {
			return stretches
		}
		stretches, from = append(stretches, next), next.exit
	}
}

// agreeing finds a stretch that needs no point otherwise than the route does.
func (r *Route) agreeing(choice []*stretch) *stretch {
	for _, s := range choice {
		if !slices.ContainsFunc(s.needs, r.opposes) {
			return s
		}
	}
	return nil
}

func (r *Route) opposes(n need) bool { return r.positions[n.point] == n.position.Opposite() }

func (r *Route) findLeadIn(track *survey, from *joint) {
	behind := r.agreeing(track.jointAt(facts.Place{Node: r.Start, Port: facts.Back}).next)
	if behind == nil || behind.reverse == nil {
		r.leadIn = []*stretch{{name: "the line", exit: from}}
		return
	}
	r.leadIn = []*stretch{behind.reverse}
	for distance := behind.reverse.exit.length + behind.length; distance < track.StopDistance && len(behind.needs) == 0; distance += behind.length {
		if behind.exit.open {
			r.leadIn = slices.Insert(r.leadIn, 0, &stretch{name: "the line", exit: &joint{next: []*stretch{r.leadIn[0]}}})
			return
		}
		if distance += behind.exit.length; distance >= track.StopDistance || len(behind.exit.next) != 1 {
			return
		}
		// A train that Tappet has not seen come cannot start out of a siding with no detection.
		behind = behind.exit.next[0]
		forward := behind.reverse
		if forward == nil || forward.section == nil || len(forward.needs) > 0 || slices.Contains(r.leadIn, forward) ||
			slices.ContainsFunc(forward.exit.signals, func(s *signal) bool { return !s.virtual() }) {
			return
		}
		r.leadIn = slices.Insert(r.leadIn, 0, forward)
	}
}

// berths are where a train for the route may come into the world: as far off as it relies on the signal, and at the signal.
func (r *Route) berths() []*stretch {
	return slices.Compact([]*stretch{r.leadIn[0], r.leadIn[len(r.leadIn)-1]})
}
