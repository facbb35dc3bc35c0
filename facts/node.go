package facts

import (
	"slices"
	"strings"
)

// Node is the engineering data of one element, detection section or piece of equipment.
type Node struct {
	Name     string
	Kind     Kind
	SourceID string  // the id in the file that it was imported from, if that is not its name
	Length   float64 // in metres; 0 if unknown

	// Drawing is where the source file draws the node: one spot, or the course
	// of a track from West to East.
	Drawing []Spot

	// Sections detect trains on this element. A track may hold several, listed
	// from West to East. Signals, track ends and plain track have none.
	Sections []*Node

	// Platform marks a track at which passengers can board.
	Platform bool

	// Open marks a track end where the line goes on beyond the station's data.
	// Any other is a buffer stop.
	Open bool

	// Aspects counts those of a main signal in multiple-aspect signalling: 2, 3 or 4. It is 0 if not stated.
	Aspects int

	// Equipment is nil unless the kind is one of equipment.
	Equipment *Equipment

	// The rest is for kinds that move.

	LeftWord, RightWord string // the source format's words, such as normal and reverse
	MovableFrog         bool
	Coupled             *Node // moves together with this one, and names this one in turn
	CoupledOpposite     bool  // it lies Right when this one lies Left
	Fouling             []Fouling
	KeyLock             *Node // proves the position of a point that is worked by hand

	links [4]Place
}

// Spot is a place in a drawing. Y grows downwards.
type Spot struct{ X, Y float64 }

// Fouling is a neighbouring section whose vehicles may stand foul of a point.
type Fouling struct {
	Section *Node
	// Protectors are the points of that section that can turn vehicles away,
	// each in the position that does so.
	Protectors []Setting
}

// Setting is a node that moves, and one of its end positions.
type Setting struct {
	Node     *Node
	Position Position
}

// Place is a port of a node. As the place of a train, it is the port that the
// train comes in by. The zero Place is nowhere.
type Place struct {
	Node *Node
	Port Port
}

// Join connects two ports. It panics if a node has no such port.
func Join(a, b Place) {
	a.Node.links[slices.Index(a.Node.Kind.Ports(), a.Port)] = b
	b.Node.links[slices.Index(b.Node.Kind.Ports(), b.Port)] = a
}

// Beyond is where a train arrives that leaves n by a port; nowhere if the port is not joined.
func (n *Node) Beyond(out Port) Place {
	if i := slices.Index(n.Kind.Ports(), out); i >= 0 {
		return n.links[i]
	}
	return Place{}
}

// SectionsFrom lists n's sections in the running order of a train that comes in
// by a port. The caller must not change the list.
func (n *Node) SectionsFrom(in Port) []*Node {
	if in != East || len(n.Sections) < 2 {
		return n.Sections
	}
	reversed := slices.Clone(n.Sections)
	slices.Reverse(reversed)
	return reversed
}

// PositionWord names a position as the node's source format does.
func (n *Node) PositionWord(p Position) string {
	switch {
	case p == Left && n.LeftWord != "":
		return n.LeftWord
	case p == Right && n.RightWord != "":
		return n.RightWord
	}
	return p.String()
}

// ParsePosition reads left, right or one of the node's own words, in any case.
// Any other word gives PositionUndefined.
func (n *Node) ParsePosition(word string) Position {
	switch {
	case strings.EqualFold(word, n.PositionWord(Left)):
		return Left
	case strings.EqualFold(word, n.PositionWord(Right)):
		return Right
	case strings.EqualFold(word, Left.String()):
		return Left
	case strings.EqualFold(word, Right.String()):
		return Right
	}
	return PositionUndefined
}

// Partner is what s demands of the point coupled to its node; the zero Setting if there is none.
func (s Setting) Partner() Setting {
	switch {
	case s.Node.Coupled == nil:
		return Setting{}
	case s.Node.CoupledOpposite:
		return Setting{s.Node.Coupled, s.Position.Opposite()}
	}
	return Setting{s.Node.Coupled, s.Position}
}
