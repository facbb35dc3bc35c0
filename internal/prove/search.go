package prove

import (
	"slices"

	"github.com/tappet-rail/tappet/internal/prove/world"
	"github.com/tappet-rail/tappet/internal/prove/zone"
)

// A node is a moment, and what its timers may have left on one way there.
type node struct {
	at     *moment
	timers zone.Zone
	parent int32 // -1 at rest
	// choice is the number of the move that led here, or minus one more than that of the timer.
	choice  int32
	depth   int32
	sibling int32 // an earlier node of the same moment, or -1
	spent   int8  // interventions
	done    bool  // it has been expanded out of turn, or a later node of the same moment and depth includes it
}

// includes tells whether all that can follow another node of the same moment can follow n.
func (n node) includes(other node) bool {
	return n.spent <= other.spent && n.timers.Includes(other.timers)
}

// search goes through one scope, breadth first, so the first accident that it meets has a shortest story.
type search struct {
	driver
	patient bool // probes wait while a timer of Tappet's can run out
	budget  int8 // of interventions
	nodes   []node
	latest  map[moment]int32
	tried   map[*world.Route]bool
	moves   []world.Move

	// What it has found.
	accident *world.Accident
	last     node
}

// batch is the number of nodes between two looks at the limits.
const batch = 256

// run searches until all is seen, an accident is found, or goOn says no. That is told the new
// states and the depth. It reports whether it was let finish.
func (s *search) run(goOn func(states, depth int) bool) (finished bool, err error) {
	s.nodes, s.latest = []node{{at: &moment{world: s.railway.Rest()}, parent: -1}}, map[moment]int32{}
	s.tried = map[*world.Route]bool{}
	counted, depth := 0, int32(0)
	report := func() bool {
		fresh := len(s.nodes) - counted
		counted += fresh
		return goOn(fresh, int(depth))
	}
	for i := 0; i < len(s.nodes) && s.accident == nil && s.err == nil; i++ {
		if deeper := s.nodes[i].depth > depth; deeper || i%batch == 0 {
			if depth = s.nodes[i].depth; !report() {
				return false, nil
			}
		}
		if !s.nodes[i].done {
			s.expand(int32(i))
		}
	}
	report()
	return true, s.err
}

func (s *search) movesFrom(n node) []world.Move {
	if n.parent < 0 {
		return s.scope.Beginnings()
	}
	s.moves = s.scope.Moves(&n.at.world, s.moves[:0])
	return s.moves
}

func (s *search) expand(number int32) {
	n := s.nodes[number]
	waiting := s.mustWait(n.at, n.timers)
	hurried := waiting || n.at.world.Hurried() && !s.anyPace
	var expiries []int
	for timer := range n.timers.Timers() {
		if _, ok := n.timers.Due(timer); ok && (!hurried || n.timers.EndsWithin(timer, Pace)) {
			expiries = append(expiries, timer)
		}
	}
	if open, ok := n.timers.NoneDue(); ok && !waiting {
		probeLater := s.patient && len(expiries) > 0 && expiries[0] < s.machine.Timers(n.at.channel)
		for choice, move := range s.movesFrom(n) {
			if n.spent+move.Cost > s.budget || move.Probe && probeLater || s.tried[move.Once] {
				continue
			}
			if s.try(number, int32(choice), event{move, -1}, open); move.Once != nil {
				s.tried[move.Once] = true
			}
		}
	}
	for _, timer := range expiries {
		due, _ := n.timers.Due(timer)
		s.try(number, int32(-1-timer), event{timer: timer}, due)
	}
}

func (s *search) try(parent, choice int32, e event, when zone.Zone) {
	if s.accident != nil || s.err != nil {
		return
	}
	from := &s.nodes[parent]
	next := node{parent: parent, choice: choice, depth: from.depth + 1, spent: from.spent + e.move.Cost, timers: from.timers}
	if e.timer >= 0 && s.mustWait(from.at, from.timers) {
		next.depth-- // a wait that nobody chose makes a story no longer
	}
	if s.accident = s.play(from.at, e); s.accident != nil || s.err != nil {
		s.last = next
		return
	}
	kept := e.timer < 0 && s.keptTimers(when.Timers())
	if e.move.Last || kept && from.parent >= 0 && s.now == *from.at || s.scope.Over(&s.now.world) {
		return
	}
	if !kept {
		next.timers = when.Then(s.sources)
	}
	if calm := s.now; !s.scope.Calm(&calm.world) || !s.covers(s.lastOf(calm), next) {
		s.add(next)
	}
}

func (s *search) lastOf(at moment) int32 {
	if latest, known := s.latest[at]; known {
		return latest
	}
	return -1
}

// covers tells whether a node, or an earlier one of its moment, includes another.
func (s *search) covers(latest int32, n node) bool {
	for other := latest; other >= 0; other = s.nodes[other].sibling {
		if s.nodes[other].includes(n) {
			return true
		}
	}
	return false
}

// add keeps a node that is new.
func (s *search) add(n node) {
	switch n.sibling = s.lastOf(s.now); {
	case s.covers(n.sibling, n):
		return
	case n.sibling >= 0:
		n.at = s.nodes[n.sibling].at
	default:
		at := s.now
		n.at = &at
	}
	for other := n.sibling; other >= 0; other = s.nodes[other].sibling {
		if earlier := &s.nodes[other]; earlier.depth == n.depth && n.includes(*earlier) {
			earlier.done = true
		}
	}
	s.latest[s.now] = int32(len(s.nodes))
	s.nodes = append(s.nodes, n)
	if number := len(s.nodes) - 1; s.mustWait(n.at, n.timers) {
		s.nodes[number].done = true
		s.expand(int32(number))
	}
}

// path lists the events that lead from rest to the accident.
func (s *search) path() (events []event) {
	for n := s.last; n.parent >= 0; n = s.nodes[n.parent] {
		if n.choice < 0 {
			events = append(events, event{timer: int(-1 - n.choice)})
		} else {
			events = append(events, event{s.movesFrom(s.nodes[n.parent])[n.choice], -1})
		}
	}
	slices.Reverse(events)
	return events
}
