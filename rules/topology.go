package rules

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// These facts restate the station's data so that rules can join on it. They never change.
type (
	// detector says that a section detects vehicles on a point.
	detector struct{ Point, Section facts.Element }

	// coupling says that a point moves together with another.
	coupling struct{ Point, Partner facts.Element }

	// fouling says that vehicles in a section may stand foul of a point.
	fouling struct {
		Point, Section facts.Element
		AllCanProtect  bool // every point of the section can turn them away
	}

	// protector is a point that turns the vehicles of a fouling section away.
	protector struct {
		Fouling  *fouling
		Point    facts.Element
		Position facts.Position
	}

	// boundary is a way from one section into the next.
	boundary struct {
		From, To facts.Element
		Signal   facts.Element // that faces a train going this way; nil if none does
	}

	// edgeOfDetection is a section from which a train can leave unseen.
	edgeOfDetection struct{ Section facts.Element }
)

// topologyFacts lists the facts above, as the engine takes them.
func (p *plant) topologyFacts() []any {
	s := &survey{plant: p, known: map[boundary]bool{}, edges: map[*facts.Node]bool{}, points: map[*facts.Node]int{}}
	for _, node := range p.station.Elements {
		s.addBoundaries(node)
		if node.Kind.Moves() {
			s.addDetectors(node)
		}
		if node.Coupled != nil {
			s.found = append(s.found, &coupling{p.of(node), p.of(node.Coupled)})
		}
	}
	for _, node := range p.station.Elements {
		s.addFoulings(node)
	}
	return s.found
}

type survey struct {
	*plant
	found  []any
	known  map[boundary]bool
	edges  map[*facts.Node]bool
	points map[*facts.Node]int // in each section
}

func (s *survey) addDetectors(point *facts.Node) {
	for _, section := range point.Sections {
		s.found = append(s.found, &detector{s.of(point), s.of(section)})
		s.points[section]++
	}
}

func (s *survey) addFoulings(point *facts.Node) {
	for _, neighbour := range point.Fouling {
		foul := &fouling{s.of(point), s.of(neighbour.Section), len(neighbour.Protectors) >= s.points[neighbour.Section]}
		s.found = append(s.found, foul)
		for _, setting := range neighbour.Protectors {
			s.found = append(s.found, &protector{foul, s.of(setting.Node), setting.Position})
		}
	}
}

func (s *survey) addBoundaries(node *facts.Node) {
	if len(node.Sections) == 0 {
		return
	}
	for i, section := range node.Sections[1:] {
		s.addBoundary(node.Sections[i], section, nil)
		s.addBoundary(section, node.Sections[i], nil)
	}
	for _, out := range node.Kind.Ports() {
		s.explore(node.SectionsFrom(out)[0], node.Beyond(out), nil, map[facts.Place]bool{})
	}
}

// explore follows every way out of a section, through whatever has no detection, to the next section.
func (s *survey) explore(from *facts.Node, at facts.Place, signal *facts.Node, seen map[facts.Place]bool) {
	if at.Node == nil || seen[at] {
		return
	}
	seen[at] = true
	if len(at.Node.Sections) > 0 {
		s.addBoundary(from, at.Node.SectionsFrom(at.Port)[0], signal)
		return
	}
	if hidesTrains(at.Node) && !s.edges[from] {
		s.edges[from] = true
		s.found = append(s.found, &edgeOfDetection{s.of(from)})
	}
	if at.Node.Kind.IsSignal() && at.Port == facts.Front && (signal == nil || at.Node.Kind == facts.KindMainSignal) {
		signal = at.Node
	}
	for _, way := range at.Node.Kind.Passages(at.Port) {
		s.explore(from, at.Node.Beyond(way.Out), signal, seen)
	}
}

func (s *survey) addBoundary(from, to, signal *facts.Node) {
	b := boundary{s.of(from), s.of(to), s.of(signal)}
	if from != to && !s.known[b] {
		s.known[b] = true
		s.found = append(s.found, &b)
	}
}

// hidesTrains tells an open end, and plain track other than the stub between a signal and its joint.
func hidesTrains(node *facts.Node) bool {
	if node.Kind != facts.KindPlainTrack {
		return node.Open
	}
	beside := func(is func(facts.Kind) bool) bool {
		return slices.ContainsFunc(node.Kind.Ports(), func(port facts.Port) bool {
			next := node.Beyond(port).Node
			return next != nil && is(next.Kind)
		})
	}
	return !beside(facts.Kind.IsSignal) || beside(func(k facts.Kind) bool { return k == facts.KindTrackEnd })
}
