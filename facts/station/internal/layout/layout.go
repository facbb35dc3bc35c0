// Package layout turns edges with things located along them, which is how
// PlanPro and railML see a railway, into nodes joined port to port.
//
// A reader describes edges and connects their ends, and calls [Layout.Lay]. If
// its file gives joints rather than areas, it then assigns [Layout.Regions] to
// sections. [Layout.Settle] completes the detection, after which routes can be
// traced, and [Layout.Finish] hands everything to the draft.
package layout

import (
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
)

// Tolerance is the distance in metres within which two things are at one spot.
// Surveyed positions of a signal and of its joint differ by less.
const Tolerance = 0.5

// Layout is a station under construction.
type Layout struct {
	draft       *draft.Draft
	edges       []*Edge
	connections [][2]Terminal
	connected   map[Terminal]bool
	nodes       []*facts.Node // in the order of their making
	sections    []*facts.Node
	equipment   []*facts.Node
	marks       []mark
	stubs       map[*facts.Node][]*facts.Node // the sections that Settle took each track out of
	where       map[*facts.Node]draft.Location
	pieces      map[*facts.Node]Piece
	joints      map[*facts.Node]Joint       // stand-in nodes, until Settle
	rearGoals   map[*facts.Node]*facts.Node // by signal, and the virtual starts by track end
	undetected  bool                        // the file has no usable sections
}

// Piece is the stretch of an edge that one track node stands for. Its West is towards the edge's start.
type Piece struct {
	Edge     *Edge
	From, To float64
}

// Terminal is what can be connected: an end of an edge, or a port of a node.
type Terminal struct {
	Edge  *Edge
	Side  Side
	Place facts.Place
}

// Port is the terminal at a node's port.
func Port(node *facts.Node, port facts.Port) Terminal {
	return Terminal{Place: facts.Place{Node: node, Port: port}}
}

// New starts an empty layout.
func New(d *draft.Draft) *Layout {
	return &Layout{
		draft:     d,
		connected: map[Terminal]bool{},
		where:     map[*facts.Node]draft.Location{},
		pieces:    map[*facts.Node]Piece{},
		joints:    map[*facts.Node]Joint{},
		stubs:     map[*facts.Node][]*facts.Node{},
		rearGoals: map[*facts.Node]*facts.Node{},
	}
}

// Add makes an element, a section or equipment.
func (l *Layout) Add(kind facts.Kind, name, id string, at draft.Location) *facts.Node {
	node := &facts.Node{Kind: kind, Name: name, SourceID: id}
	switch {
	case kind == facts.KindSection:
		l.sections = append(l.sections, node)
	case kind.IsEquipment():
		node.Equipment, l.equipment = &facts.Equipment{}, append(l.equipment, node)
	default:
		l.nodes = append(l.nodes, node)
	}
	l.where[node] = at
	return node
}

// Connect joins two terminals, unless one of them is taken.
func (l *Layout) Connect(a, b Terminal) bool {
	if a == b || l.connected[a] || l.connected[b] {
		return false
	}
	l.connected[a], l.connected[b] = true, true
	l.connections = append(l.connections, [2]Terminal{a, b})
	return true
}

// Connected tells whether a terminal is taken.
func (l *Layout) Connected(t Terminal) bool { return l.connected[t] }

// End closes a free terminal with a track end.
func (l *Layout) End(t Terminal, name, id string, open bool, at draft.Location) *facts.Node {
	end := l.Add(facts.KindTrackEnd, name, id, at)
	end.Open = open
	l.Connect(t, Port(end, facts.Joint))
	return end
}

// Piece tells where a track node lies. It is false for any other node.
func (l *Layout) Piece(node *facts.Node) (Piece, bool) {
	piece, ok := l.pieces[node]
	return piece, ok
}

// Lay cuts the edges into tracks and joins all nodes. An edge's loose end becomes an open track end.
func (l *Layout) Lay() error {
	for _, edge := range l.edges {
		for side, suffix := range []string{"/start", "/end"} {
			if loose := edge.Terminal(Side(side)); !l.connected[loose] {
				l.End(loose, edge.Name+suffix, "", true, edge.At)
				l.draft.Guessed(draft.Info, "open ends, where a track just stops", edge.At)
			}
		}
		if len(l.nodes)+len(l.sections)+len(edge.things) > draft.MaxElements {
			return edge.At.Errorf("more than the limit of %d elements", draft.MaxElements)
		}
		l.lay(edge)
	}
	for _, pair := range l.connections {
		facts.Join(pair[0].resolve(), pair[1].resolve())
		pair[0].lendSpot(pair[1].Place.Node)
		pair[1].lendSpot(pair[0].Place.Node)
	}
	return nil
}

func (t Terminal) resolve() facts.Place {
	if t.Edge != nil {
		return t.Edge.outer[t.Side]
	}
	return t.Place
}

// lendSpot draws a node where the edge that leads to it ends.
func (t Terminal) lendSpot(node *facts.Node) {
	if t.Edge != nil && node != nil && node.Drawing == nil {
		node.Drawing = t.Edge.spotAt(t.Edge.Position(t.Side))
	}
}

// Finish names the tracks and adds every node to the draft.
func (l *Layout) Finish() {
	members := map[*facts.Node]int{}
	undetected := map[string]int{}
	for _, node := range l.nodes {
		for _, section := range node.Sections {
			members[section]++
		}
		if piece, ok := l.pieces[node]; ok && len(node.Sections) == 0 {
			undetected[piece.Edge.Name]++
		}
	}
	numbers := map[string]int{}
	numbered := func(name string, among int) string {
		if among == 1 {
			return name
		}
		numbers[name]++
		return fmt.Sprintf("%s/%d", name, numbers[name])
	}
	for _, node := range l.nodes {
		switch piece, isTrack := l.pieces[node]; {
		case isTrack && len(node.Sections) == 1:
			node.Name = numbered(node.Sections[0].Name, members[node.Sections[0]])
		case isTrack:
			node.Name = numbered(piece.Edge.Name, undetected[piece.Edge.Name])
			if len(node.Sections) == 0 && !l.undetected {
				node.Kind = facts.KindPlainTrack
			}
		}
		l.hand(node)
	}
	for _, node := range slices.Concat(l.sections, l.equipment) {
		l.hand(node)
	}
	l.markFindings()
}

func (l *Layout) hand(node *facts.Node) {
	if node.SourceID == node.Name {
		node.SourceID = ""
	}
	l.draft.Add(node, l.where[node])
}
