package exclusion

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

// guard strikes a route out for everything that would keep a train from taking it.
func (g *generator) guard(route *facts.Route) error {
	course, err := walk.CourseOf(route)
	if err != nil {
		return fmt.Errorf("route %s %w", route.Name, err)
	}
	var patterns []Pattern
	if g.asEntry[route] {
		patterns = append(patterns, Pattern{route.Name, Any})
	}
	if g.asExit[route] {
		patterns = append(patterns, Pattern{Any, route.Name})
	}
	unless := func(sensor Sensor, value string) {
		attribute := g.attribute(sensor)
		name := attribute.Name
		if value != Yes {
			name += "-" + value
		}
		g.strike(sensor.Topic, name, Term{Attribute: attribute, Values: []string{value}}, patterns...)
	}

	for _, other := range g.excluding(route) {
		unless(Sensor{Topic: RouteSet, Route: other}, Yes)
	}
	whole := course.Whole()
	g.Elements += len(whole) + len(course.Flank())
	for _, section := range whole.Sections() {
		unless(Sensor{Topic: Occupied, Node: section}, Yes)
		unless(Sensor{Topic: Blocked, Node: section}, Yes)
	}
	for _, step := range whole {
		if kind := step.Node.Kind; !kind.IsSignal() && kind != facts.KindVirtualSignal && kind != facts.KindTrackEnd {
			unless(Sensor{Topic: Blocked, Node: step.Node}, Yes)
		}
	}
	for _, signal := range course.Cleared() {
		if signal.Kind.IsSignal() { // a route may start at a virtual one, which has no state
			unless(Sensor{Topic: Locked, Node: signal}, Yes)
		}
	}
	for _, setting := range settings(course) {
		unless(Sensor{Topic: Locked, Node: setting.Node}, setting.Position.Opposite().String())
	}
	return nil
}

// excluding lists the routes after which a route cannot be set. Those are more than its conflicts, which
// hold in either order: an overlap can leave a point to an earlier one only if it may run through it trailing.
func (g *generator) excluding(route *facts.Route) []*facts.Route {
	routes := slices.Concat([]*facts.Route{route}, route.Conflicts)
	overlap, _ := walk.Overlap(route) // guard reports one that cannot be walked
	for _, step := range overlap {
		if step.Facing() || step.Node.MovableFrog {
			routes = append(routes, g.overlapsBy[facts.Setting{Node: step.Node, Position: step.Position.Opposite()}]...)
		}
	}
	return routes
}

// indexOverlaps finds the routes by the positions that their overlaps need.
func indexOverlaps(routes []*facts.Route) map[facts.Setting][]*facts.Route {
	index := map[facts.Setting][]*facts.Route{}
	for _, route := range routes {
		overlap, _ := walk.Overlap(route)
		for _, setting := range overlap.Settings() {
			index[setting] = append(index[setting], route)
		}
	}
	return index
}

// settings lists the positions of a route, its overlap and its flank protection.
func settings(course walk.Course) []facts.Setting {
	needed := course.Whole().Settings()
	for _, protection := range course.Flank() {
		if protection.Position.IsEnd() {
			needed = append(needed, facts.Setting{Node: protection.By, Position: protection.Position})
		}
	}
	for _, setting := range needed {
		if partner := setting.Partner(); partner.Node != nil {
			needed = append(needed, partner)
		}
	}
	return needed
}

func (g *generator) attribute(sensor Sensor) *Attribute {
	attribute := &Attribute{Name: sensor.Name() + "." + string(sensor.Topic), Values: []string{No, Yes}}
	if known := g.attributes[attribute.Name]; known != nil {
		return known // an element's only section may bear its name, and then the two are one
	}
	if sensor.Topic == Locked && sensor.Node.Kind.Moves() {
		attribute.Values = []string{No, facts.Left.String(), facts.Right.String()}
	}
	g.attributes[attribute.Name], g.Sensors[attribute] = attribute, sensor
	return attribute
}
