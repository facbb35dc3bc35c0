package report

import (
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/plain"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// The words of states that the report tells apart. Other words are those of facts.
const (
	undefined = "undefined"
	occupied  = "occupied"
	free      = "free"
	moving    = "moving"
	stop      = "stop"
)

// maxSpans bounds the memory of a lane that chatters.
const maxSpans = 2000

// lane is the recent reports of one section's occupancy, one point's position or one signal's aspect.
type lane struct {
	node  *facts.Node
	order int    // in the station's file
	spans []span // the last minute, and the one before it; none if it never reported
}

// span is a state, and when it began.
type span struct {
	from    int64
	word    string
	permits bool // a signal lets a movement pass
}

func (l *lane) now() span {
	if len(l.spans) == 0 {
		return span{word: undefined}
	}
	return l.spans[len(l.spans)-1]
}

// lanes follows what the field reported. It reads the inputs, because a view of the channel costs as much as the station is large.
type lanes struct {
	all     []*lane
	of      map[*facts.Node]*lane
	nodes   map[string]*facts.Node
	places  *plain.Places
	changed func(l *lane, before, after span)
}

func newLanes(station *facts.Station, start rules.View) *lanes {
	s := &lanes{of: map[*facts.Node]*lane{}, nodes: station.NodesByName(), places: plain.NewPlaces(station), changed: func(*lane, span, span) {}}
	add := func(node *facts.Node) {
		if s.of[node] == nil {
			s.of[node] = &lane{node: node, order: len(s.all)}
			s.all = append(s.all, s.of[node])
		}
	}
	for _, element := range station.Elements {
		if element.Kind.IsSignal() || element.Kind.Moves() {
			add(element)
		}
		for _, section := range element.Sections {
			add(section)
		}
	}
	for _, element := range start.Elements { // a log may begin with a snapshot
		if l, state := s.of[element.Node], element.State; l != nil {
			if first := spanOf(element.Node, state.Occupancy, state.Position, state.Aspect); first.word != undefined {
				l.spans = []span{first}
			}
		}
	}
	return s
}

func spanOf(node *facts.Node, occupancy facts.FreeOccupied, position facts.Position, aspect facts.Aspect) span {
	switch {
	case node.Kind.IsSignal():
		return span{word: aspect.String(), permits: aspect.Permits()}
	case node.Kind.Moves():
		return span{word: node.PositionWord(position)}
	}
	return span{word: occupancy.String()}
}

func (s *lanes) take(in *messages.Input, now int64) {
	if in.GetAllClear() != nil {
		for _, l := range s.all {
			s.set(l, spanOf(l.node, facts.Free, facts.Left, facts.Stop), now)
		}
	}
	status := in.GetStatus()
	node := s.nodes[status.GetElement()]
	if node == nil {
		return
	}
	if bits := status.GetOccupancy(); bits != nil || status.GetKazd() {
		state := span{word: facts.OccupancyOf(bits.GetFree() && !status.GetKazd(), bits.GetOccupied() && !status.GetKazd()).String()}
		for _, section := range sectionsOf(node) {
			s.set(s.of[section], state, now)
		}
	}
	switch l := s.of[node]; {
	case status.GetKazd():
		s.set(l, span{word: undefined}, now)
	case node.Kind.Moves() && status.GetPosition() != nil:
		s.set(l, span{word: node.PositionWord(positionOf(node, status.GetPosition()))}, now)
	case node.Kind.IsSignal() && status.GetAspect() != nil:
		s.set(l, aspectOf(status.GetAspect()), now)
	}
}

func sectionsOf(node *facts.Node) []*facts.Node {
	if node.Kind == facts.KindSection {
		return []*facts.Node{node}
	}
	return node.Sections
}

func positionOf(node *facts.Node, bits *messages.PositionBits) facts.Position {
	named := node.ParsePosition(bits.GetWord())
	if bits.GetWord() != "" && named == facts.PositionUndefined {
		return named
	}
	return facts.PositionOf(bits.GetLeft() || named == facts.Left, bits.GetRight() || named == facts.Right, bits.GetTrailed())
}

func aspectOf(bits *messages.AspectBits) span {
	colour := ""
	switch {
	case bits.GetDoubleYellow():
		colour = "double-yellow"
	case bits.GetYellow():
		colour = "yellow"
	case bits.GetGreen():
		colour = "green"
	}
	aspect := facts.AspectOf(bits.GetStop(), bits.GetProceed() || colour != "", bits.GetShunt(), bits.GetSubsidiary())
	if aspect == facts.Proceed && colour != "" {
		return span{word: colour, permits: true}
	}
	return span{word: aspect.String(), permits: aspect.Permits()}
}

func (s *lanes) set(l *lane, state span, now int64) {
	if l == nil || l.now().word == state.word && len(l.spans) > 0 {
		return
	}
	before := l.now()
	state.from = now
	for len(l.spans) >= maxSpans || len(l.spans) > 1 && time.Duration(now-l.spans[1].from) > 2*chartReach {
		l.spans = l.spans[1:]
	}
	l.spans = append(l.spans, state)
	s.changed(l, before, state)
}

// named gives the lanes of an element or section.
func (s *lanes) named(name string) (found []*lane) {
	if node := s.nodes[name]; node != nil {
		for _, each := range append([]*facts.Node{node}, node.Sections...) {
			if l := s.of[each]; l != nil {
				found = append(found, l)
			}
		}
	}
	return found
}
