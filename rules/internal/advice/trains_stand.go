package advice

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// This file turns "these sections, towards that" into places on the track.

// piece is an element or, of a track with several sections, the part that one of them covers.
type piece struct {
	Node *facts.Node
	Part int
}

// foothold is a piece that a train covers, and a port with its back to which it may move off.
type foothold struct {
	piece
	In facts.Port
}

// zonesOf lists what two trains must not share on a node: its sections or, if it has none, the node itself.
func zonesOf(node *facts.Node) []*facts.Node {
	if len(node.Sections) == 0 {
		return []*facts.Node{node}
	}
	return node.Sections
}

func (p piece) zone() *facts.Node { return zonesOf(p.Node)[p.Part] }

// lastPart is 0 but for a track: the sections of any other element are not in a row.
func lastPart(node *facts.Node) int {
	if !node.Kind.IsTrack() {
		return 0
	}
	return max(len(node.Sections)-1, 0)
}

// entering is the first piece that a train meets at a place.
func entering(at facts.Place) foothold {
	if at.Port == facts.East {
		return foothold{piece{at.Node, lastPart(at.Node)}, at.Port}
	}
	return foothold{piece{at.Node, 0}, at.Port}
}

// beyond is where a train arrives that leaves the piece by a port. Its Node is nil at the edge of the data.
func (p piece) beyond(out facts.Port) foothold {
	switch {
	case out == facts.East && p.Part < lastPart(p.Node):
		return foothold{piece{p.Node, p.Part + 1}, facts.West}
	case out == facts.West && p.Part > 0:
		return foothold{piece{p.Node, p.Part - 1}, facts.East}
	}
	return entering(p.Node.Beyond(out))
}

// zonesAhead lists the element's zones from the foothold on, in running order.
func (h foothold) zonesAhead() []*facts.Node {
	switch {
	case lastPart(h.Node) == 0:
		return zonesOf(h.Node)
	case h.In == facts.East:
		return h.Node.SectionsFrom(h.In)[lastPart(h.Node)-h.Part:]
	}
	return h.Node.Sections[h.Part:]
}

// piecesOf lists the pieces of an element or of a section.
func piecesOf(station *facts.Station, node *facts.Node) (pieces []piece) {
	if node.Kind == facts.KindSection {
		return piecesIn(station, map[*facts.Node]bool{node: true})
	}
	for part := range lastPart(node) + 1 {
		pieces = append(pieces, piece{node, part})
	}
	return pieces
}

func piecesIn(station *facts.Station, zones map[*facts.Node]bool) (pieces []piece) {
	for _, node := range station.Elements {
		if len(node.Sections) == 0 && zones[node] {
			pieces = append(pieces, piece{node, 0})
		}
		for part, section := range node.Sections {
			if zones[section] {
				pieces = append(pieces, piece{node, min(part, lastPart(node))})
			}
		}
	}
	return pieces
}

// side tells the two ends of an element apart: every passage leads from one to the other.
type side bool

func sideOf(port facts.Port) side {
	return side(slices.Contains([]facts.Port{facts.West, facts.Front, facts.Tip, facts.NorthWest, facts.SouthWest}, port))
}

// stand is the pieces under a train, and which way it faces on them.
type stand struct {
	pieces []piece
	covers map[piece]bool
	front  map[piece]side // a piece that it lacks may be left either way
	heads  []foothold     // each with the port that leads to where the train is going
}

func newStand(station *facts.Station, zones map[*facts.Node]bool) *stand {
	s := &stand{pieces: piecesIn(station, zones), covers: map[piece]bool{}, front: map[piece]side{}}
	for _, p := range s.pieces {
		s.covers[p] = true
	}
	return s
}

// face turns the train to the side on which the goal is nearest, however the points lie.
// It fails if the goal is out of reach, or as near on both sides.
func (s *stand) face(goal []piece) bool {
	if s.heads = s.nearestTo(goal); len(s.heads) == 0 {
		return false
	}
	s.front[s.heads[0].piece] = sideOf(s.heads[0].In)
	for queue := []piece{s.heads[0].piece}; len(queue) > 0; queue = queue[1:] {
		for _, port := range queue[0].Node.Kind.Ports() {
			next := queue[0].beyond(port)
			if _, faced := s.front[next.piece]; faced || next.Node == nil || !s.covers[next.piece] && len(next.Node.Sections) > 0 {
				continue
			}
			isAhead := sideOf(port) == s.front[queue[0]]
			s.front[next.piece] = sideOf(next.In) != side(isAhead)
			queue = append(queue, next.piece)
		}
	}
	return !slices.ContainsFunc(s.heads, func(head foothold) bool {
		front, faced := s.front[head.piece]
		return faced && front != sideOf(head.In)
	})
}

// nearestTo searches outwards from the goal, and lists where it first runs into the train.
func (s *stand) nearestTo(goal []piece) (met []foothold) {
	var wave []foothold
	seen := map[foothold]bool{}
	visit := func(next foothold) {
		if next.Node == nil || seen[next] || slices.Contains(goal, next.piece) {
			return
		}
		if seen[next] = true; s.covers[next.piece] {
			met = append(met, next)
		}
		wave = append(wave, next)
	}
	for _, p := range goal {
		for _, port := range p.Node.Kind.Ports() {
			visit(p.beyond(port))
		}
	}
	for len(met) == 0 && len(wave) > 0 {
		current := wave
		wave = nil
		for _, at := range current {
			for _, way := range at.Node.Kind.Passages(at.In) {
				visit(at.beyond(way.Out))
			}
		}
	}
	return met
}

func (s *stand) footholds() (footholds []foothold) {
	for _, p := range s.pieces {
		front, faced := s.front[p]
		for _, in := range s.portsInUse(p) {
			if !faced || sideOf(in) != front {
				footholds = append(footholds, foothold{p, in})
			}
		}
	}
	return footholds
}

// portsInUse lists a piece's ports. Of a crossing it leaves out one diagonal if the train is known to be on the other.
func (s *stand) portsInUse(p piece) []facts.Port {
	var known []facts.Port
	for _, port := range p.Node.Kind.Ports() {
		if p.Node.Kind == facts.KindCrossing && (s.goesOn(p, port) || s.goesOn(p, p.Node.Kind.Passages(port)[0].Out)) {
			known = append(known, port)
		}
	}
	if known == nil {
		return p.Node.Kind.Ports()
	}
	return known
}

// goesOn tells whether the train covers another section beyond a port, or is bound that way.
func (s *stand) goesOn(p piece, port facts.Port) bool {
	next := p.beyond(port)
	return slices.Contains(s.heads, foothold{p, port}) || s.covers[next.piece] && next.zone() != p.zone()
}
