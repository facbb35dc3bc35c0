package vocabulary

import (
	"maps"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
)

// sectionGroups go on from an element to its sections.
const sectionGroups = facts.OccupancyGroup | facts.UsageGroup

// An address is what a notification needs to know of the element that it names. It is worked out once,
// so that a notification reads no engineering data.
type address struct {
	Element     facts.Element
	SoleSection facts.Element // nil unless it has exactly one
	Own         facts.Groups  // that the element has
	forSections facts.Groups  // that go on to its sections
}

// addressBook gives each name its address. The keys lie side by side, which spares each look-up a cache miss.
func (p *Plant) addressBook() map[string]address {
	names := slices.Sorted(maps.Keys(p.ByName))
	book, text := make(map[string]address, len(names)), strings.Join(names, "")
	for _, name := range names {
		book[text[:len(name)]], text = p.AddressOf(p.ByName[name]), text[len(name):]
	}
	return book
}

// AddressOf works out where a notification about an element goes.
func (p *Plant) AddressOf(element facts.Element) address {
	node := element.Node()
	a := address{Element: element, Own: node.Kind.Groups()}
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
func (n *Notification) Direct(to address) {
	onlyForSections := n.Groups != 0 && n.Groups&to.Own == 0 && n.Groups&^to.forSections == 0
	if onlyForSections && !n.States.Stale && to.SoleSection != nil && to.SoleSection.Record().Doubts == 0 {
		to = address{Element: to.SoleSection, Own: facts.KindSection.Groups()}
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
