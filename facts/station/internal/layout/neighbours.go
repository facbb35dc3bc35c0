package layout

import (
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
)

// nearby bounds a walk to the next point, in nodes.
const nearby = 100

// NextMoving is the first point, slip or derailer beyond a port, with the port
// that leads into it. It passes crossings, and is nowhere if the track ends first.
func NextMoving(node *facts.Node, port facts.Port) facts.Place {
	at := node.Beyond(port)
	for range nearby {
		if at.Node == nil || at.Node.Kind == facts.KindTrackEnd {
			break
		}
		if at.Node.Kind.Moves() {
			return at
		}
		at = across(at)
	}
	return facts.Place{}
}

// Admitting is the position in which a node lets a train through that comes in
// by a place. It is undefined if either position does.
func Admitting(at facts.Place) facts.Position {
	if steps := walk.Steps(at); len(steps) == 1 {
		return steps[0].Position
	}
	return facts.PositionUndefined
}

// Facing finds the positions in which two nodes open the track between them,
// as the two points of a crossover do. It is false if they are no such pair.
func Facing(a, b *facts.Node) (ofA, ofB facts.Position, ok bool) {
	for _, port := range a.Kind.Ports() {
		if at := NextMoving(a, port); at.Node == b {
			ofA, ofB = Admitting(facts.Place{Node: a, Port: port}), Admitting(at)
			if ofA.IsEnd() && ofB.IsEnd() {
				return ofA, ofB, true
			}
		}
	}
	return facts.PositionUndefined, facts.PositionUndefined, false
}

// Couple makes two nodes move together, unless either has a partner.
func Couple(a, b *facts.Node, opposite bool) bool {
	if a == b || a.Coupled != nil || b.Coupled != nil {
		return false
	}
	a.Coupled, a.CoupledOpposite = b, opposite
	b.Coupled, b.CoupledOpposite = a, opposite
	return true
}
