package world

import (
	"math"
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// A piece is the part of an element that lies in one section. Two trains on one piece have collided.
type piece struct {
	node    *facts.Node
	section *section // nil if it has no detection
}

// A step is a piece, and the way through it.
type step struct {
	piece
	in, out facts.Port
}

// A stretch is what a train takes in one move: a way through one section, with no signal on it.
type stretch struct {
	name    string
	section *section
	steps   []step
	needs   []need
	length  float64 // infinite if it is not known
	exit    *joint
	reverse *stretch
}

// A need is how a point must lie for a train to run over it.
type need struct {
	setting
	facing bool
}

// A joint is where a stretch ends.
type joint struct {
	signals []*signal  // that face the train
	next    []*stretch // one for each way that the points there can lie
	open    bool       // the train leaves the station
	length  float64
}

func (s *stretch) runsOver(p *point) bool {
	return slices.ContainsFunc(s.needs, func(n need) bool { return n.point == p })
}

// meeting finds a piece that two stretches share, and how each runs over it.
func (s *stretch) meeting(other *stretch) (own, theirs step, ok bool) {
	if s.section == other.section {
		for _, own := range s.steps {
			if i := slices.IndexFunc(other.steps, func(o step) bool { return o.piece == own.piece }); i >= 0 {
				return own, other.steps[i], true
			}
		}
	}
	return own, theirs, false
}

// shortestVehicle is in metres. Shorter track without detection cannot hide one.
const shortestVehicle = 15

// A spot is where a train comes onto a piece: the element's port, and the number of the section from there.
type spot struct {
	facts.Place
	part int
}

// survey cuts the track into stretches.
type survey struct {
	*Railway
	outside map[*facts.Node]bool // track without detection that leads only to an open end
	from    map[spot][]*stretch
}

func newSurvey(r *Railway, station *facts.Station) *survey {
	s := &survey{r, map[*facts.Node]bool{}, map[spot][]*stretch{}}
	for _, node := range station.Elements {
		if !node.Open {
			continue
		}
		for at := node.Beyond(facts.Joint); at.Node != nil && (unwatched(at.Node) || r.signalOf[at.Node.Name] != nil); at = across(at) {
			s.outside[at.Node] = unwatched(at.Node)
		}
	}
	for _, signal := range r.signals {
		s.jointAt(facts.Place{Node: signal.node, Port: facts.Front})
		s.jointAt(facts.Place{Node: signal.node, Port: facts.Back})
	}
	for i := 0; i < len(r.stretches); i++ { // the list grows
		s.findReverse(r.stretches[i])
	}
	return s
}

func unwatched(node *facts.Node) bool { return node.Kind.IsTrack() && len(node.Sections) == 0 }

func across(at facts.Place) facts.Place { return at.Node.Beyond(at.Node.Kind.Passages(at.Port)[0].Out) }

// isStub tells track without detection that is too short to stand on, such as that between a signal and its joint.
func isStub(node *facts.Node) bool {
	if !unwatched(node) || node.Length > 0 {
		return unwatched(node) && node.Length < shortestVehicle
	}
	west, east := node.Beyond(facts.West).Node, node.Beyond(facts.East).Node
	return west != nil && east != nil && (west.Kind.IsSignal() || east.Kind.IsSignal()) &&
		west.Kind != facts.KindTrackEnd && east.Kind != facts.KindTrackEnd
}

// cross goes over whatever no train stands on. It tells where the next piece is, and whether a signal stands before it.
func (s *survey) cross(at facts.Place) (j *joint, next facts.Place, signalled bool) {
	j = &joint{}
	inside := -1 // how many signals stand before the outside begins
	for seen := map[facts.Place]bool{}; at.Node != nil && !seen[at]; at = across(at) {
		seen[at] = true
		switch signal := s.signalOf[at.Node.Name]; {
		case at.Node.Kind == facts.KindTrackEnd:
			if j.open = at.Node.Open; j.open {
				if inside >= 0 {
					j.signals = j.signals[:inside]
				}
				j.signals = slices.DeleteFunc(j.signals, isVirtual)
			}
			return j, facts.Place{}, signalled
		case signal != nil:
			if signalled = true; at.Port == facts.Front {
				j.signals = append(j.signals, signal)
			}
		case !s.outside[at.Node] && !isStub(at.Node):
			return j, at, signalled
		case s.outside[at.Node] && inside < 0:
			inside = len(j.signals)
		}
		j.length += at.Node.Length
	}
	return j, facts.Place{}, signalled
}

func isVirtual(s *signal) bool { return s.virtual() }

func (s *survey) jointAt(at facts.Place) *joint {
	j, next, _ := s.cross(at)
	if next.Node != nil {
		j.next = s.stretchesFrom(spot{Place: next})
	}
	return j
}

func (s *survey) pieceAt(at spot) piece {
	if sections := at.Node.SectionsFrom(at.Port); len(sections) > 0 {
		return piece{at.Node, s.sectionOf[sections[at.part]]}
	}
	return piece{node: at.Node}
}

func (s *survey) stretchesFrom(start spot) []*stretch {
	if known, ok := s.from[start]; ok {
		return known
	}
	first := stretch{name: start.Node.Name, section: s.pieceAt(start).section}
	if first.section != nil {
		first.name = first.section.node.Name
	}
	var found []*stretch
	var onward []spot
	s.extend(first, start, func(whole *stretch, next spot) { found, onward = append(found, whole), append(onward, next) })
	s.from[start], s.stretches = found, append(s.stretches, found...)
	for i, whole := range found {
		if onward[i].Node != nil {
			whole.exit.next = s.stretchesFrom(onward[i])
		}
	}
	return found
}

// extend takes every way through the piece at a spot, and goes on to the end of the stretch.
func (s *survey) extend(sofar stretch, at spot, done func(whole *stretch, next spot)) {
	here, ways := s.pieceAt(at), at.Node.Kind.Passages(at.Port)
	for _, way := range ways {
		longer := sofar
		longer.steps, longer.length = append(slices.Clip(sofar.steps), step{here, at.Port, way.Out}), sofar.length+lengthOf(here)
		if at.Node.Kind.Moves() {
			longer.needs = append(slices.Clip(sofar.needs), need{setting{s.pointOf[at.Node.Name], way.Position}, len(ways) > 1})
		}
		exit, next, signalled := &joint{}, spot{at.Place, at.part + 1}, false
		if next.part >= len(at.Node.Sections) {
			next.part = 0
			exit, next.Place, signalled = s.cross(at.Node.Beyond(way.Out))
		}
		if next.Node != nil && !signalled && continues(longer.steps, s.pieceAt(next)) {
			longer.length += exit.length
			s.extend(longer, next, done)
			continue
		}
		if longer.exit = exit; longer.length == 0 {
			longer.length = math.Inf(1)
		}
		done(&longer, next)
	}
}

// continues tells whether a piece belongs to the same stretch. Without detection, each point is a stretch by itself.
func continues(steps []step, next piece) bool {
	last := steps[len(steps)-1]
	return last.section == next.section && (next.section != nil || last.node.Kind.IsTrack() && next.node.Kind.IsTrack()) &&
		!slices.ContainsFunc(steps, func(s step) bool { return s.piece == next })
}

func lengthOf(p piece) float64 {
	if parts := len(p.node.Sections); parts > 1 {
		if p.section.node.Length > 0 {
			return min(p.section.node.Length, p.node.Length)
		}
		return p.node.Length / float64(parts)
	}
	return p.node.Length
}

func (s *survey) findReverse(of *stretch) {
	last := of.steps[len(of.steps)-1]
	start := spot{Place: facts.Place{Node: last.node, Port: last.out}}
	if last.section != nil {
		start.part = slices.Index(last.node.SectionsFrom(last.out), last.section.node)
	}
	back := slices.Clone(of.steps)
	slices.Reverse(back)
	for _, other := range s.stretchesFrom(start) {
		if slices.EqualFunc(other.steps, back, func(a, b step) bool { return a == step{b.piece, b.out, b.in} }) {
			of.reverse = other
		}
	}
}
