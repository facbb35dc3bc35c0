package vehicles

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// heldAtStop matches a way's signal if no train may pass it. A report that may be late excuses, for the grace time.
func heldAtStop(r *Rule, way Var[*Boundary]) {
	Where(r, way, Test("has a signal that holds trains", func(b *Boundary) bool { return b.Signal != nil && !b.Permissive }))
	signal := When(r, guarding(way), Test("shows no proceed aspect", func(s facts.AnySignal) bool {
		return !s.Aspect().Permits() && s.Record().Heard&facts.AspectGroup != 0
	}))
	Not(r, ConsentFor(signal), Until("is so new that the aspect may be on its way", func(c *Consent) time.Time { return c.Deadline }))
	Not(r, ClaimOn(signal), Until("has only just seen it return to stop", func(c *Claim) time.Time { return OrPast(c.ExcuseUntil) }))
	Not(r, AsTrainSignal(signal), SubsidiaryAllowed)
}

func guarding(way Var[*Boundary]) Cond[facts.AnySignal] {
	return Is[facts.AnySignal]("guards the boundary", way, GuardOf)
}

// open holds unless a signal holds trains on the way.
func open(r *Rule, way Var[*Boundary]) {
	NotGroup(r, "a signal holds trains there", func(g *Rule) { heldAtStop(g, way) })
}

// opened holds if the way is open, or was for the head of a train whose tail is still in front of the signal.
func opened(r *Rule, way Var[*Boundary]) {
	NotGroup(r, "a signal has held trains there all along", func(g *Rule) { neverOpened(g, way) })
}

func neverOpened(r *Rule, way Var[*Boundary]) {
	heldAtStop(r, way)
	NotGroup(r, "its route was cleared", func(g *Rule) {
		When(g, HolderOf(When(g, ClaimAt("is on the signal", way, GuardOf), Clearing)), WasCleared)
	})
}

// passedAtStop gives cause for that alarm, until the section behind the signal is free.
func passedAtStop(f *Firing, way *Boundary) {
	cause := Event(NameOf(way.Signal), PassedAtStop, "from "+NameOf(way.From)+" into "+NameOf(way.To))
	cause.Element = way.To
	f.Insert(cause)
}

func passingWay(p *Passing) *Boundary { return p.Way }

// endPassing defines a rule that ends the time for which a signal may stay clear.
func endPassing(name, sentence string, over func(r *Rule, p Var[*Passing])) Definition {
	return RuleIn(Deriving, name, sentence, func(r *Rule) {
		p := When[*Passing](r)
		over(r, p)
		r.Then(func(f *Firing) { p.Retract(f) })
	})
}

// passedClear matches a vehicle as it comes past a signal that shows a proceed aspect.
func passedClear(r *Rule) (Var[*Boundary], Var[facts.AnySignal]) {
	r.Salience(Late)
	n := When(r, ReportsOccupancy(facts.Occupied))
	section := When(r, ReportedOn[facts.Monitoring](n), Test("was reported free", func(s facts.Monitoring) bool { return s.Record().Reported.Occupancy != facts.Occupied }))
	v := When(r, Refers("is in the section", ZoneOf, section), Test("has passed a signal", func(v *Vehicle) bool { return v.Way != nil && v.Way.Signal != nil }))
	way := When(r, Is[*Boundary]("is its way", v, func(v *Vehicle) *Boundary { return v.Way }))
	return way, When(r, guarding(way), ShowsAspect)
}

var signalRules = []Definition{
	RuleIn(Watching, "watchFalseClearTaken", "A train that takes an aspect that was never in order is an alarm, however short that aspect was.", func(r *Rule) {
		way, signal := passedClear(r)
		Not(r, WarrantFor(signal))
		Not(r, ClaimOn(signal), Test("was cleared in good order", func(c *Claim) bool { return c.Vouched }))
		r.Then(func(f *Firing) {
			cause := Event(NameOf(signal.Get(f)), ProceedWithoutConsent, signal.Get(f).Aspect().Sentence()+" and a train has taken it")
			cause.Element, cause.AtOnce = way.Get(f).To, true
			f.Insert(cause)
		})
	}),

	RuleIn(Watching, "beginPassing", "Where the practice says so, a signal that was in order may stay clear behind the head of a train.", func(r *Rule) {
		way, signal := passedClear(r)
		Exists(r, WorkingOf(signal), Test("stays clear", func(w *Working) bool { return w.StaysClear }))
		Exists(r, WarrantFor(signal))
		Not(r, Refers("is on the way", passingWay, way))
		r.Then(func(f *Firing) {
			passing := &Passing{Way: way.Get(f)}
			if span := DeskOf(f).Customs.Signals[signal.Get(f).Node()].StaysClearFor; span > 0 {
				passing.Until = After(f, span)
			}
			f.Insert(passing)
		})
	}),

	endPassing("endPassingAtStop", "That ends when the signal returns to stop.", func(r *Rule, p Var[*Passing]) {
		Not(r, Is[facts.AnySignal]("is its signal", p, func(p *Passing) facts.Element { return p.Way.Signal }), ShowsAspect)
	}),

	endPassing("endPassingInTime", "Or when its time is over.", func(r *Rule, p Var[*Passing]) {
		Where(r, p, Test("has a time", func(p *Passing) bool { return !p.Until.IsZero() }), Due("is past it", func(p *Passing) time.Time { return p.Until }))
	}),

	endPassing("endPassingAtTail", "Or, if it has no time, when the last vehicle has passed.", func(r *Rule, p Var[*Passing]) {
		Where(r, p, Test("has no time", func(p *Passing) bool { return p.Until.IsZero() }))
		Not(r, VehicleIn("is behind the signal", p, func(p *Passing) facts.Element { return p.Way.To }),
			Test("may have a tail in front of it", func(v *Vehicle) bool { return v.Joined || v.Way != nil && !IsSection(v.Way.From) }))
	}),
}
