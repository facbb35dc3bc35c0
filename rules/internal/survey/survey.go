package survey

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

type survey struct {
	*Desk
	found  []any // as the engine takes them
	known  map[string]bool
	points map[*facts.Node]int // in each section
}

// Facts lists the permanent facts besides the elements. It notes each line's courses in the plant.
func Facts(d *Desk) []any {
	s := &survey{Desk: d, known: map[string]bool{}, points: map[*facts.Node]int{}}
	d.Courses = coursesOf(d.Station)
	for _, node := range d.Station.Elements {
		s.addBoundaries(node)
		if node.Kind.Moves() {
			s.addDetectors(node)
		}
		if node.Coupled != nil {
			s.found = append(s.found, &Coupling{Point: d.Of(node), Partner: d.Of(node.Coupled)})
		}
	}
	for _, node := range d.Station.Elements {
		s.addFoulings(node)
	}
	for _, node := range d.Station.Equipment {
		s.addSites(node)
	}
	s.addCustoms()
	return s.found
}

func (s *survey) addDetectors(point *facts.Node) {
	for _, section := range point.Sections {
		s.found = append(s.found, &Detector{Point: s.Of(point), Section: s.Of(section)})
		s.points[section]++
	}
}

func (s *survey) addFoulings(point *facts.Node) {
	for _, neighbour := range point.Fouling {
		foul := &Fouling{Point: s.Of(point), Section: s.Of(neighbour.Section), AllCanProtect: len(neighbour.Protectors) >= s.points[neighbour.Section]}
		s.found = append(s.found, foul)
		for _, setting := range neighbour.Protectors {
			s.found = append(s.found, &Protector{Fouling: foul, Point: s.Of(setting.Node), Position: setting.Position})
		}
	}
}

// addSites lists the tracks and sections of a crossing that reports, and the points that a key lock proves.
func (s *survey) addSites(equipment *facts.Node) {
	e := equipment.Equipment
	var places []*facts.Node
	if equipment.Kind == facts.KindLevelCrossing && e.Control != facts.Passive {
		places = slices.Concat(e.On, e.Island)
	}
	for _, setting := range e.Proves {
		places = append(places, setting.Node)
	}
	for _, place := range places {
		s.found = append(s.found, &Site{Equipment: s.Of(equipment), At: s.Of(place)})
	}
}

func (s *survey) addCustoms() {
	if s.Customs.Follow {
		s.found = append(s.found, &Following{Everywhere: true})
	}
	standing := map[*facts.Node]bool{}
	for route, custom := range s.Customs.Routes {
		standing[route.Start] = standing[route.Start] || custom.Standing
	}
	for _, node := range s.Station.Elements {
		custom := s.Customs.Signals[node]
		working := Working{
			Followed:      !custom.AnnouncesOnly && (s.Customs.Follow || custom.Automatic || standing[node]),
			AnnouncesOnly: custom.AnnouncesOnly,
			StaysClear:    custom.StaysClearFor > 0 || custom.StaysClearToTail,
		}
		if node.Kind.IsSignal() && working != (Working{}) {
			working.Signal = s.Of(node)
			s.found = append(s.found, &working)
		}
	}
}

// coursesOf numbers each stretch of line with no points, and gives the course of a train that comes in at each place of it.
func coursesOf(station *facts.Station) map[facts.Place]Course {
	courses := map[facts.Place]Course{}
	lay := func(at facts.Place, course Course) {
		for at.Node != nil && courses[at] == 0 && len(at.Node.Kind.Ports()) == 2 && (at.Node.Kind == facts.KindLineTrack || len(at.Node.Sections) == 0) {
			out := at.Node.Kind.Passages(at.Port)[0].Out
			courses[at], courses[facts.Place{Node: at.Node, Port: out}] = course, -course
			at = at.Node.Beyond(out)
		}
	}
	for i, node := range station.Elements {
		if west := (facts.Place{Node: node, Port: facts.West}); node.Kind == facts.KindLineTrack && courses[west] == 0 {
			lay(west, Course(i+1))
			lay(node.Beyond(facts.West), -Course(i+1))
		}
	}
	return courses
}
