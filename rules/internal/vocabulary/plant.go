package vocabulary

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
)

// Plant is a station's live elements, and the ways to find them.
type Plant struct {
	Station      *facts.Station
	Elements     []facts.Element // the station's elements, then its sections, then its equipment
	byNode       map[*facts.Node]facts.Element
	ByName       map[string]facts.Element
	Addresses    map[string]Address
	RoutesByName map[string]*facts.Route
	RoutesByEnds map[[2]string]*facts.Route // the regular one
	RoutesFrom   map[*facts.Node][]*facts.Route
	// Courses gives the course of a train that comes in at a place of a line.
	Courses map[facts.Place]Course
	// Suggest words a hint at the known name that a wrong one may mean.
	Suggest func(name string, known []string) string
}

// NewPlant makes the elements, and checks that the station holds every node that it names.
func NewPlant(station *facts.Station) (*Plant, error) {
	if station == nil {
		return nil, errors.New("no station")
	}
	nodes := slices.Concat(station.Elements, station.Sections, station.Equipment)
	p := &Plant{
		Station:      station,
		byNode:       make(map[*facts.Node]facts.Element, len(nodes)),
		ByName:       make(map[string]facts.Element, len(nodes)),
		RoutesByName: make(map[string]*facts.Route, len(station.Routes)),
		RoutesFrom:   map[*facts.Node][]*facts.Route{},
		RoutesByEnds: make(map[[2]string]*facts.Route, len(station.Routes)),
	}
	for _, node := range nodes {
		element := facts.NewElement(node)
		p.Elements = append(p.Elements, element)
		p.byNode[node] = element
		if p.ByName[node.Name] == nil {
			p.ByName[node.Name] = element
		}
	}
	for _, node := range slices.Concat(station.Elements, station.Equipment) {
		if node.Kind.IsEquipment() != (node.Equipment != nil) {
			return nil, fmt.Errorf("the %s %s must have Equipment exactly if its kind is one of equipment", node.Kind, node.Name)
		}
		if !p.holds(namedBy(node)) {
			return nil, fmt.Errorf("element %s refers to a node that is not in the station", node.Name)
		}
	}
	p.Addresses = p.addressBook()
	for _, route := range station.Routes {
		if !p.holds(namedByRoute(route)) {
			return nil, fmt.Errorf("route %s refers to a node that is not in the station", route.Name)
		}
		p.RoutesByName[route.Name] = route
		p.RoutesFrom[route.Start] = append(p.RoutesFrom[route.Start], route)
		if ends := [2]string{route.Start.Name, route.Goal.Name}; p.RoutesByEnds[ends] == nil {
			p.RoutesByEnds[ends] = route
		}
	}
	return p, nil
}

// Of finds a node's element; nil for nil.
func (p *Plant) Of(node *facts.Node) facts.Element { return p.byNode[node] }

func (p *Plant) elementNames() []string { return slices.Collect(maps.Keys(p.ByName)) }

// RouteNames lists the routes, in no order.
func (p *Plant) RouteNames() []string { return slices.Collect(maps.Keys(p.RoutesByName)) }

func (p *Plant) holds(nodes []*facts.Node) bool {
	return !slices.ContainsFunc(nodes, func(node *facts.Node) bool { return p.Of(node) == nil })
}

// namedBy lists the nodes whose elements the rules look up on behalf of a node.
func namedBy(node *facts.Node) []*facts.Node {
	named := slices.Clone(node.Sections)
	if node.Coupled != nil {
		named = append(named, node.Coupled)
	}
	if node.KeyLock != nil {
		named = append(named, node.KeyLock)
	}
	if e := node.Equipment; e != nil {
		named = slices.Concat(named, e.On, e.Signals, e.Island)
		for _, setting := range e.Proves {
			named = append(named, setting.Node)
		}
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
	named = slices.Concat(named, route.Secures(), route.KeyLocks)
	if route.Block != nil {
		named = append(named, route.Block)
	}
	for _, protection := range flank {
		named = append(append(named, protection.By), protection.Space...)
	}
	return named
}

// NameOf is an element's name.
func NameOf(element facts.Element) string { return element.Node().Name }

// sectionGroups go on from an element to its sections.
const sectionGroups = facts.OccupancyGroup | facts.UsageGroup

// An Address is what a notification needs to know of the element that it names. It is worked out once,
// so that a notification reads no engineering data.
type Address struct {
	Element     facts.Element
	SoleSection facts.Element // nil unless it has exactly one
	Own         facts.Groups  // that the element has
	forSections facts.Groups  // that go on to its sections
}

// addressBook gives each name its address. The keys lie side by side, which spares each look-up a cache miss.
func (p *Plant) addressBook() map[string]Address {
	names := slices.Sorted(maps.Keys(p.ByName))
	book, text := make(map[string]Address, len(names)), strings.Join(names, "")
	for _, name := range names {
		book[text[:len(name)]], text = p.AddressOf(p.ByName[name]), text[len(name):]
	}
	return book
}

// AddressOf works out where a notification about an element goes.
func (p *Plant) AddressOf(element facts.Element) Address {
	node := element.Node()
	a := Address{Element: element, Own: node.Kind.Groups()}
	switch {
	case len(node.Sections) == 0:
	case node.Sections[0].Name == node.Name:
		// A section that shares the element's name cannot be addressed, so it takes the interdiction too.
		a.forSections = facts.KindSection.Groups()
	default:
		a.forSections = sectionGroups
	}
	if len(node.Sections) == 1 {
		a.SoleSection = p.Of(node.Sections[0])
	}
	return a
}

// Direct sends a notification to the element at an address. Most say nothing of the element itself, only
// of its one section. Those go straight there, as passOnToSections would send them, unless the element
// may be waiting for a sign that it is up to date again.
func (n *Notification) Direct(to Address) {
	onlyForSections := n.Groups != 0 && n.Groups&to.Own == 0 && n.Groups&^to.forSections == 0
	if onlyForSections && !n.States.Stale && to.SoleSection != nil && to.SoleSection.Record().Doubts == 0 {
		to = Address{Element: to.SoleSection, Own: facts.KindSection.Groups()}
	}
	n.Element = to.Element
	if n.Element == nil {
		return
	}
	n.Misfits = n.Groups &^ (to.Own | to.forSections&sectionGroups)
	if !n.States.Stale {
		n.ForSections, n.Revives = n.Groups&to.forSections, n.Element.Record().Reported.Stale
	}
}
