package world

import (
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
)

// State is one moment of the world. It can be copied and compared.
type State struct {
	blades   string  // one for each point
	shown    aspects // one for each signal
	guarded  string  // for each guard, whether it is in order
	trains   [2]train
	trainOut *guard // the block on whose line a train has left

	asked    question  // that waits for the operator's confirmation
	calledOn [2]*Route // whose subsidiary signals are lit
	fault    fault

	// What a slice has spent of its budget; see Slice.
	other      *Route
	slow       *point
	lapsed     *guard
	closed     *Line // undoes a lock or a block
	restricted bool  // there has been one
	wanted     bool  // the slice's route was set, and has not been taken back
	parked     bool  // the first train is a vehicle that never moves
}

// A blade is the state of a point.
type blade struct {
	lies       facts.Position // or will lie, once it has arrived
	consent    facts.Position
	moving     bool
	undetected bool
	open       bool // it is undetected because it does not lie tight
}

func (s *State) blade(p *point) blade {
	b := s.blades[p.number]
	return blade{facts.Position(b & 3), facts.Position(b >> 2 & 3), b&16 != 0, b&32 != 0, b&64 != 0}
}

func (s *State) setBlade(p *point, b blade) {
	packed := byte(b.lies) | byte(b.consent)<<2
	for i, set := range [...]bool{b.moving, b.undetected, b.open} {
		if set {
			packed |= 16 << i
		}
	}
	s.blades = s.blades[:p.number] + string([]byte{packed}) + s.blades[p.number+1:]
}

func (b blade) mayStart() bool { return b.consent == b.lies.Opposite() }

// holds tells whether a point lies tight in a position.
func (s *State) holds(wanted setting) bool {
	b := s.blade(wanted.point)
	return b.lies == wanted.position && !b.moving && !b.open
}

func (s *State) carries(over *stretch) bool {
	return !slices.ContainsFunc(over.needs, func(n need) bool { return !s.holds(n.setting) })
}

// An aspect is stop, or a route and whether it is shown by the subsidiary signal.
type aspect uint16

const stop aspect = 0

func proceedFor(r *Route) aspect    { return aspect(r.number+1) << 1 }
func subsidiaryFor(r *Route) aspect { return proceedFor(r) | 1 }

func (a aspect) isSubsidiary() bool          { return a&1 == 1 }
func (a aspect) sameRoute(other aspect) bool { return a>>1 == other>>1 }

func (r *Railway) routeShown(a aspect) *Route { return r.Routes[a>>1-1] }

// onSight tells an aspect under which a driver must be able to stop short of a standing vehicle.
func (r *Railway) onSight(a aspect) bool { return a.isSubsidiary() || r.routeShown(a).Shunting }

func (r *Railway) lamps(a aspect) facts.Aspect {
	switch {
	case a == stop:
		return facts.Stop
	case a.isSubsidiary():
		return facts.Subsidiary
	case r.routeShown(a).Shunting:
		return facts.Shunt
	}
	return facts.Proceed
}

// aspects is a list that can be compared.
type aspects string

func (l aspects) len() int              { return len(l) / 2 }
func (l aspects) at(i int) aspect       { return aspect(l[2*i]) | aspect(l[2*i+1])<<8 }
func (l aspects) first(n int) aspects   { return l[:min(2*n, len(l))] }
func (l aspects) without(n int) aspects { return l[min(2*n, len(l)):] }

// with changes one, or adds one at the end.
func (l aspects) with(i int, a aspect) aspects {
	return l.first(i) + aspects([]byte{byte(a), byte(a >> 8)}) + l.without(i+1)
}

func (s *State) shows(at *signal) aspect { return s.shown.at(at.number) }

// A question is a pending command, and what Tappet has told the operator to make sure of.
type question struct {
	route     *Route
	isRelease bool
	named     string // each name between two NULs
}

func (q question) names(node *facts.Node) bool {
	return strings.Contains(q.named, "\x00"+node.Name+"\x00")
}

// A fault is the one failure of a detection section.
type fault struct {
	section  *section // nil unless it lasts
	occupied bool     // what the section reports meanwhile
	spent    bool
}

// Hurried tells a moment in which waiting could only bring safety: a command waits for its
// confirmation, or a rival's train has been let go.
func (s *State) Hurried() bool { return s.asked.route != nil || s.other != nil && s.trains[1].size > 0 }

// Faulty tells whether a section reports what is not so.
func (s *State) Faulty() bool { return s.fault.section != nil }

func (s *State) hasTrainIn(in *section) bool { return s.trains[0].isIn(in) || s.trains[1].isIn(in) }

func (s *State) reportsOccupied(in *section) bool {
	if s.fault.section == in {
		return s.fault.occupied
	}
	return s.hasTrainIn(in)
}

// Rest is the world after "all clear".
func (r *Railway) Rest() State {
	s := State{blades: strings.Repeat(string([]byte{byte(facts.Left)}), len(r.points)), shown: aspects(make([]byte, 2*len(r.signals))),
		guarded: string(make([]byte, len(r.guards)))}
	for _, g := range r.guards {
		s.setInOrder(g, g.inOrderAtRest())
		for _, proved := range g.proves {
			s.setBlade(proved.point, blade{lies: proved.position})
		}
	}
	return s
}
