package rules

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// plant is a station's live elements, and the ways to find them.
type plant struct {
	station      *facts.Station
	elements     []facts.Element // the station's elements, then its sections
	byNode       map[*facts.Node]facts.Element
	byName       map[string]facts.Element
	addresses    map[string]address
	routesByName map[string]*facts.Route
	routesByEnds map[[2]string]*facts.Route // the regular one
}

func newPlant(station *facts.Station) (*plant, error) {
	if station == nil {
		return nil, errors.New("no station")
	}
	nodes := slices.Concat(station.Elements, station.Sections)
	p := &plant{
		station:      station,
		byNode:       make(map[*facts.Node]facts.Element, len(nodes)),
		byName:       make(map[string]facts.Element, len(nodes)),
		routesByName: make(map[string]*facts.Route, len(station.Routes)),
		routesByEnds: make(map[[2]string]*facts.Route, len(station.Routes)),
	}
	for _, node := range nodes {
		element := facts.NewElement(node)
		p.elements = append(p.elements, element)
		p.byNode[node] = element
		if p.byName[node.Name] == nil {
			p.byName[node.Name] = element
		}
	}
	for _, node := range station.Elements {
		if !p.holds(namedBy(node)) {
			return nil, fmt.Errorf("element %s refers to a node that is not in the station", node.Name)
		}
	}
	p.addresses = p.addressBook()
	for _, route := range station.Routes {
		if !p.holds(namedByRoute(route)) {
			return nil, fmt.Errorf("route %s refers to a node that is not in the station", route.Name)
		}
		p.routesByName[route.Name] = route
		if ends := [2]string{route.Start.Name, route.Goal.Name}; p.routesByEnds[ends] == nil {
			p.routesByEnds[ends] = route
		}
	}
	return p, nil
}

// of finds a node's element; nil for nil.
func (p *plant) of(node *facts.Node) facts.Element { return p.byNode[node] }

func (p *plant) elementNames() []string { return slices.Collect(maps.Keys(p.byName)) }

func (p *plant) routeNames() []string { return slices.Collect(maps.Keys(p.routesByName)) }

func (p *plant) holds(nodes []*facts.Node) bool {
	return !slices.ContainsFunc(nodes, func(node *facts.Node) bool { return p.of(node) == nil })
}

// namedBy lists the nodes whose elements the rules look up on behalf of a node.
func namedBy(node *facts.Node) []*facts.Node {
	named := slices.Clone(node.Sections)
	if node.Coupled != nil {
		named = append(named, node.Coupled)
	}
	for _, fouling := range node.Fouling {
		named = append(named, fouling.Section)
		for _, protector := range fouling.Protectors {
			named = append(named, protector.Node)
		}
	}
	return named
}

func namedByRoute(route *facts.Route) []*facts.Node {
	named, flank := []*facts.Node{route.Start, route.Goal}, route.Flank
	if route.Overlap != nil {
		named, flank = append(named, route.Overlap.End), slices.Concat(flank, route.Overlap.Flank)
	}
	for _, protection := range flank {
		named = append(append(named, protection.By), protection.Space...)
	}
	return named
}

func nameOf(element facts.Element) string { return element.Node().Name }
