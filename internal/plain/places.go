package plain

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

// Places knows what lies next to what in a station.
type Places struct {
	nodes   map[string]*facts.Node
	routes  map[string]*facts.Route
	covered map[*facts.Node][]*facts.Node // the elements of each section
}

// NewPlaces indexes a station.
func NewPlaces(station *facts.Station) *Places {
	p := &Places{station.NodesByName(), map[string]*facts.Route{}, map[*facts.Node][]*facts.Node{}}
	for _, route := range station.Routes {
		p.routes[route.Name] = route
	}
	for _, element := range station.Elements {
		for _, section := range element.Sections {
			p.covered[section] = append(p.covered[section], element)
		}
	}
	return p
}

func (p *Places) knows(name string) bool { return p.nodes[name] != nil || p.routes[name] != nil }

// Around lists a name with its neighbours: the elements and sections up to the next detected
// element on each side. For a route it lists the start and the way.
func (p *Places) Around(name string) []string {
	var names []string
	add := func(nodes ...*facts.Node) {
		for _, node := range nodes {
			if !slices.Contains(names, node.Name) {
				names = append(names, node.Name)
			}
		}
	}
	node := p.nodes[name]
	if route := p.routes[name]; route != nil && node == nil {
		add(route.Start)
		course, _ := walk.CourseOf(route) // a loaded station has no route that fails
		for _, step := range course.Path {
			add(step.Node)
			add(step.Node.SectionsFrom(step.In)...)
		}
	}
	if node == nil {
		return names
	}
	for _, element := range append([]*facts.Node{node}, p.covered[node]...) {
		add(element)
		add(element.Sections...)
		for _, port := range element.Kind.Ports() {
			passed, section := Onward(element.Beyond(port))
			if add(passed...); section != nil {
				add(section)
			}
		}
	}
	return names
}

// Onward follows the track from a place to the first section. It gives the elements on the way,
// with the one in that section. The section is nil if the track ends or divides before one.
func Onward(at facts.Place) (passed []*facts.Node, section *facts.Node) {
	for at.Node != nil && !slices.Contains(passed, at.Node) {
		passed = append(passed, at.Node)
		if len(at.Node.Sections) > 0 {
			return passed, at.Node.SectionsFrom(at.Port)[0]
		}
		ways := at.Node.Kind.Passages(at.Port)
		if len(ways) != 1 {
			break
		}
		at = at.Node.Beyond(ways[0].Out)
	}
	return passed, nil
}
