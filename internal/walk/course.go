package walk

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// Course is a route with its walks.
type Course struct {
	Route   *facts.Route
	Path    Path // ends with the goal
	Overlap Path
}

// CourseOf walks a route and its overlap. It cannot fail on a loaded station.
func CourseOf(r *facts.Route) (course Course, err error) {
	course.Route = r
	if course.Path, err = Route(r); err != nil {
		return course, fmt.Errorf("never reaches its goal %s: %w", r.Goal.Name, err)
	}
	if course.Overlap, err = Overlap(r); err != nil {
		return course, fmt.Errorf("has an overlap that never reaches %s: %w", r.Overlap.End.Name, err)
	}
	needed := course.Path.Positions()
	for _, step := range course.Overlap {
		if !needed.Allow(step.Setting()) {
			return course, fmt.Errorf("contradicts its overlap: %w", bothWays(step.Node, needed))
		}
	}
	return course, nil
}

// Whole is the route and then its overlap.
func (c Course) Whole() Path { return slices.Concat(c.Path, c.Overlap) }

// Cleared lists the signals that must clear: the start, and those on the way that face the train.
func (c Course) Cleared() []*facts.Node {
	signals := []*facts.Node{c.Route.Start}
	for _, step := range c.Path[:len(c.Path)-1] {
		if step.Node.Kind.IsSignal() && step.In == facts.Front {
			signals = append(signals, step.Node)
		}
	}
	return signals
}

// Flank lists the protection of the route and then that of its overlap.
func (c Course) Flank() []facts.Protection {
	if c.Route.Overlap == nil {
		return c.Route.Flank
	}
	return slices.Concat(c.Route.Flank, c.Route.Overlap.Flank)
}

// Positions are those that the path needs, of coupled partners too.
func (p Path) Positions() Positions {
	positions := Positions{}
	for _, step := range p {
		positions.Set(step.Setting())
	}
	return positions
}
