package sim

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// Vehicles that are put on the track or taken off it come from nowhere and vanish. An alarm about that is true.

func (w *world) putOn(pieces []piece) {
	for _, p := range pieces {
		w.field.addVehicles(p.section, 1)
	}
	w.judge.allow("unexpected-occupancy", sectionsOf(pieces))
}

// takeAway lifts vehicles off where they stand, and resets the places where Tappet may look for them.
// It is for a caller that has the desk.
func (d *desk) takeAway(pieces []piece) {
	if len(pieces) == 0 {
		return
	}
	places := sectionsOf(pieces)
	for _, p := range pieces {
		d.field.addVehicles(p.section, -1)
	}
	for _, section := range sectionsOf(pieces) {
		for _, node := range d.within(section)[1:] {
			for _, port := range node.Kind.Ports() {
				places = appendPlain(places, node.Beyond(port).Node, map[*facts.Node]bool{})
			}
		}
	}
	d.judge.allow(trainVanished, places)
	d.Sleep(d.settleTime())
	d.reset(places)
}

// search resets a place where Tappet has lost a train, if it is empty. The alarm is false all the same.
func (d *desk) search(place *facts.Node) {
	if place != nil && !slices.ContainsFunc(place.Sections, func(section *facts.Node) bool { return !d.field.free(section) }) {
		d.reset([]*facts.Node{place})
	}
}

func (d *desk) reset(places []*facts.Node) {
	for _, verb := range []messages.Verb{messages.Verb_VERB_RESET, messages.Verb_VERB_CONFIRM} {
		for _, place := range places {
			if place.Kind != facts.KindSection || d.field.free(place) {
				d.send(forElement(verb, place))
			}
		}
	}
	d.Sleep(d.settleTime())
}

// appendPlain adds the track without detection that begins at a node.
func appendPlain(places []*facts.Node, node *facts.Node, seen map[*facts.Node]bool) []*facts.Node {
	if node == nil || seen[node] || len(node.Sections) > 0 {
		return places
	}
	if seen[node] = true; node.Kind.IsTrack() && !slices.Contains(places, node) {
		places = append(places, node)
	}
	for _, port := range node.Kind.Ports() {
		places = appendPlain(places, node.Beyond(port).Node, seen)
	}
	return places
}
