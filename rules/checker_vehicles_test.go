package rules_test

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// vehicleRecord knows the plainest case of principle 7: a section goes free, and nothing
// around it shows a vehicle. It also knows which points were trailed, for principle 10.
type vehicleRecord struct {
	plant *plantRecord
	// neighbours lists the sections next to each one. It lacks a section from which a vehicle can leave unseen.
	neighbours map[*facts.Node][]*facts.Node
	heard      map[*facts.Node]string        // each section's occupancy
	changedAt  map[*facts.Node]time.Duration // of that
	leftAt     map[*facts.Node]time.Duration // when it last went free
	vanished   map[*facts.Node]time.Duration // from when no late report can account for its vehicle
	trailed    map[*facts.Node]bool          // and not inspected since

	// What the channel says that it doubts. That can explain a release, and never excuses a consent.
	presumed, barred map[*facts.Node]bool
	held             map[*facts.Route]bool // likewise
}

func newVehicleRecord(plant *plantRecord) *vehicleRecord {
	return &vehicleRecord{plant: plant, neighbours: neighboursIn(plant.station), heard: map[*facts.Node]string{},
		changedAt: map[*facts.Node]time.Duration{}, leftAt: map[*facts.Node]time.Duration{}, vanished: map[*facts.Node]time.Duration{},
		trailed: map[*facts.Node]bool{}, presumed: map[*facts.Node]bool{}, barred: map[*facts.Node]bool{}}
}

func neighboursIn(station *facts.Station) map[*facts.Node][]*facts.Node {
	neighbours, leaky := map[*facts.Node][]*facts.Node{}, map[*facts.Node]bool{}
	for _, element := range station.Elements {
		around := slices.Clone(element.Sections)
		for _, port := range element.Kind.Ports() {
			next := element.Beyond(port)
			for next.Node != nil && (next.Node.Kind.IsSignal() || next.Node.Kind == facts.KindVirtualSignal) {
				next = next.Node.Beyond(next.Node.Kind.Passages(next.Port)[0].Out)
			}
			if next.Node == nil || len(next.Node.Sections) == 0 && (next.Node.Kind != facts.KindTrackEnd || next.Node.Open) {
				for _, section := range element.Sections {
					leaky[section] = true
				}
				continue
			}
			around = append(around, next.Node.Sections...)
		}
		for _, section := range element.Sections {
			neighbours[section] = append(neighbours[section], around...)
		}
	}
	for section, around := range neighbours {
		if neighbours[section] = slices.DeleteFunc(around, func(s *facts.Node) bool { return s == section }); leaky[section] {
			delete(neighbours, section)
		}
	}
	return neighbours
}

// watchVehicles takes in what has changed in the reports.
func (v *vehicleRecord) watchVehicles(now time.Duration) {
	for _, section := range v.plant.station.Sections {
		was, is := v.heard[section], v.plant.occupancy(section)
		around, enclosed := v.neighbours[section]
		if was == is {
			continue
		}
		if was == "occupied" && is == "free" && enclosed && !slices.ContainsFunc(around, func(s *facts.Node) bool { return v.counted(s) != "free" || v.heard[s] != "free" }) {
			// What stood there for the grace time is a vehicle. Anything shorter is one when that time is over.
			v.vanished[section] = now
			if slices.ContainsFunc(append(around, section), func(s *facts.Node) bool { return now <= v.changedAt[s]+defaultTimes.Grace }) {
				v.vanished[section] += defaultTimes.Grace
			}
		}
		if is == "free" {
			v.leftAt[section] = now
		}
		v.heard[section], v.changedAt[section] = is, now
	}
	for section := range v.vanished {
		// A vehicle in it or next to it may be the one that was lost.
		if slices.ContainsFunc(append(v.neighbours[section], section), v.plant.mayShowVehicle) {
			delete(v.vanished, section)
		}
	}
	for _, element := range v.plant.station.Elements {
		if v.plant.word(element, "position") == "trailed" {
			v.trailed[element] = true
		}
	}
}

// mayShowVehicle looks at a section's own report, even while one of its elements is stale.
func (p *plantRecord) mayShowVehicle(section *facts.Node) bool {
	return p.reports[nodeGroup{section, "occupancy"}].word == "occupied"
}

func (v *vehicleRecord) forgetVehicles() {
	clear(v.vanished)
	clear(v.heard)
}

func (v *vehicleRecord) reset(node *facts.Node) {
	delete(v.vanished, node)
	for section := range v.vanished {
		if section.Name == node.Name || slices.Contains(node.Sections, section) {
			delete(v.vanished, section)
		}
	}
}

func (v *vehicleRecord) takeView(view rules.View) {
	v.held = map[*facts.Route]bool{}
	for _, r := range view.Routes {
		v.held[r.Route] = true
	}
	for _, element := range view.Elements {
		v.presumed[element.Node], v.barred[element.Node] = element.Presumed, element.Barred != ""
	}
}

// counted is a section's occupancy as the channel counts it.
func (v *vehicleRecord) counted(section *facts.Node) string {
	if v.presumed[section] {
		return "occupied"
	}
	return v.plant.occupancy(section)
}

// checkPlaces objects to a consent over a place where a vehicle vanished, or over a point that awaits inspection.
func (c *checker) checkPlaces(node *facts.Node, consent *messages.Consent, view rules.View) error {
	places := append([]*facts.Node{node}, node.Sections...)
	// The signals along the way are not concerned with what lies behind them.
	if i := slices.IndexFunc(view.Routes, func(r rules.RouteView) bool { return r.Route.Name == consent.GetRoute() && r.Route.Start == node }); i >= 0 {
		places = placesOf(view.Routes[i].Route)
	}
	var problems []error
	for _, place := range places {
		if since, lost := c.vanished[place]; lost && c.now >= since && (!c.foreign || c.changedAt[place] == since) {
			problems = append(problems, fmt.Errorf("a vehicle has vanished in %s", place.Name))
		}
		if c.trailed[place] {
			problems = append(problems, fmt.Errorf("%s was trailed, and has not been inspected", place.Name))
		}
	}
	return errors.Join(problems...)
}

// placesOf lists what a route runs over, with its overlap and its flank protection.
func placesOf(route *facts.Route) []*facts.Node {
	course, _ := walk.CourseOf(route)
	places := course.Whole().Sections()
	for _, step := range course.Whole() {
		places = append(places, step.Node)
	}
	for _, protection := range course.Flank() {
		places = append(append(places, protection.By), protection.Space...)
	}
	return places
}
