package vehicles

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// exit is a section that is reported free, until a rule says where its vehicle went.
type exit struct{ Vehicle *Vehicle }

// The first account that fits is taken.
const (
	wasNoVehicle = 20 - iota
	fromMidTrain
	onwards
	suspectHead
	backwards
	inHindsight
	ontoVehicles
	withTrain
	intoTheUnknown
	intoSiding
	ontoOpenLine
	backUnseen
	nowhere
)

func wayOutOf(v Var[*Vehicle], conds ...Cond[*Boundary]) Cond[*Boundary] {
	return And(Equal("leads out of the section", LeadsFrom, v, ZoneOf), And(conds...))
}

func behind(v Var[*Vehicle]) Cond[*Vehicle] { return VehicleIn("is where it came from", v, CameFrom) }

func beyond(way Var[*Boundary]) Cond[*Vehicle] {
	return VehicleIn("is behind the boundary", way, LeadsTo)
}

var (
	present = Test("is seen, or within a train", func(v *Vehicle) bool { return v.Is == Seen || v.Is == Straddling })
	mayBlip = Until("may be no vehicle at all", func(v *Vehicle) time.Time { return OrPast(v.BlipUntil) })
)

// leaver begins a rule about the vehicle of a section that is reported free.
func leaver(r *Rule, salience int, conds ...Cond[*Vehicle]) (Var[*exit], Var[*Vehicle]) {
	r.Salience(salience)
	e := When[*exit](r)
	return e, When(r, Is[*Vehicle]("was in the section", e, func(e *exit) *Vehicle { return e.Vehicle }), And(conds...))
}

// goOn ends a rule by which the vehicle has gone on. It has swept the place that it came from, if it was lost or hidden there.
func goOn(r *Rule, e Var[*exit], v Var[*Vehicle], also func(f *Firing)) {
	swept := Collect(r, behind(v), Unaccounted, Relate("is joined to it", v, func(_, v *Vehicle) bool { return v.Joined }))
	r.Then(func(f *Firing) {
		for _, old := range swept.Get(f) {
			remove(f, old)
		}
		leave(f, v.Get(f))
		e.Retract(f)
		also(f)
	})
}

// leave takes a vehicle out of its section, once the track circuit cannot be bobbing.
func leave(f *Firing, v *Vehicle) {
	if bob := bobOf(f, v.Zone); bob > 0 {
		doubt(f, v, Leaving, bob)
		presume(f, v.Zone, true)
	} else {
		f.Retract(v)
	}
}

func doubt(f *Firing, v *Vehicle, is Whereabouts, wait time.Duration) {
	f.Modify(v)
	v.Is, v.Until = is, After(f, wait)
}

func moved(f *Firing, way *Boundary) { f.Insert(&Moved{From: way.From, To: way.To}) }

// passable matches a way by which the vehicle could have left.
func passable(r *Rule, v Var[*Vehicle], conds ...Cond[*Boundary]) Var[*Boundary] {
	way := When(r, wayOutOf(v, conds...))
	JoinedUp(r, way)
	opened(r, way)
	return way
}

func unknownBeyond(way Var[*Boundary]) Cond[facts.Monitoring] {
	return And(Is[facts.Monitoring]("lies behind the boundary", way, LeadsTo),
		Test("has no known occupancy", func(s facts.Monitoring) bool { return s.FreeOccupied() == facts.OccupancyUndefined }))
}

// notOutOfSight keeps a train that was signalled in from undetected track, or whose head has gone further, from vanishing back into it.
func notOutOfSight(v Var[*Vehicle]) Cond[*Boundary] {
	return Relate("is not back the way of a train that was going on", v, func(b *Boundary, v *Vehicle) bool {
		return CameFrom(v) != b.To || !v.Advanced && (v.Way.Signal == nil || v.Allowed != facts.Proceed)
	})
}

var leavingRules = []Definition{
	RuleIn(Watching, "noticeExit", "A vehicle whose section is reported free has gone somewhere.", func(r *Rule) {
		n := When(r, ReportsOccupancy(facts.Free))
		v := When(r, VehicleIn("is in that section", n, func(n *Notification) facts.Element { return n.Element }), IsSeen)
		r.Then(func(f *Firing) { f.Insert(&exit{v.Get(f)}) })
	}),

	RuleIn(Watching, "forgetBob", "What came from nowhere, and went within the time that a track circuit may bob, was no vehicle.", func(r *Rule) {
		e, v := leaver(r, wasNoVehicle, Until("is within that time", func(v *Vehicle) time.Time { return OrPast(v.BobUntil) }))
		r.Then(func(f *Firing) {
			v.Retract(f)
			e.Retract(f)
		})
	}),

	RuleIn(Watching, "doubtMidTrain", "A section with the same train on both sides counts as free only when it has stayed so: the train may not have parted.", func(r *Rule) {
		e, v := leaver(r, fromMidTrain, IsJoined, Due("was truly detected", func(v *Vehicle) time.Time { return OrPast(v.DropsAt) }))
		Exists(r, behind(v), present)
		Exists(r, RunningOnFrom(v, ZoneOf), IsSeen)
		r.Then(func(f *Firing) {
			doubt(f, v.Get(f), Straddling, patience(f, v.Get(f).Zone))
			presume(f, v.Get(f).Zone, true)
			e.Retract(f)
		})
	}),

	RuleIn(Watching, "goOnwards", "A vehicle follows its head into the next section.", func(r *Rule) {
		e, v := leaver(r, onwards)
		Exists(r, RunningOnFrom(v, ZoneOf), IsSeen)
		goOn(r, e, v, func(*Firing) {})
	}),

	RuleIn(Watching, "noteAdvance", "A head that seems to set back from a cleared signal may have lost its shunt. The rest of that train may not slip away.", func(r *Rule) {
		_, v := leaver(r, suspectHead, IsJoined, Due("was truly detected", func(v *Vehicle) time.Time { return OrPast(v.DropsAt) }))
		rest := When(r, behind(v), IsSeen, Test("is not known to have advanced", func(v *Vehicle) bool { return !v.Advanced }))
		Exists(r, WasCleared, Equal("has its approach there", func(s *SetRoute) facts.Element { return s.Approach }, v, ZoneOf))
		Where(r, v, Test("has passed no signal, so that no route holds it", func(v *Vehicle) bool { return v.Way.Signal == nil }))
		r.Then(func(f *Firing) { rest.Modify(f).Advanced = true })
	}),

	RuleIn(Watching, "goBackwards", "A vehicle sets back into the section that it had not left.", func(r *Rule) {
		e, v := leaver(r, backwards, IsJoined)
		Exists(r, behind(v), present)
		r.Then(func(f *Firing) {
			leave(f, v.Get(f))
			f.Insert(&Moved{From: v.Get(f).Zone, To: CameFrom(v.Get(f))})
			e.Retract(f)
		})
	}),

	RuleIn(Watching, "goPastStop", "A vehicle that waited at a signal at stop is gone, and a stray is behind that signal: it has passed it.", func(r *Rule) {
		e, v := leaver(r, inHindsight)
		way := When(r, wayOutOf(v, Signalled))
		Exists(r, beyond(way), Relate("may have come by it", way, func(v *Vehicle, b *Boundary) bool { return v.Suspect == b }))
		goOn(r, e, v, func(f *Firing) { passedAtStop(f, way.Get(f)) })
	}),

	RuleIn(Watching, "goOntoVehicles", "A vehicle runs on into a section that was occupied already, if it was on the move or has a route.", func(r *Rule) {
		e, v := leaver(r, ontoVehicles)
		way := When(r, wayOutOf(v), Relate("leads on", v, func(b *Boundary, v *Vehicle) bool { return b.To != CameFrom(v) }))
		other := When(r, beyond(way), IsSeen)
		JoinedUp(r, way)
		NotGroup(r, "nothing let it go there", func(g *Rule) {
			Where(g, other, Relate("is not of a train that was there at the start", v, func(other, v *Vehicle) bool { return !other.Found || !v.Found }))
			neverOpened(g, way)
		})
		NotGroup(r, "it is parked, with no route", func(g *Rule) {
			Where(g, way, Unsignalled)
			Where(g, other, Test("cannot be its own head, taken for a train from outside", func(v *Vehicle) bool { return v.Way == nil || IsSection(v.Way.From) }))
			Where(g, v, Test("was seen to come", func(v *Vehicle) bool { return !v.Found }), Due("has stood a while", func(v *Vehicle) time.Time { return OrPast(v.ParksAt) }))
			Not(g, ClaimAt("is behind the boundary", way, LeadsTo))
		})
		goOn(r, e, v, func(f *Firing) {
			both, joining := other.Modify(f), v.Get(f)
			both.Way, both.Joined, both.Allowed, both.ParksAt = way.Get(f), false, joining.Allowed, After(f, TimesOf(f).Approach)
			both.Stray, both.BlipUntil, both.BobUntil, both.Unexpected = joining.Stray, joining.BlipUntil, joining.BobUntil, false
			moved(f, way.Get(f))
		})
	}),

	RuleIn(Watching, "goWithTrain", "A vehicle is the tail of what is next door, if that is drawing away, or was found there after a gap in the reports.", func(r *Rule) {
		e, v := leaver(r, withTrain)
		way := passable(r, v, Unsignalled)
		other := When(r, beyond(way), IsSeen)
		NotGroup(r, "that was seen to come, and stands", func(g *Rule) {
			Where(g, other, Test("was seen to come", func(v *Vehicle) bool { return !v.Found }))
			Not(g, RunningOnFrom(other, ZoneOf), Relate("is another", v, func(head, v *Vehicle) bool { return head != v }))
		})
		goOn(r, e, v, func(*Firing) {})
	}),

	RuleIn(Watching, "goIntoFailedSection", "A vehicle runs into a section whose detection has failed, and is looked for there.", func(r *Rule) {
		e, v := leaver(r, intoTheUnknown)
		way := passable(r, v)
		When(r, unknownBeyond(way), Test("has been heard from", func(s facts.Monitoring) bool { return s.Record().Heard&^s.Record().Forgotten&facts.OccupancyGroup != 0 }))
		Not(r, beyond(way))
		goOn(r, e, v, func(f *Firing) {
			f.Insert(&Vehicle{Zone: way.Get(f).To, Way: way.Get(f), Allowed: v.Get(f).Allowed, ParksAt: After(f, TimesOf(f).Approach)})
			moved(f, way.Get(f))
		})
	}),

	RuleIn(Watching, "goOutOfRecord", "A vehicle runs into a section of which there are no reports.", func(r *Rule) {
		e, v := leaver(r, intoTheUnknown)
		way := passable(r, v)
		When(r, unknownBeyond(way), Test("is not heard from", func(s facts.Monitoring) bool { return s.Record().Heard&^s.Record().Forgotten&facts.OccupancyGroup == 0 }))
		goOn(r, e, v, func(f *Firing) { moved(f, way.Get(f)) })
	}),

	RuleIn(Watching, "goIntoHiding", "A vehicle runs into track with no detection, which then counts as occupied.", func(r *Rule) {
		e, v := leaver(r, intoSiding)
		way := passable(r, v, notOutOfSight(v), Test("leads into plain track", func(b *Boundary) bool { return b.To.Node().Kind == facts.KindPlainTrack }))
		others := Collect(r, beyond(way))
		blip := Collect(r, Is[*Vehicle]("is that vehicle", v, func(v *Vehicle) *Vehicle { return v }), mayBlip)
		goOn(r, e, v, func(f *Firing) { hide(f, way.Get(f), others.Get(f), len(blip.Get(f)) > 0) })
	}),

	RuleIn(Watching, "goOntoOpenLine", "A train leaves by the open line. If it was heading in, the next section may yet report it.", func(r *Rule) {
		e, v := leaver(r, ontoOpenLine)
		way := passable(r, v, notOutOfSight(v), Test("leads to an open end", func(b *Boundary) bool { return b.To.Node().Open }))
		goOn(r, e, v, func(f *Firing) { depart(f, v.Get(f), way.Get(f)) })
	}),

	RuleIn(Watching, "goBackUnseen", "A vehicle sets back to where it was lost or hidden.", func(r *Rule) {
		e, v := leaver(r, backUnseen, IsJoined, Test("had no signal to come out", func(v *Vehicle) bool { return v.Allowed == facts.Stop || v.Way.Signal == nil }))
		Exists(r, behind(v), Unaccounted)
		r.Then(func(f *Firing) {
			leave(f, v.Get(f))
			e.Retract(f)
		})
	}),

	RuleIn(Watching, "missBlip", "What came from nowhere and is gone at once holds its section only when no late report has explained it.", func(r *Rule) {
		e, v := leaver(r, nowhere, mayBlip)
		r.Then(func(f *Firing) {
			doubt(f, v.Get(f), Missing, patience(f, v.Get(f).Zone))
			e.Retract(f)
		})
	}),

	RuleIn(Watching, "watchVanishing", "A vehicle that has gone nowhere is still there: its section counts as occupied.", func(r *Rule) {
		e, v := leaver(r, nowhere-1)
		r.Then(func(f *Firing) {
			doubt(f, v.Get(f), Missing, patience(f, v.Get(f).Zone))
			presume(f, v.Get(f).Zone, true)
			e.Retract(f)
		})
	}),
}

// hide puts a vehicle into plain track, beside any that is there. A blip next door is none.
func hide(f *Firing, way *Boundary, others []*Vehicle, blip bool) {
	if blip && len(others) == 0 {
		return
	}
	RetractAll(f, others)
	f.Insert(&Vehicle{Zone: way.To, Is: Hidden, Way: way})
	presume(f, way.To, true)
	moved(f, way)
}

func depart(f *Firing, v *Vehicle, way *Boundary) {
	switch {
	case CameFrom(v) != way.To:
		moved(f, way)
	case v.Is != Leaving:
		f.Insert(&Vehicle{Zone: v.Zone, Is: Leaving, Until: After(f, TimesOf(f).Grace), Way: v.Way, ParksAt: v.ParksAt})
	}
}
