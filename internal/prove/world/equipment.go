package world

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
)

// A guard is a level crossing, a key lock or one end of a line block. It is in order for a train,
// or it is not. The primary puts it in order when a route is accepted. It can be given up
// whenever no train relies on it, so only Tappet keeps a signal from clearing meanwhile.
type guard struct {
	node     *facts.Node
	number   int
	opposite *guard
	restore  []*Line
	lapses   [][]*Line // the ways in which it can be out of order
	proves   []setting
	danger   string // what it is while out of order
}

func (r *Railway) addGuards(station *facts.Station) {
	for _, node := range station.Equipment {
		g := &guard{node: node, number: len(r.guards)}
		reports := func(words ...string) (lines []*Line) {
			for _, word := range words {
				lines = append(lines, r.line("status", node.Name, word))
			}
			return lines
		}
		switch node.Kind {
		case facts.KindLevelCrossing:
			g.restore, g.lapses, g.danger = reports("crossing-secured"), [][]*Line{reports("crossing-open")}, "is open to the road"
		case facts.KindKeyLock:
			g.restore, g.lapses, g.danger = reports("key-held"), [][]*Line{reports("key-released", "key-out")}, "has its key out"
		case facts.KindLineBlock:
			g.restore, g.lapses, g.danger = reports("outgoing free"), [][]*Line{reports("incoming"), reports("occupied")}, "may have another train on its line"
		default:
			continue
		}
		for _, proved := range node.Equipment.Proves {
			g.proves = append(g.proves, setting{r.pointOf[proved.Node.Name], proved.Position})
		}
		r.guards, r.guardOf[node] = append(r.guards, g), g
	}
	for _, g := range r.guards {
		if !g.node.Equipment.OneWay {
			g.opposite = r.guardOf[g.node.Equipment.Opposite]
		}
	}
}

// guardsOf lists what must be in order for a route's train.
func (r *Railway) guardsOf(route *facts.Route) (guards []*guard) {
	for _, node := range slices.Concat(route.Secures(), route.KeyLocks, []*facts.Node{route.Block}) {
		if g := r.guardOf[node]; g != nil {
			guards = append(guards, g)
		}
	}
	return guards
}

// inOrderAtRest is what "all clear" reports.
func (g *guard) inOrderAtRest() bool {
	return g.node.Kind != facts.KindLevelCrossing && g.opposite == nil
}

func (s *State) inOrder(g *guard) bool { return s.guarded[g.number] == 1 }

func (s *State) setInOrder(g *guard, inOrder bool) {
	state := "\x00"
	if inOrder {
		state = "\x01"
	}
	s.guarded = s.guarded[:g.number] + state + s.guarded[g.number+1:]
}

// prepare is what the primary does for a route that Tappet has accepted.
func (p *play) prepare(route *Route) {
	for _, g := range route.guards {
		if !p.inOrder(g) && g != p.lapsed && g != p.trainOut && (g.opposite == nil || !p.inOrder(g.opposite)) {
			p.restore(g)
		}
	}
}

func (p *play) restore(g *guard) {
	if p.trainOut == g {
		p.trainOut = nil
		p.tell(g.lapses[1][0]) // as late as a block can report its train
	}
	p.setInOrder(g, true)
	for _, line := range g.restore {
		p.tell(line)
	}
}

func (p *play) lapse(move Move) {
	p.lapsed = move.guard
	p.setInOrder(move.guard, false)
	for _, line := range move.guard.lapses[move.way] {
		p.tell(line)
	}
}

// judgeDeparture is called when a train passes the start signal of a route.
func (p *play) judgeDeparture(which int, route *Route) {
	for _, g := range route.guards {
		if !p.inOrder(g) {
			p.fail(Unguarded, "%s sets off on %s while %s %s", p.nameOf(which), route.Name, g.node.Name, g.danger)
		}
	}
}

// sendOut puts a train that leaves the station on the line of its route's block.
func (p *play) sendOut(t *train) {
	if g := p.guardOf[t.route.Block]; g != nil {
		p.trainOut = g
		p.setInOrder(g, false)
	}
}

func (c *Slice) guardMoves(s *State, moves []Move) []Move {
	if s.lapsed != nil && !s.inOrder(s.lapsed) {
		return append(moves, Move{kind: restoreGuard, guard: s.lapsed})
	}
	if s.trains[0].size > 0 || !c.undisturbed(s) || s.fault.spent {
		return moves
	}
	for _, g := range c.route.guards {
		for way := range g.lapses {
			moves = append(moves, Move{Cost: 1, kind: lapseGuard, guard: g, way: way})
		}
	}
	return moves
}
