package rules

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// These rules watch how occupancy moves from section to section.

func reportsOccupancy(state facts.FreeOccupied) Cond[*notification] {
	return And(reports(facts.OccupancyGroup), Test("says "+state.String(), func(n *notification) bool { return n.States.Occupancy == state }))
}

// wayInto matches the boundaries that lead into a section.
func wayInto(section Var[facts.Monitoring]) Cond[*boundary] {
	return Refers("leads into the section", func(b *boundary) facts.Element { return b.To }, section)
}

// before matches the section that a boundary leads out of.
func before(way Var[*boundary]) Cond[facts.Monitoring] {
	return Is[facts.Monitoring]("lies before the boundary", way, func(b *boundary) facts.Element { return b.From })
}

func edgeOf(section Var[facts.Monitoring]) Cond[*edgeOfDetection] {
	return Refers("is at that section", func(e *edgeOfDetection) facts.Element { return e.Section }, section)
}

// holdsTrains matches a signal that no train may pass.
func holdsTrains(r *Rule, which Cond[facts.AnySignal]) {
	signal := When(r, which, Test("shows no proceed aspect", func(s facts.AnySignal) bool { return !s.Aspect().Permits() }))
	Not(r, consentFor(signal))
	Not(r, asTrainSignal(signal), subsidiaryAllowed)
}

var trainAlarmRules = []Definition{
	rule(watching, "watchPassing", "If every occupied neighbour of a newly occupied section is held by a signal, one of those was passed.", func(r *Rule) {
		section := When(r, reportedOn[facts.Monitoring](When(r, reportsOccupancy(facts.Occupied))), free)
		way := When(r, wayInto(section), Test("has a signal", func(b *boundary) bool { return b.Signal != nil }))
		from := When(r, before(way), occupied)
		ForAllGroup(r, "every way in is closed", func(each, must *Rule) {
			other := When(each, wayInto(section))
			When(each, before(other), occupied)
			holdsTrains(must, Is[facts.AnySignal]("guards the boundary", other, func(b *boundary) facts.Element { return b.Signal }))
		})
		ForAllGroup(r, "every way in from undetected track is closed", func(each, must *Rule) {
			// A train from the open line straight towards one that waits is no excuse: both are at risk.
			edge := When(each, edgeOf(section), Test("has a signal, or is a siding", func(e *edgeOfDetection) bool { return e.Signal != nil || !e.OpenLine }))
			holdsTrains(must, Is[facts.AnySignal]("guards the edge", edge, func(e *edgeOfDetection) facts.Element { return e.Signal }))
		})
		r.Then(func(f *Firing) {
			c := event(nameOf(way.Get(f).Signal), passedAtStop, "from "+nameOf(from.Get(f))+" into "+nameOf(section.Get(f)))
			c.Element = section.Get(f)
			f.Insert(c)
		})
	}),

	rule(watching, "watchVanishing", "A train that leaves a section must be in the next, unless detection ends there.", func(r *Rule) {
		section := When(r, reportedOn[facts.Monitoring](When(r, reportsOccupancy(facts.Free))), occupied)
		NotGroup(r, "a neighbour may hold the train", func(g *Rule) { When(g, before(When(g, wayInto(section))), notFree) })
		Not(r, edgeOf(section))
		r.Then(func(f *Firing) {
			c := event(nameOf(section.Get(f)), trainVanished, "no section next to it has the train")
			c.Element = section.Get(f)
			f.Insert(c)
		})
	}),

	rule(progressing, "findTrainAgain", "A vanished train is found when its section is occupied again.", func(r *Rule) {
		reason := When(r, eventOf(trainVanished))
		When(r, concerning[facts.Monitoring](reason), occupied)
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	rule(progressing, "findTrainNextDoor", "A vanished train is found when a neighbouring section is occupied.", func(r *Rule) {
		reason := When(r, eventOf(trainVanished))
		When(r, before(When(r, wayInto(When(r, concerning[facts.Monitoring](reason))))), occupied)
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),
}
