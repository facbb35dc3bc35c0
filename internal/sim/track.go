package sim

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/primary"
)

// Lengths in metres.
const (
	shortestTrain = 40.0
	longestTrain  = 240.0
	// A shorter section could be crossed faster than a message travels.
	shortestDetected = 15.0
	// Track without detection is kept short enough for any train to bridge it.
	longestUndetected = 5.0

	defaultLine, defaultTrack, defaultPoint = 600.0, 250.0, 30.0
)

// piece is an element, or one section's share of it, in a train's direction.
// An open end stands for the line beyond the station.
type piece struct {
	primary.Pass
	section *facts.Node // nil if there is no detection
	length  float64
}

func (p piece) reversed() piece {
	p.In, p.Out = p.Out, p.In
	return p
}

func (p piece) holdsTrains() bool {
	return p.Node.Kind.IsSignal() && p.In == facts.Front
}

// layout is what the simulator works out about a station's track.
type layout struct {
	scale      float64
	shortest   float64 // of a detected piece
	starts     map[*facts.Node]bool
	neighbours map[*facts.Node][]*facts.Node // of each section
}

func newLayout(station *facts.Station) layout {
	l := layout{scale: 1, shortest: shortestDetected, starts: map[*facts.Node]bool{}, neighbours: map[*facts.Node][]*facts.Node{}}
	for _, route := range station.Routes {
		l.starts[route.Start] = true
	}
	if !slices.ContainsFunc(station.Elements, func(node *facts.Node) bool { return node.Length > 20 }) {
		l.scale = 87 // a model railway: run it at the size of its prototype
	}
	for _, node := range station.Elements {
		if len(node.Sections) == 0 {
			continue
		}
		near := slices.Clone(node.Sections)
		seen := map[*facts.Node]bool{node: true}
		for _, port := range node.Kind.Ports() {
			near = append(near, sectionsBeyond(node.Beyond(port).Node, seen)...)
		}
		for _, section := range node.Sections {
			l.neighbours[section] = append(l.neighbours[section], near...)
		}
	}
	return l
}

func sectionsBeyond(node *facts.Node, seen map[*facts.Node]bool) []*facts.Node {
	if node == nil || seen[node] {
		return nil
	}
	if seen[node] = true; len(node.Sections) > 0 {
		return node.Sections
	}
	var sections []*facts.Node
	for _, port := range node.Kind.Ports() {
		sections = append(sections, sectionsBeyond(node.Beyond(port).Node, seen)...)
	}
	return sections
}

func (l layout) pieces(way ...primary.Pass) []piece {
	var pieces []piece
	for _, pass := range way {
		sections := pass.Node.SectionsFrom(pass.In)
		for _, section := range sections {
			pieces = append(pieces, piece{pass, section, l.share(pass.Node, section)})
		}
		if len(sections) == 0 {
			pieces = append(pieces, piece{Pass: pass, length: min(pass.Node.Length*l.scale, longestUndetected)})
		}
	}
	return pieces
}

// share is the length of an element within one of its sections.
func (l layout) share(node, section *facts.Node) float64 {
	length := node.Length * l.scale / float64(len(node.Sections))
	switch {
	case len(node.Sections) > 1 && section.Length > 0 && section.Length < node.Length:
		length = section.Length * l.scale
	case length > 0:
	case node.Kind == facts.KindLineTrack:
		length = defaultLine
	case node.Kind.IsTrack():
		length = defaultTrack
	default:
		length = defaultPoint
	}
	return max(length, l.shortest)
}

// run is a stretch with no points in it, which a train takes without a route.
type run struct {
	pieces []piece
	end    facts.Place // a signal that faces the train, a track end, or what no train passes without a route
}

func (r run) leaves() bool { return r.end.Node != nil && r.end.Node.Open }

func (r run) signal() *facts.Node {
	if r.end.Port == facts.Front {
		return r.end.Node
	}
	return nil
}

// stopsAt tells a signal that faces the train. A virtual one counts only if routes start there.
func (l layout) stopsAt(at facts.Place) bool {
	return at.Port == facts.Front && (at.Node.Kind.IsSignal() || l.starts[at.Node])
}

func (l layout) runFrom(start facts.Place) run {
	r := run{end: start}
	for r.end.Node != nil && !l.stopsAt(r.end) {
		ways := r.end.Node.Kind.Passages(r.end.Port)
		if len(ways) != 1 || r.end.Node.Kind.Moves() || r.end.Node.Kind == facts.KindCrossing {
			break
		}
		r.pieces = append(r.pieces, l.pieces(primary.Pass{Node: r.end.Node, In: r.end.Port, Out: ways[0].Out})...)
		if r.end = r.end.Node.Beyond(ways[0].Out); r.end == start {
			return run{pieces: r.pieces} // a circle
		}
	}
	return r
}

// runAfter goes on from the end of a piece, which may be in the middle of its element.
func (l layout) runAfter(p piece) run {
	switch {
	case p.Node.Open && p.Out == facts.Joint:
		return l.runFrom(p.Node.Beyond(facts.Joint))
	case p.Node.Open:
		return run{end: facts.Place{Node: p.Node, Port: facts.Joint}}
	}
	r := l.runFrom(p.Node.Beyond(p.Out))
	own := l.pieces(p.Pass)
	r.pieces = append(own[slices.Index(own, p)+1:], r.pieces...)
	return r
}

func lengthOf(pieces []piece) (metres float64) {
	for _, p := range pieces {
		metres += p.length
	}
	return metres
}

func sectionsOf(pieces []piece) []*facts.Node {
	var sections []*facts.Node
	for _, p := range pieces {
		if p.section != nil && !slices.Contains(sections, p.section) {
			sections = append(sections, p.section)
		}
	}
	return sections
}

func reversed(pieces []piece) []piece {
	turned := make([]piece, len(pieces))
	for i, p := range pieces {
		turned[len(pieces)-1-i] = p.reversed()
	}
	return turned
}
