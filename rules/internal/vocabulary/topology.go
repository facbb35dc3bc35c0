package vocabulary

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// These facts restate the station's data so that rules can join on it. They never change.
type (
	// Detector says that a section detects vehicles on a point.
	detector struct{ Point, Section facts.Element }

	// Coupling says that a point moves together with another.
	coupling struct{ Point, Partner facts.Element }

	// Fouling says that vehicles in a section may stand foul of a point.
	fouling struct {
		Point, Section facts.Element
		AllCanProtect  bool // every point of the section can turn them away
	}

	// Protector is a point that turns the vehicles of a fouling section away.
	protector struct {
		Fouling  *Fouling
		Point    facts.Element
		Position facts.Position
	}

	// Boundary is a way from one section into the next.
	boundary struct {
		From, To facts.Element
		Signal   facts.Element // that faces a train going this way; nil if none does
	}

	// EdgeOfDetection is a way by which a train can leave a section, or come into it, unseen.
	edgeOfDetection struct {
		Section  facts.Element
		Signal   facts.Element // that faces a train coming in; nil if none does
		OpenLine bool          // the station's data ends here
	}
)

// TopologyFacts lists the facts above, as the engine takes them.
func (p *Plant) TopologyFacts() []any {
	s := &survey{Plant: p, known: map[Boundary]bool{}, edges: map[EdgeOfDetection]bool{}, points: map[*facts.Node]int{}}
	for _, node := range p.Station.Elements {
		s.addBoundaries(node)
		if node.Kind.Moves() {
			s.addDetectors(node)
		}
		if node.Coupled != nil {
			s.found = append(s.found, &Coupling{p.Of(node), p.Of(node.Coupled)})
		}
	}
	for _, node := range p.Station.Elements {
		s.addFoulings(node)
	}
	return s.found
}

type survey struct {
	*Plant
	found  []any
	known  map[Boundary]bool
	edges  map[EdgeOfDetection]bool
	points map[*facts.Node]int // in each section
}

func (s *survey) addDetectors(point *facts.Node) {
	for _, section := range point.Sections {
		s.found = append(s.found, &Detector{s.Of(point), s.Of(section)})
		s.points[section]++
	}
}

func (s *survey) addFoulings(point *facts.Node) {
	for _, neighbour := range point.Fouling {
		foul := &Fouling{s.Of(point), s.Of(neighbour.Section), len(neighbour.Protectors) >= s.points[neighbour.Section]}
		s.found = append(s.found, foul)
		for _, setting := range neighbour.Protectors {
			s.found = append(s.found, &Protector{foul, s.Of(setting.Node), setting.Position})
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
		s.explore(node.SectionsFrom(out)[0], node.Beyond(out), guards{}, map[facts.Place]bool{})
	}
}

// guards are the signals met on a way out of a section: the one that faces out, and the one that faces in.
type guards struct{ out, in *facts.Node }

// explore follows every way out of a section, through whatever has no detection, to the next section.
func (s *survey) explore(from *facts.Node, at facts.Place, met guards, seen map[facts.Place]bool) {
	if at.Node == nil || seen[at] {
		return
	}
	seen[at] = true
	switch {
	case len(at.Node.Sections) > 0:
		s.addBoundary(from, at.Node.SectionsFrom(at.Port)[0], met.out)
		return
	case hidesTrains(at.Node):
		if edge := (EdgeOfDetection{s.Of(from), s.Of(met.in), at.Node.Open}); !s.edges[edge] {
			s.edges[edge] = true
			s.found = append(s.found, &edge)
		}
	case at.Node.Kind.IsSignal() && at.Port == facts.Front:
		met.out = stronger(met.out, at.Node)
	case at.Node.Kind.IsSignal():
		met.in = stronger(met.in, at.Node)
	}
	for _, way := range at.Node.Kind.Passages(at.Port) {
		s.explore(from, at.Node.Beyond(way.Out), met, seen)
	}
}

func stronger(first, second *facts.Node) *facts.Node {
	if first == nil || second.Kind == facts.KindMainSignal {
		return second
	}
	return first
}

func (s *survey) addBoundary(from, to, signal *facts.Node) {
	b := Boundary{s.Of(from), s.Of(to), s.Of(signal)}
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
