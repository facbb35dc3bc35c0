package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/messages"
)

// saboteur injects one fault at a time, waits for the outcome and mends it.
// Trains go on meanwhile, but the operator gives no other command.
type saboteur struct {
	*world
	kind string // of the fault in hand
}

// faultKind is one way to go wrong. Its script gives up if the traffic offers no chance.
type faultKind struct {
	name   string
	script func(*saboteur)
	fits   func(*facts.Station) bool // nil if any station may do
}

var faultKinds = append([]faultKind{
	{"conflicting-route", (*saboteur).grantConflict, nil},
	{"signal-over-vehicle", (*saboteur).clearOverVehicle, nil},
	{"signal-over-wrong-point", (*saboteur).clearOverWrongPoint, nil},
	{"signal-without-flank", (*saboteur).clearWithoutFlank, nil},
	{"signal-stuck", (*saboteur).stickSignal, nil},
	{"point-under-train", (*saboteur).throwUnderTrain, nil},
	{"early-release", (*saboteur).releaseEarly, nil},
	{"point-stuck", (*saboteur).stickPoint, nil},
	{"lost-detection", (*saboteur).loseDetection, nil},
	{"lost-link", (*saboteur).loseLink, nil},
}, equipmentFaults()...)

// FaultKinds names the faults that can be injected.
func FaultKinds() []string {
	var names []string
	for _, kind := range faultKinds {
		names = append(names, kind.name)
	}
	return names
}

// chancePatience is how long a fault waits for the traffic to suit it.
const chancePatience = 3 * time.Minute

func (s *saboteur) run() {
	kinds := slices.DeleteFunc(slices.Clone(faultKinds), func(kind faultKind) bool {
		return !slices.Contains(s.config.Faults, kind.name) || kind.fits != nil && !kind.fits(s.station)
	})
	if len(kinds) == 0 {
		return
	}
	for pause := s.config.FirstFault; ; {
		s.Shuffle(len(kinds), func(i, j int) { kinds[i], kinds[j] = kinds[j], kinds[i] })
		for _, kind := range kinds {
			s.Sleep(cmp.Or(pause, s.Between(s.config.FaultInterval/2, s.config.FaultInterval*3/2)))
			s.kind, pause = kind.name, 0
			kind.script(s)
			if s.judge.fault != nil {
				s.judge.closeCase()
			}
			s.desk.closed, s.allStopped = false, false
		}
	}
}

// seize waits for a moment that suits, when the desk is free, and closes the desk.
func (s *saboteur) seize(suits func() bool) bool {
	s.desk.closed = s.Await(chancePatience, func() bool { return !s.desk.busy && suits() })
	return s.desk.closed
}

// settled tells that no route is waiting for its points.
func (s *saboteur) settled() bool {
	return !slices.ContainsFunc(s.primary.Set(), func(row *primary.Row) bool { return s.primary.State(row) == primary.Reserved })
}

func (s *saboteur) inject(f injection) {
	f.kind = s.kind
	s.judge.fault = &f
}

// unlessFollowed is for the faults that let no train into danger. They need an alarm only if Tappet knows the routes that were asked for.
func (s *saboteur) unlessFollowed() bool { return !s.config.Follow }

func (s *saboteur) setDefects(defects primary.Defects) {
	s.primary.Defects = defects
	s.primary.ReportChanges()
}

func statusOf(node *facts.Node, holds func(*messages.Status) bool) func(*messages.Input) bool {
	return func(in *messages.Input) bool {
		return in.GetStatus().GetElement() == node.Name && holds(in.GetStatus())
	}
}

func clears(signal *facts.Node) func(*messages.Input) bool {
	return statusOf(signal, func(status *messages.Status) bool {
		return status.GetAspect().GetProceed() || status.GetAspect().GetShunt()
	})
}

func alarmsOn(kind string, nodes ...*facts.Node) []alarmName {
	var names []alarmName
	for _, node := range nodes {
		if node != nil {
			names = append(names, alarmName{kind, node.Name})
		}
	}
	return names
}

// within lists a section and its elements.
func (w *world) within(section *facts.Node) []*facts.Node {
	nodes := []*facts.Node{section}
	for _, node := range w.station.Elements {
		if slices.Contains(node.Sections, section) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// spare tells a route that can be set and cancelled at once, with no train near it.
func (s *saboteur) spare(row *primary.Row) bool {
	for _, claim := range row.Claims {
		if claim.Node.Kind == facts.KindSection && s.primary.Held(claim.Node) {
			return false
		}
	}
	return len(row.Sections) > 0 && row.Start.Kind.IsSignal() && s.usable(row) && s.open(nil, s.primary.Approach(row)...)
}

// seizeSpare finds a spare route with a claim that suits.
func (s *saboteur) seizeSpare(suits func(*primary.Row, primary.Claim) bool) (row *primary.Row, claim primary.Claim, found bool) {
	found = s.seize(func() bool {
		row, found = clock.PickWhere(s.Dice, s.primary.Table, func(row *primary.Row) bool {
			if !s.settled() || !s.spare(row) {
				return false
			}
			var suited bool
			claim, suited = clock.PickWhere(s.Dice, row.Claims, func(claim primary.Claim) bool { return suits(row, claim) })
			return suited
		})
		return found
	})
	return row, claim, found
}

func (s *saboteur) setSpare(row *primary.Row) bool {
	admitted := func() bool {
		admitted, _ := s.primary.Admits(row)
		return admitted
	}
	s.owners[row] = nil
	return s.desk.giveIf(admitted, forRoute(messages.Verb_VERB_ROUTE, row))
}

func (s *saboteur) dropSpare(row *primary.Row) { s.desk.give(forRoute(messages.Verb_VERB_CANCEL, row)) }
