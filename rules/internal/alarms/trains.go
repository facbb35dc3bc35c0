package alarms

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These rules watch how occupancy moves from section to section.

func reportsOccupancy(state facts.FreeOccupied) Cond[*Notification] {
	return And(Reports(facts.OccupancyGroup), Test("says "+state.String(), func(n *Notification) bool { return n.States.Occupancy == state }))
}

// wayInto matches the boundaries that lead into a section.
func wayInto(section Var[facts.Monitoring]) Cond[*Boundary] {
	return Refers("leads into the section", func(b *Boundary) facts.Element { return b.To }, section)
}

// before matches the section that a boundary leads out of.
func before(way Var[*Boundary]) Cond[facts.Monitoring] {
	return Is[facts.Monitoring]("lies before the boundary", way, func(b *Boundary) facts.Element { return b.From })
}

func edgeOf(section Var[facts.Monitoring]) Cond[*EdgeOfDetection] {
	return Refers("is at that section", func(e *EdgeOfDetection) facts.Element { return e.Section }, section)
}

// holdsTrains matches a signal that no train may pass.
func holdsTrains(r *Rule, which Cond[facts.AnySignal]) {
	signal := When(r, which, Test("shows no proceed aspect", func(s facts.AnySignal) bool { return !s.Aspect().Permits() }))
	Not(r, ConsentFor(signal))
	Not(r, asTrainSignal(signal), SubsidiaryAllowed)
}

var TrainAlarmRules = []Definition{
	RuleIn(Watching, "watchPassing", "If every occupied neighbour of a newly occupied section is held by a signal, one of those was passed.", func(r *Rule) {
		section := When(r, ReportedOn[facts.Monitoring](When(r, reportsOccupancy(facts.Occupied))), Free)
		way := When(r, wayInto(section), Test("has a signal", func(b *Boundary) bool { return b.Signal != nil }))
		from := When(r, before(way), Occupied)
		ForAllGroup(r, "every way in is closed", func(each, must *Rule) {
			other := When(each, wayInto(section))
			When(each, before(other), Occupied)
			holdsTrains(must, Is[facts.AnySignal]("guards the boundary", other, func(b *Boundary) facts.Element { return b.Signal }))
		})
		ForAllGroup(r, "every way in from undetected track is closed", func(each, must *Rule) {
			// A train from the open line straight towards one that waits is no excuse: both are at risk.
			edge := When(each, edgeOf(section), Test("has a signal, or is a siding", func(e *EdgeOfDetection) bool { return e.Signal != nil || !e.OpenLine }))
			holdsTrains(must, Is[facts.AnySignal]("guards the edge", edge, func(e *EdgeOfDetection) facts.Element { return e.Signal }))
		})
		r.Then(func(f *Firing) {
			c := Event(NameOf(way.Get(f).Signal), PassedAtStop, "from "+NameOf(from.Get(f))+" into "+NameOf(section.Get(f)))
			c.Element = section.Get(f)
			f.Insert(c)
		})
	}),

	RuleIn(Watching, "watchVanishing", "A train that leaves a section must be in the next, unless detection ends there.", func(r *Rule) {
		section := When(r, ReportedOn[facts.Monitoring](When(r, reportsOccupancy(facts.Free))), Occupied)
		NotGroup(r, "a neighbour may hold the train", func(g *Rule) { When(g, before(When(g, wayInto(section))), NotFree) })
		Not(r, edgeOf(section))
		r.Then(func(f *Firing) {
			c := Event(NameOf(section.Get(f)), TrainVanished, "no section next to it has the train")
			c.Element = section.Get(f)
			f.Insert(c)
		})
	}),

	RuleIn(Progressing, "findTrainAgain", "A vanished train is found when its section is occupied again.", func(r *Rule) {
		reason := When(r, EventOf(TrainVanished))
		When(r, concerning[facts.Monitoring](reason), Occupied)
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	RuleIn(Progressing, "findTrainNextDoor", "A vanished train is found when a neighbouring section is occupied.", func(r *Rule) {
		reason := When(r, EventOf(TrainVanished))
		When(r, before(When(r, wayInto(When(r, concerning[facts.Monitoring](reason))))), Occupied)
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),
}
