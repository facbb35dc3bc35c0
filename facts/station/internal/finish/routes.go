package finish

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/conflict"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/flank"
	"github.com/tappet-rail/tappet/internal/walk"
)

// maxConflicts bounds the one thing that grows with the square of the routes. It counts ordered pairs.
const maxConflicts = 20_000_000

var errTooManyConflicts = fmt.Errorf("more than the limit of %d conflicts between routes; declare fewer routes, or add signals to shorten them", maxConflicts)

// maxSteps bounds the elements of all routes together.
const maxSteps = 5_000_000

// walkRoutes completes each route from its walk, and leaves out those that have none.
func walkRoutes(d *draft.Draft) ([]walk.Course, error) {
	var courses []walk.Course
	steps, pairs, from := 0, 0, map[*facts.Node]int{}
	declared := d.Station.Routes
	d.Station.Routes = nil
	for _, route := range declared {
		claims := d.Claims[route]
		course, err := courseOf(route)
		if steps += len(course.Path) + len(course.Overlap); steps > maxSteps {
			return nil, claims.At.Errorf("up to here, the routes run over more than the limit of %d elements in all", maxSteps)
		}
		if err != nil {
			d.Report(draft.Error, draft.BrokenRoute, claims.At, []string{route.Name}, "route %s %v", route.Name, err)
			d.Mark(route.Start, route.Goal)
			d.LeftOut = append(d.LeftOut, route)
			continue
		}
		if why := barred(d, course.Path); why != "" {
			d.Report(draft.Error, "barred-route", claims.At, []string{route.Name}, "route %s is left out, since it %s", route.Name, why)
			d.Mark(route.Start, route.Goal)
			continue
		}
		// Routes from one signal all conflict, which shows an excess long before the pairs are counted.
		if pairs, from[route.Start] = pairs+2*from[route.Start], from[route.Start]+1; pairs > maxConflicts {
			return nil, claims.At.Errorf("%w", errTooManyConflicts)
		}
		var protection flank.Result
		if claims.SearchFlank {
			protection = flank.Search(route)
		} else if len(course.Flank()) > 0 {
			protection = flank.Trace(route)
		}
		route.Decisions, route.Flank = course.Path.Decisions(), protection.Route
		if route.Overlap != nil {
			// A copy, since a reader may give one overlap to several routes.
			route.Overlap = new(*route.Overlap)
			route.Overlap.Decisions, route.Overlap.Flank = course.Overlap.Decisions(), protection.Overlap
		}
		courses = append(courses, course)
		d.Station.Routes = append(d.Station.Routes, route)
	}
	return courses, nil
}

// barred says why the file forbids a path; "" if it does not.
func barred(d *draft.Draft, path walk.Path) string {
	for _, bar := range d.Bars {
		if bar.Bars(path) {
			return bar.Why
		}
	}
	return ""
}

func courseOf(r *facts.Route) (walk.Course, error) {
	var none walk.Course
	switch {
	case r.Start == nil || r.Goal == nil || r.Overlap != nil && r.Overlap.End == nil:
		return none, errors.New("lacks its start, its goal or the end of its overlap")
	case !r.Start.Kind.IsSignal() && r.Start.Kind != facts.KindVirtualSignal:
		return none, fmt.Errorf("starts at the %s %s, but a route starts at a signal", r.Start.Kind, r.Start.Name)
	case !r.Goal.Kind.IsSignal() && r.Goal.Kind != facts.KindVirtualSignal && r.Goal.Kind != facts.KindTrackEnd:
		return none, fmt.Errorf("ends at the %s %s, but a route ends at a signal or a track end", r.Goal.Kind, r.Goal.Name)
	case r.Goal.Kind == facts.KindTrackEnd && r.Overlap != nil:
		return none, fmt.Errorf("has an overlap beyond the track end %s", r.Goal.Name)
	}
	course, err := walk.CourseOf(r)
	if err != nil {
		if slices.ContainsFunc(course.Path, func(s walk.Step) bool { return s.Node == r.Goal && s.In == facts.Back }) && len(course.Overlap) == 0 {
			err = fmt.Errorf("%w; it passes %s from behind", err, r.Goal.Name)
		}
		return course, err
	}
	for _, p := range course.Flank() {
		if kind := p.By.Kind; kind.Moves() != p.Position.IsEnd() || !kind.Moves() && !kind.IsSignal() && kind != facts.KindTrackEnd {
			return none, fmt.Errorf("has the %s %s as flank protection, which takes a signal with lamps, a track end, or a point or derailer with its position", kind, p.By.Name)
		}
	}
	return course, nil
}

// findConflicts joins what the topology implies with what the file declares in either direction.
func findConflicts(d *draft.Draft, file draft.Location, courses []walk.Course) error {
	routes := d.Station.Routes
	number := map[*facts.Route]int{}
	for i, route := range routes {
		number[route] = i
	}
	declared := make([][]int, len(routes))
	for i, route := range routes {
		others := slices.Clone(d.Claims[route].Opposing)
		for _, listed := range d.Claims[route].Conflicts {
			others = append(others, listed.Route)
		}
		for _, other := range others {
			if j, kept := number[other]; kept && i != j {
				declared[i], declared[j] = append(declared[i], j), append(declared[j], i)
			}
		}
	}
	index, total := conflict.NewIndex(courses), 0
	for i, route := range routes {
		implied := map[int]bool{}
		for _, j := range declared[i] {
			implied[j] = false
		}
		for _, meeting := range index.Meetings(i) {
			if meeting.Mutual {
				implied[meeting.Other] = true
			}
		}
		if total += len(implied); total > maxConflicts {
			return file.Errorf("%w", errTooManyConflicts)
		}
		for _, j := range slices.Sorted(maps.Keys(implied)) {
			route.Conflicts = append(route.Conflicts, routes[j])
			if !implied[j] {
				route.Excludes = append(route.Excludes, routes[j])
			}
		}
	}
	return nil
}
