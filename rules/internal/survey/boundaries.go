package survey

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// trail is what a vehicle has met since it left a zone.
type trail struct {
	from   *facts.Node
	signal *facts.Node // that faces it
	turns  []Turn
	remote bool
}

func (s *survey) addBoundaries(node *facts.Node) {
	for i := 1; i < len(node.Sections); i++ {
		s.addBoundary(trail{from: node.Sections[i-1]}, node.Sections[i], s.Courses[facts.Place{Node: node, Port: facts.West}])
		s.addBoundary(trail{from: node.Sections[i]}, node.Sections[i-1], s.Courses[facts.Place{Node: node, Port: facts.East}])
	}
	for _, out := range node.Kind.Ports() {
		back := facts.Place{Node: node, Port: out}
		switch {
		case len(node.Sections) > 0:
			from := node.SectionsFrom(out)[0]
			s.explore(trail{from: from, turns: s.turnsWithin(from, back, true)}, node.Beyond(out), map[facts.Place]bool{})
		case node.Open, HidesTrains(node) && !leadsOut(back):
			s.explore(trail{from: node}, node.Beyond(out), map[facts.Place]bool{})
		}
	}
}

// explore follows every way out of a zone, through whatever has no detection, to the next section or open end.
func (s *survey) explore(t trail, at facts.Place, seen map[facts.Place]bool) {
	if at.Node == nil || seen[at] {
		return
	}
	seen[at] = true
	fromSection := t.from.Kind == facts.KindSection
	switch node := at.Node; {
	case len(node.Sections) > 0:
		to := node.SectionsFrom(at.Port)[0]
		t.turns = slices.Concat(t.turns, s.turnsWithin(to, at, false))
		s.addBoundary(t, to, s.Courses[at])
		return
	case node.Open && fromSection:
		s.addBoundary(t, node, 0)
	case HidesTrains(node) && !leadsOut(at):
		if fromSection && !t.remote {
			s.addBoundary(t, node, s.Courses[at])
		}
		t.remote = true
	case node.Kind.IsSignal() && at.Port == facts.Front && !s.Customs.Signals[node].AnnouncesOnly:
		if t.signal == nil || node.Kind == facts.KindMainSignal {
			t.signal = node
		}
	}
	ways := at.Node.Kind.Passages(at.Port)
	for _, way := range ways {
		further := t
		if way.Position.IsEnd() {
			further.turns = append(slices.Clip(t.turns), Turn{Point: s.Of(at.Node), Position: way.Position, Facing: len(ways) > 1})
		}
		s.explore(further, at.Node.Beyond(way.Out), seen)
	}
}

// turnsWithin lists the points of a section that lie between a joint and the first choice of ways.
func (s *survey) turnsWithin(section *facts.Node, joint facts.Place, leaving bool) (turns []Turn) {
	seen := map[facts.Place]bool{}
	for at := joint; at.Node != nil && !seen[at] && slices.Equal(at.Node.Sections, []*facts.Node{section}); {
		seen[at] = true
		ways := at.Node.Kind.Passages(at.Port)
		if len(ways) != 1 {
			break
		}
		if ways[0].Position.IsEnd() {
			turns = append(turns, Turn{Point: s.Of(at.Node), Position: ways[0].Position, Facing: leaving && at.Node.Kind == facts.KindPoint})
		}
		at = at.Node.Beyond(ways[0].Out)
	}
	return turns
}

// leadsOut tells whether a train that comes in at a place runs on to an open end, with nothing to stop or detect it.
func leadsOut(at facts.Place) bool {
	for start := at; at.Node != nil && len(at.Node.Sections) == 0 && (!at.Node.Kind.IsSignal() || at.Port != facts.Front); {
		ways := at.Node.Kind.Passages(at.Port)
		if len(ways) != 1 || at.Node.Kind.Moves() {
			return at.Node.Open
		}
		if at = at.Node.Beyond(ways[0].Out); at == start {
			break
		}
	}
	return false
}

func (s *survey) addBoundary(t trail, to *facts.Node, course Course) {
	key := fmt.Sprintf("%p %p %p", t.from, to, t.signal)
	for _, turn := range t.turns {
		key += fmt.Sprintf(" %p %d", turn.Point, turn.Position)
	}
	if t.from == to || s.known[key] {
		return
	}
	s.known[key] = true
	way := &Boundary{From: s.Of(t.from), To: s.Of(to), Signal: s.Of(t.signal), Permissive: s.Customs.Signals[t.signal].Permissive, Course: course, Remote: t.remote}
	s.found = append(s.found, way)
	for _, turn := range t.turns {
		turn.Way = way
		s.found = append(s.found, &turn)
	}
}
