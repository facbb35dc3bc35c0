package vehicles

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// presume lets a zone count as occupied whatever it reports, or ends that.
func presume(f *Firing, zone facts.Element, presumed bool) {
	if zone.Record().Presumed != presumed {
		f.Modify(zone)
		zone.Record().Presumed = presumed
	}
}

func remove(f *Firing, v *Vehicle) {
	presume(f, v.Zone, false)
	f.Retract(v)
}

func bobOf(f *Firing, section facts.Element) time.Duration {
	return DeskOf(f).Customs.Bobs[section.Node()]
}

// patience is how long a late report, or a bobbing track circuit, may take to put things right.
func patience(f *Firing, section facts.Element) time.Duration {
	return max(TimesOf(f).Grace, bobOf(f, section))
}

var (
	inDoubt   = Test("has only just gone", func(v *Vehicle) bool { return v.Is == Leaving || v.Is == Straddling || v.Is == Missing })
	doubtOver = Due("has not been seen again", func(v *Vehicle) time.Time { return v.Until })
	isAstray  = Test("seems to have taken the wrong leg", func(v *Vehicle) bool { return v.Astray != nil })
)

func pointAstray(v Var[*Vehicle]) Cond[facts.Moving] {
	return Is[facts.Moving]("is that point", v, func(v *Vehicle) facts.Element { return v.Astray.Point })
}

var recordRules = []Definition{
	RuleIn(Updating, "freeSection", "A section that has stayed free behind a vehicle is free.", func(r *Rule) {
		v := When(r, Test("has gone on", func(v *Vehicle) bool { return v.Is == Leaving || v.Is == Straddling }), doubtOver)
		r.Then(func(f *Firing) { remove(f, v.Get(f)) })
	}),

	RuleIn(Updating, "loseVehicle", "A vehicle that no late report has accounted for is lost.", func(r *Rule) {
		v := When(r, Test("is missing", func(v *Vehicle) bool { return v.Is == Missing }), doubtOver)
		r.Then(func(f *Firing) {
			lost := v.Modify(f)
			*lost = Vehicle{Zone: lost.Zone, Is: Lost, Way: lost.Way, Allowed: lost.Allowed}
			presume(f, lost.Zone, true)
		})
	}),

	RuleIn(Updating, "partVehicles", "A vehicle is joined to nothing once the zone behind it is empty.", func(r *Rule) {
		v := When(r, IsJoined)
		Not(r, behind(v))
		r.Then(func(f *Firing) { v.Modify(f).Joined = false })
	}),

	RuleIn(Updating, "recallLostPlace", "A place that counted as occupied before a fresh start still does.", func(r *Rule) {
		zone := When(r, Test("is presumed occupied", func(e facts.Running) bool { return e.Record().Presumed }).Reads(Essentials))
		Not(r, Refers("is there", ZoneOf, zone))
		r.Then(func(f *Firing) {
			f.Insert(&Vehicle{Zone: zone.Get(f), Is: map[bool]Whereabouts{true: Lost, false: Hidden}[IsSection(zone.Get(f))]})
		})
	}),

	RuleIn(Deriving, "forgetUnheardVehicle", "While a section's reports are lost, its vehicle may go anywhere.", func(r *Rule) {
		section := When(r, Test("has had its reports lost", func(s facts.Monitoring) bool { return s.Record().Forgotten&facts.OccupancyGroup != 0 }))
		v := When(r, Refers("is in the section", ZoneOf, section), IsSeen)
		r.Then(func(f *Firing) { v.Retract(f) })
	}),

	RuleIn(Watching, "clearAllVehicles", "All clear declares that there is no vehicle anywhere.", func(r *Rule) {
		When[*AllClear](r)
		v := When[*Vehicle](r)
		r.Then(func(f *Firing) { remove(f, v.Get(f)) })
	}),

	RuleIn(Tidying, "dropMove", "A move is news for one step.", func(r *Rule) {
		m := When[*Moved](r)
		r.Then(func(f *Firing) { m.Retract(f) })
	}),

	RuleIn(Deriving, "confirmPassing", "What showed behind a signal at stop has passed it, if it stays and goes on.", func(r *Rule) {
		v := When(r, Test("may have come unseen past a signal", func(v *Vehicle) bool { return v.Suspect != nil && !IsSection(v.Suspect.From) }))
		Exists(r, RunningOnFrom(v, ZoneOf))
		Where(r, v, Due("is no blip", func(v *Vehicle) time.Time { return OrPast(v.BlipUntil) }))
		r.Then(func(f *Firing) {
			passedAtStop(f, v.Get(f).Suspect)
			v.Modify(f).Suspect = nil
		})
	}),

	RuleIn(Updating, "excuseLatePoint", "A vehicle took no wrong leg if the point's report was only late.", func(r *Rule) {
		v := When(r, isAstray, Until("is within the grace time", func(v *Vehicle) time.Time { return v.AstrayAt }))
		When(r, pointAstray(v), Relate("lies for it", v, func(p facts.Moving, v *Vehicle) bool { return p.Position() == v.Astray.Position }))
		r.Then(func(f *Firing) { v.Modify(f).Astray = nil })
	}),

	RuleIn(Updating, "excuseOtherLeg", "Nor did it if what was on the point has gone on by the right leg.", func(r *Rule) {
		v := When(r, isAstray)
		Exists(r, RunningOnFrom(v, CameFrom), Test("is on no wrong leg", func(v *Vehicle) bool { return v.Astray == nil }))
		r.Then(func(f *Firing) { v.Modify(f).Astray = nil })
	}),

	RuleIn(Deriving, "watchWrongLeg", "A vehicle that was seen to take the wrong leg proves the point's detection wrong, and bars the point.", func(r *Rule) {
		v := When(r, isAstray, Test("was seen to move", func(v *Vehicle) bool { return !v.Stray || !v.Joined }),
			Due("is past the grace time", func(v *Vehicle) time.Time { return v.AstrayAt }))
		point := When(r, pointAstray(v))
		r.Then(func(f *Firing) {
			astray := v.Modify(f)
			cause := Event(NameOf(point.Get(f)), WrongLeg, "a vehicle ran from "+NameOf(astray.Way.From)+" into "+NameOf(astray.Zone)+
				", and it was detected "+point.Get(f).Node().PositionWord(astray.Astray.Position.Opposite()))
			cause.Element = point.Get(f)
			f.Insert(cause)
			point.Modify(f).Record().Barred, astray.Astray = WrongLeg, nil
		})
	}),
}
