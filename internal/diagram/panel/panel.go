// Package panel lights a station's diagram with the states of a channel, as a signal box's panel is lit.
package panel

import (
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram"
	"github.com/tappet-rail/tappet/internal/walk"
	"github.com/tappet-rail/tappet/rules"
)

// Panel is a station's diagram, and which of its parts belong to what. Any number of goroutines may share it.
type Panel struct {
	*diagram.Diagram

	routes map[string]*facts.Route
	// courses lists, for each route and for its overlap, the parts that a train runs over.
	courses map[use][]int
}

type use struct {
	route *facts.Route
	role  facts.Role
}

// New lays a station out. That takes up to a second or two, so keep the result.
func New(station *facts.Station) *Panel {
	p := &Panel{Diagram: diagram.New(station), routes: map[string]*facts.Route{}, courses: map[use][]int{}}
	for _, route := range station.Routes {
		p.routes[route.Name] = route
		p.addCourses(p.courses, route)
	}
	return p
}

func (p *Panel) addCourses(courses map[use][]int, route *facts.Route) {
	course, _ := walk.CourseOf(route) // no route that is loaded or set fails
	courses[use{route, facts.RoleRoute}], courses[use{route, facts.RoleOverlap}] = p.partsAlong(course.Path), p.partsAlong(course.Overlap)
}

// PartsAlong lists the parts that a route's train runs over.
func (p *Panel) PartsAlong(route *facts.Route) []int { return p.courses[use{route, facts.RoleRoute}] }

// Still is an svg element that shows a view, for a page that holds [diagram.StyleSheet]. The elements, sections
// and routes that are named are highlighted. A big station is cut down to the surroundings of the first.
func (p *Panel) Still(view rules.View, names ...string) string {
	var subjects [][]int
	for _, name := range names {
		if parts := p.PartsNamed(name); len(parts) > 0 {
			subjects = append(subjects, parts)
		} else if route := p.routes[name]; route != nil {
			subjects = append(subjects, p.PartsAlong(route))
		}
	}
	return p.Excerpt(p.Paint(view), subjects)
}

// partsAlong leaves out the legs of a junction that the path does not use.
func (p *Panel) partsAlong(path walk.Path) []int {
	parts := []int{}
	for _, step := range path {
		for _, i := range p.PartsOf(step.Node) {
			part := p.Parts[i]
			onLeg := part.Port == 0 || part.Port == step.In || part.Port == step.Out
			if part.Shape != diagram.Symbol && onLeg && carries(part, step.Position) {
				parts = append(parts, i)
			}
		}
	}
	return parts
}

// carries tells whether trains can run over a part while its element lies in a position.
func carries(part diagram.Part, position facts.Position) bool {
	switch {
	case part.Shape == diagram.Curve, part.Shape == diagram.Blade && part.Port == facts.RightLeg:
		return position == facts.Right
	case part.Shape == diagram.Blade:
		return position == facts.Left
	}
	return true
}
