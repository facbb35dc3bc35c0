package vehicles

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// entry is a section that has become occupied, until a rule says where the vehicle came from.
type entry struct {
	Section facts.Element
	First   bool      // its last report is not known
	Suspect *Boundary // where a vehicle waits at a signal at stop
}

func enteredSection(e *entry) facts.Element { return e.Section }

// The first explanation that fits is taken, so the likeliest has the highest salience.
const (
	bobbed = 30 - iota
	underSignal
	alongRoute
	suspicion
	onTheMove
	aheadOfReport
	wasThere
	refound
	fromSiding
	blamed
	pastStop
	turningBack
	fromOpenLine
	fromRest
	pastStopUnlikely
	withBlip
	byWrongLeg
	pastStopUnseen
	intoRoute
	fromNowhere
)

var (
	moving = And(Test("is neither lost nor hidden", func(v *Vehicle) bool { return v.Is != Lost && v.Is != Hidden }),
		Until("has come lately", func(v *Vehicle) time.Time { return OrPast(v.ParksAt) }))
	couldPass = Due("was there for as long as a relay needs", func(v *Vehicle) time.Time {
		if v.Is == Missing && v.Stray {
			return v.DropsAt
		}
		return OrPast(time.Time{})
	})
	fromOutside = Test("comes from undetected track", func(b *Boundary) bool { return !IsSection(b.From) })
)

func wayInto(e Var[*entry], conds ...Cond[*Boundary]) Cond[*Boundary] {
	return And(Equal("leads into the section", LeadsTo, e, enteredSection), And(conds...))
}

func inFrontOf(way Var[*Boundary]) Cond[*Vehicle] {
	return VehicleIn("is in front of the boundary", way, LeadsFrom)
}

func headingFor(way Var[*Boundary]) Cond[*Vehicle] {
	return Relate("did not come from the section", way, func(v *Vehicle, b *Boundary) bool { return CameFrom(v) != b.To })
}

// explain defines a rule that finds the way by which a vehicle came. The second action may be nil.
func explain(salience int, name, sentence string, find func(r *Rule, e Var[*entry]) Var[*Boundary], also func(f *Firing, came *Vehicle)) Definition {
	return RuleIn(Watching, name, sentence, func(r *Rule) {
		r.Salience(salience)
		e := When[*entry](r)
		way := find(r, e)
		before := Collect(r, inFrontOf(way))
		lost := Collect(r, VehicleIn("is in the section", e, enteredSection))
		r.Then(func(f *Firing) {
			came := enter(f, e.Get(f), lost.Get(f))
			came.follow(f, way.Get(f), before.Get(f), e.Get(f).Suspect)
			if also != nil {
				also(f, came.Vehicle)
			}
		})
	})
}

// appear defines a rule by which a vehicle comes by no known way.
func appear(salience int, name, sentence string, find func(r *Rule, e Var[*entry]), mark func(came *Vehicle)) Definition {
	return RuleIn(Watching, name, sentence, func(r *Rule) {
		r.Salience(salience)
		e := When[*entry](r)
		find(r, e)
		lost := Collect(r, VehicleIn("is in the section", e, enteredSection))
		r.Then(func(f *Firing) { mark(enter(f, e.Get(f), lost.Get(f)).Vehicle) })
	})
}

type newcomer struct{ *Vehicle }

// enter puts a stray into the section, in place of any that was lost there.
func enter(f *Firing, e *entry, lost []*Vehicle) newcomer {
	for _, old := range lost {
		remove(f, old)
	}
	came := &Vehicle{Zone: e.Section, Stray: true, Found: e.First, BlipUntil: After(f, patience(f, e.Section)), DropsAt: After(f, RelayTime), ParksAt: After(f, TimesOf(f).Approach)}
	if bob := bobOf(f, e.Section); bob > 0 {
		came.BobUntil = After(f, bob)
	}
	f.Insert(came)
	f.Retract(e)
	return newcomer{came}
}

// follow makes the newcomer the head of whatever is in front of a way.
func (n newcomer) follow(f *Firing, way *Boundary, before []*Vehicle, suspect *Boundary) {
	n.Way = way
	if way.From.Node().Open {
		n.prove()
	}
	for _, behind := range before {
		n.Stray, n.BlipUntil, n.BobUntil, n.Allowed = behind.Stray, behind.BlipUntil, behind.BobUntil, behind.Allowed
		if n.Joined = behind.Is != Missing && behind.Is != Leaving; !n.Joined {
			remove(f, behind)
			f.Insert(&Moved{From: way.From, To: way.To})
		}
		if behind.Stray {
			n.Suspect = suspect
		}
	}
	if way.Signal != nil {
		n.Allowed = way.Signal.State().Aspect
	}
}

// prove takes the newcomer for a real vehicle, however soon it is gone.
func (n newcomer) prove() { n.Stray, n.BlipUntil, n.BobUntil = false, time.Time{}, time.Time{} }

func prove(_ *Firing, came *Vehicle) { newcomer{came}.prove() }

func blame(f *Firing, came *Vehicle) { passedAtStop(f, came.Way) }

// waitingAtStop matches a way on which a vehicle faces a signal at stop.
func waitingAtStop(r *Rule, e Var[*entry]) Var[*Boundary] {
	way := When(r, wayInto(e, Signalled))
	Exists(r, inFrontOf(way), headingFor(way), couldPass)
	JoinedUp(r, way)
	heldAtStop(r, way)
	return way
}

var enteringRules = []Definition{
	RuleIn(Watching, "noticeEntry", "A section that is reported occupied has a vehicle, which came from somewhere.", func(r *Rule) {
		section := When(r, ReportedOn[facts.Monitoring](When(r, ReportsOccupancy(facts.Occupied))))
		Not(r, Refers("is in the section", ZoneOf, section), IsSeen)
		r.Then(func(f *Firing) {
			record := section.Get(f).Record()
			f.Insert(&entry{Section: section.Get(f), First: record.Reported.Occupancy != facts.Free})
		})
	}),

	RuleIn(Watching, "seeAgain", "A vehicle that has only just gone from the section was there all along.", func(r *Rule) {
		r.Salience(bobbed)
		e := When[*entry](r)
		v := When(r, VehicleIn("is in the section", e, enteredSection), inDoubt)
		r.Then(func(f *Firing) {
			again := v.Modify(f)
			again.Is, again.Until = Seen, time.Time{}
			presume(f, again.Zone, false)
			e.Retract(f)
		})
	}),

	explain(underSignal, "comeUnderSignal", "A vehicle comes past a signal that lets it.", func(r *Rule, e Var[*entry]) Var[*Boundary] {
		way := When(r, wayInto(e, Signalled))
		Exists(r, inFrontOf(way))
		JoinedUp(r, way)
		open(r, way)
		return way
	}, prove),

	explain(alongRoute, "comeAlongRoute", "A vehicle comes into a section of a route from the one before, however long it stood there.", func(r *Rule, e Var[*entry]) Var[*Boundary] {
		next := When(r, ClaimAt("is on the section", e, enteredSection), Expectant)
		way := When(r, wayInto(e, Unsignalled))
		Exists(r, inFrontOf(way))
		return comingAlong(r, next, way)
	}, nil),

	RuleIn(Watching, "noteSuspect", "A vehicle that waits at a signal at stop is kept in mind, in case the reports have overtaken each other.", func(r *Rule) {
		r.Salience(suspicion)
		e := When(r, Test("has no suspect", func(e *entry) bool { return e.Suspect == nil }))
		way := waitingAtStop(r, e)
		r.Then(func(f *Firing) { e.Modify(f).Suspect = way.Get(f) })
	}),

	explain(onTheMove, "comeOnTheMove", "A vehicle that is on the move goes on.", func(r *Rule, e Var[*entry]) Var[*Boundary] {
		way := When(r, wayInto(e, Unsignalled))
		Exists(r, inFrontOf(way), moving, headingFor(way))
		JoinedUp(r, way)
		return way
	}, nil),

	appear(aheadOfReport, "comeAheadOfReport", "A route's train may show in a section before the report of the last one has come.", func(r *Rule, e Var[*entry]) {
		c := When(r, ClaimAt("is on the section", e, enteredSection), Expectant)
		When(r, HolderOf(c), Relate("has its train two sections before", c, func(s *SetRoute, c *Claim) bool { return s.Head > 0 && s.Head == c.Stage-1 }))
	}, func(*Vehicle) {}),

	appear(wasThere, "findStanding", "What is in a section when it first reports may have stood there all along.", func(r *Rule, e Var[*entry]) {
		Where(r, e, Test("is its first report", func(e *entry) bool { return e.First }))
	}, func(*Vehicle) {}),

	appear(refound, "findTrainAgain", "A lost vehicle is found when its section is occupied again.", func(r *Rule, e Var[*entry]) {
		Exists(r, VehicleIn("is in the section", e, enteredSection), Unaccounted)
	}, func(came *Vehicle) { newcomer{came}.prove() }),

	explain(fromSiding, "comeFromSiding", "A vehicle comes from undetected track, unless a signal holds it.", func(r *Rule, e Var[*entry]) Var[*Boundary] {
		// A train from the open line straight towards one that waits is no excuse: both are at risk.
		way := When(r, wayInto(e, fromOutside, Test("has a signal, or is a siding", func(b *Boundary) bool { return b.Signal != nil || !b.From.Node().Open })))
		JoinedUp(r, way)
		open(r, way)
		return way
	}, nil),

	RuleIn(Watching, "watchPassing", "If nothing else has come, a vehicle that waited at a signal at stop has passed it.", func(r *Rule) {
		r.Salience(blamed)
		way := waitingAtStop(r, When[*entry](r))
		r.Then(func(f *Firing) { passedAtStop(f, way.Get(f)) })
	}),

	explain(pastStop, "comePastStop", "That vehicle is followed all the same.", waitingAtStop, nil),

	explain(turningBack, "comeTurningBack", "Where the practice lets it, a route's train turns back.", func(r *Rule, e Var[*entry]) Var[*Boundary] {
		way := When(r, wayInto(e, Unsignalled))
		Exists(r, inFrontOf(way))
		Exists(r, ClaimAt("is in front of the boundary", way, LeadsFrom), OwnTrain, Test("is of a route in which trains turn back", func(c *Claim) bool { return c.Route.Custom.TurningBack }))
		return way
	}, nil),

	explain(fromOpenLine, "comeFromOpenLine", "A train comes from the open line.", func(r *Rule, e Var[*entry]) Var[*Boundary] {
		way := When(r, wayInto(e, fromOutside, Unsignalled))
		JoinedUp(r, way)
		Not(r, ClaimAt("is on the section", e, enteredSection), Expectant,
			Test("is of a followed route, against which no train is sent", func(c *Claim) bool { return c.Route.Lenient && !c.Route.Rests }))
		return way
	}, nil),

	explain(fromRest, "findTrainNextDoor", "A vehicle that stood, turned back or was lost next door has moved.", func(r *Rule, e Var[*entry]) Var[*Boundary] {
		way := When(r, wayInto(e, Unsignalled))
		Exists(r, inFrontOf(way))
		JoinedUp(r, way)
		return way
	}, nil),

	explain(pastStopUnlikely, "setBackPastStop", "A vehicle has passed a signal at stop, although it had to turn back or run through a point.", func(r *Rule, e Var[*entry]) Var[*Boundary] {
		way := When(r, wayInto(e, Signalled))
		Exists(r, inFrontOf(way), couldPass)
		heldAtStop(r, way)
		return way
	}, blame),

	explain(withBlip, "comeWithBlip", "Two blips side by side, quicker than any relay, are one.", func(r *Rule, e Var[*entry]) Var[*Boundary] {
		way := When(r, wayInto(e, Signalled))
		Exists(r, inFrontOf(way), Test("is a missing stray", func(v *Vehicle) bool { return v.Is == Missing && v.Stray }))
		return way
	}, nil),

	RuleIn(Watching, "comeByWrongLeg", "A vehicle has taken the leg for which a point is not detected.", func(r *Rule) {
		r.Salience(byWrongLeg)
		e := When[*entry](r)
		way := When(r, wayInto(e))
		before := When(r, inFrontOf(way))
		Not(r, RunningOnFrom(way, LeadsFrom))
		turn := TurnedAway(r, way)
		r.Then(func(f *Firing) {
			came := enter(f, e.Get(f), nil)
			came.follow(f, way.Get(f), []*Vehicle{before.Get(f)}, nil)
			came.Astray, came.AstrayAt = turn.Get(f), After(f, TimesOf(f).Grace)
			came.Stray = came.Stray && before.Get(f).Way == nil
		})
	}),

	RuleIn(Watching, "comeUnseenPastStop", "What shows behind a signal at stop with no detection in front may have passed it.", func(r *Rule) {
		r.Salience(pastStopUnseen)
		e := When[*entry](r)
		way := When(r, wayInto(e, fromOutside))
		heldAtStop(r, way)
		r.Then(func(f *Firing) {
			came := enter(f, e.Get(f), nil)
			came.Suspect, came.Allowed = way.Get(f), facts.Stop
		})
	}),

	appear(intoRoute, "appearInRoute", "What shows in a followed route, with every neighbour free, is unexpected.", func(r *Rule, e Var[*entry]) {
		When(r, HolderOf(When(r, ClaimAt("is on the section", e, enteredSection), Expectant)), IsLenient)
		NotGroup(r, "a neighbour is not free", func(g *Rule) {
			When(g, Is[facts.Monitoring]("lies before the boundary", When(g, wayInto(e)), LeadsFrom), NotFree)
		})
	}, func(came *Vehicle) { came.Unexpected = true }),

	appear(fromNowhere, "appearFromNowhere", "What nothing explains is a vehicle all the same.", func(*Rule, Var[*entry]) {}, func(*Vehicle) {}),
}

// comingAlong holds if a way leads into a claimed section from the approach, or from a section that has the route's train.
func comingAlong(r *Rule, next Var[*Claim], way Var[*Boundary]) Var[*Boundary] {
	NotGroup(r, "the route's train is elsewhere", func(g *Rule) {
		route := When(g, HolderOf(next), Relate2("does not begin there", next, way, func(s *SetRoute, c *Claim, b *Boundary) bool {
			return c.Stage > 0 || s.Approach != b.From
		}))
		Not(g, ClaimAt("is in front of the boundary", way, LeadsFrom), OwnTrain, Relate("is of the route", route, func(c *Claim, s *SetRoute) bool { return c.Route == s }))
	})
	return way
}
