package equipment

import (
	"cmp"
	"slices"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// The times of a crossing whose station gives none.
const (
	defaultClosingTime = time.Minute
	defaultLongestShut = 5 * time.Minute
)

// covers also judges a followed way that the route table lacks, and that so lists no crossings.
func covers(c *Claim, s *Site) bool {
	route, crossing := c.Route.Route, s.Equipment.Node()
	if i := slices.IndexFunc(route.LevelCrossings, func(crossed facts.Crossed) bool { return crossed.Node == crossing }); i >= 0 {
		return route.LevelCrossings[i].Covered
	}
	e := crossing.Equipment
	return e.Control == facts.BySignal && (len(e.Signals) == 0 || slices.Contains(e.Signals, route.Start))
}

func coveredBeyond(route *facts.Route) (crossings []*facts.Node) {
	for _, crossed := range route.LevelCrossings {
		if crossed.Beyond {
			crossings = append(crossings, crossed.Node)
		}
	}
	return crossings
}

func roadIs(states ...facts.Road) Cond[facts.Closing] {
	label := "is " + states[0].String()
	for _, state := range states[1:] {
		label += " or " + state.String()
	}
	return Test(label, func(c facts.Closing) bool { return slices.Contains(states, c.Road()) })
}

var (
	onIsland   = And(siteFor(facts.KindLevelCrossing), Test("is a section", func(s *Site) bool { return IsSection(s.At) }))
	openToRoad = roadIs(facts.RoadOpen, facts.RoadOpening)
	stillOpen  = Test("has had the crossing open all the while", func(t *Traverse) bool { return t.Open })
)

func timedCrossing(s *Spell) facts.Element       { return s.Crossing }
func traversedSection(t *Traverse) facts.Element { return t.Section }

func crossingOf(t Var[*Traverse]) Cond[facts.Closing] {
	return Is[facts.Closing]("is the crossing", t, func(t *Traverse) facts.Element { return t.Crossing })
}

// shutForNoTrain holds while no route needs the crossing, and no vehicle is in its sections.
func shutForNoTrain(r *Rule, crossing Var[facts.Closing]) {
	Not(r, reliance(crossing))
	Not(r, Refers("is over the crossing", func(t *Traverse) facts.Element { return t.Crossing }, crossing))
}

// passedOpen defines a rule that finds a train to have run through a section whose crossing never closed.
// In a section with points it may have taken another leg, and one that turns back may have stopped short.
func passedOpen(name, sentence string, goesOn func(r *Rule, t Var[*Traverse])) Definition {
	return RuleIn(Deriving, name, sentence, func(r *Rule) {
		t := When(r, stillOpen, Test("came from next door", func(t *Traverse) bool { return t.From != nil }))
		Not(r, Equal("is in that section", func(d *Detector) facts.Element { return d.Section }, t, traversedSection))
		goesOn(r, t)
		r.Then(func(f *Firing) {
			passed := t.Modify(f)
			passed.Open = false
			cause := Event(NameOf(passed.Crossing), CrossingUnsecured, "a train ran through "+NameOf(passed.Section)+", and it never closed")
			cause.AtOnce = true
			f.Insert(cause)
		})
	})
}

var crossingRules = []Definition{
	RuleIn(Deriving, "relyOnCrossing", "A route needs a crossing that its signal covers until the track there is released.", func(r *Rule) {
		site := When(r, siteFor(facts.KindLevelCrossing), Test("is a track", func(s *Site) bool { return !IsSection(s.At) }))
		c := When(r, ClaimAt("is on that track", site, siteOf), RunOver, Relate("covers the crossing", site, covers))
		r.Then(func(f *Firing) { rely(f, c.Get(f).Route, site.Get(f).Equipment.Node()) })
	}),

	RuleIn(Deriving, "relyOnCrossingBeyond", "It needs one beyond its goal until its train has arrived.", func(r *Rule) {
		route := When(r, Test("covers a crossing beyond its goal", func(s *SetRoute) bool { return !s.Arrived() && coveredBeyond(s.Route) != nil }))
		r.Then(func(f *Firing) { rely(f, route.Get(f), coveredBeyond(route.Get(f).Route)...) })
	}),

	RuleIn(Deriving, "watchCrossingFault", "A crossing that has failed or is obstructed is an alarm.", func(r *Rule) {
		crossing := When(r, roadIs(facts.RoadFailed, facts.RoadObstructed))
		r.Then(func(f *Firing) { While(f, NameOf(crossing.Get(f)), CrossingFaulty, crossing.Get(f).Road().Sentence()) })
	}),

	RuleIn(Progressing, "timeClosing", "A crossing that begins to close is timed.", func(r *Rule) {
		crossing := When(r, roadIs(facts.RoadClosing))
		Not(r, Refers("is of the crossing", timedCrossing, crossing))
		r.Then(func(f *Firing) {
			c := crossing.Get(f)
			f.Insert(&Spell{Crossing: c, Road: facts.RoadClosing, Until: After(f, cmp.Or(c.Node().Equipment.ClosingTime, defaultClosingTime))})
		})
	}),

	RuleIn(Progressing, "timeShut", "So is one that is secured for no train.", func(r *Rule) {
		crossing := When(r, roadIs(facts.RoadSecured))
		shutForNoTrain(r, crossing)
		Not(r, Refers("is of the crossing", timedCrossing, crossing))
		r.Then(func(f *Firing) {
			c := crossing.Get(f)
			f.Insert(&Spell{Crossing: c, Road: facts.RoadSecured, Until: After(f, cmp.Or(c.Node().Equipment.LongestShut, defaultLongestShut))})
		})
	}),

	RuleIn(Progressing, "endSpell", "The timing ends when that is so no longer.", func(r *Rule) {
		spell := When[*Spell](r)
		NotGroup(r, "it goes on", func(g *Rule) {
			crossing := When(g, Is[facts.Closing]("is the crossing", spell, timedCrossing),
				Relate("has not changed", spell, func(c facts.Closing, s *Spell) bool { return c.Road() == s.Road }))
			OrGroup(g, "it is closing, or shut for no train",
				func(alt *Rule) { Where(alt, crossing, roadIs(facts.RoadClosing)) },
				func(alt *Rule) { shutForNoTrain(alt, crossing) })
		})
		r.Then(func(f *Firing) { spell.Retract(f) })
	}),

	RuleIn(Deriving, "watchCrossingTime", "A crossing that closes too slowly, or keeps the road waiting, is an alarm.", func(r *Rule) {
		spell := When(r, Due("is past its time", func(s *Spell) time.Time { return s.Until }))
		r.Then(func(f *Firing) {
			texts := map[facts.Road]string{facts.RoadClosing: "it is not secured in time", facts.RoadSecured: "it stays shut for no train"}
			While(f, NameOf(spell.Get(f).Crossing), CrossingTimeout, texts[spell.Get(f).Road])
		})
	}),

	RuleIn(Progressing, "beginTraverse", "A vehicle in a crossing's section is watched.", func(r *Rule) {
		r.Salience(Early)
		site := When(r, onIsland)
		v := When(r, VehicleIn("is in the section", site, siteOf))
		Not(r, Equal("is in that section", traversedSection, site, siteOf), Relate("is over that crossing", site, func(t *Traverse, s *Site) bool { return t.Crossing == s.Equipment }))
		r.Then(func(f *Firing) {
			f.Insert(&Traverse{Crossing: site.Get(f).Equipment, Section: site.Get(f).At, From: CameFrom(v.Get(f)), Open: true})
		})
	}),

	RuleIn(Progressing, "protectTraverse", "Tappet cannot tell where in the section it is, so it is enough that the crossing is other than open once.", func(r *Rule) {
		t := When(r, stillOpen)
		When(r, crossingOf(t), Negate(openToRoad))
		r.Then(func(f *Firing) { t.Modify(f).Open = false })
	}),

	RuleIn(Progressing, "endTraverse", "That ends when the vehicle has gone.", func(r *Rule) {
		t := When[*Traverse](r)
		Not(r, VehicleIn("is in the section", t, traversedSection))
		r.Then(func(f *Firing) { t.Retract(f) })
	}),

	passedOpen("watchOpenCrossing", "A train that runs on into the next section has passed the crossing.", func(r *Rule, t Var[*Traverse]) {
		Exists(r, RunningOnFrom(t, traversedSection), Relate("is on the far side", t, func(ahead *Vehicle, t *Traverse) bool { return ahead.Zone != t.From }))
	}),

	passedOpen("watchOpenCrossingAtEdge", "So has one that leaves the section, and the detection, on the far side.", func(r *Rule, t Var[*Traverse]) {
		Exists(r, Equal("is out of the section", func(m *Moved) facts.Element { return m.From }, t, traversedSection),
			Relate("is to the far side", t, func(m *Moved, t *Traverse) bool { return m.To != t.From }))
	}),
}
