package equipment

import (
	"slices"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// promised counts the signals ahead that an aspect says are clear, short of a four-aspect green.
func promised(s facts.Announcing) int {
	colour, distant := s.Indication().Colour, s.Node().Kind == facts.KindDistantSignal
	switch {
	case s.Aspect() != facts.Proceed, colour == facts.Yellow, s.Node().Aspects == 2:
		return 0
	case colour == facts.NoColour && !distant:
		return 0
	}
	return 1
}

func shows(s facts.Announcing) string {
	if indication := s.Indication(); indication != (facts.Indication{}) {
		return indication.String()
	}
	return s.Aspect().String()
}

// lookOn finds the next facing point, main signal or track end from a place.
func lookOn(f *Firing, signal facts.Element, from facts.Place) {
	d := DeskOf(f)
	// Only a ring with no such thing uses up the fuel.
	for at, fuel := from, 4*len(d.Elements); at.Node != nil && fuel > 0; fuel-- {
		ways := at.Node.Kind.Passages(at.Port)
		if len(ways) != 1 || at.Node.Kind == facts.KindMainSignal && at.Port == facts.Front && !d.Customs.Signals[at.Node].AnnouncesOnly {
			f.InsertLogical(&Outlook{Signal: signal, At: d.Of(at.Node), In: at.Port})
			return
		}
		at = at.Node.Beyond(ways[0].Out)
	}
}

// viewpoints are where the way from a signal begins. A distant signal has no direction of its own, so with several signals it has two.
func viewpoints(signal *facts.Node) (places []facts.Place) {
	e := signal.Equipment
	switch {
	case e == nil:
		return []facts.Place{signal.Beyond(facts.Back)}
	case len(e.Signals) == 1:
		return []facts.Place{{Node: e.Signals[0], Port: facts.Front}}
	}
	for _, track := range e.On {
		for _, port := range track.Kind.Ports() {
			places = append(places, track.Beyond(port))
		}
	}
	return places
}

func lookedAt(o *Outlook) facts.Element    { return o.At }
func lookingFrom(o *Outlook) facts.Element { return o.Signal }

// announces keeps a distant signal to the signals that are its own.
var announces = Test("is of a signal that speaks for that place", func(o *Outlook) bool {
	e := o.Signal.Node().Equipment
	return e == nil || slices.Contains(e.Signals, o.At.Node())
})

// sequence defines a rule that holds a signal's aspect against that of the next one.
func sequence(name, sentence string, wrong func(r *Rule, signal, next Var[facts.Announcing])) Definition {
	return RuleIn(Deriving, name, sentence, func(r *Rule) {
		outlook := When(r, announces)
		signal := When(r, Is[facts.Announcing]("is the signal", outlook, lookingFrom))
		next := When(r, Is[facts.Announcing]("is the next one", outlook, lookedAt))
		wrong(r, signal, next)
		r.Then(func(f *Firing) {
			While(f, NameOf(signal.Get(f)), AspectSequence, "it shows "+shows(signal.Get(f))+" while "+NameOf(next.Get(f))+" shows "+shows(next.Get(f)))
		})
	})
}

// overspeed defines a rule that holds the speed which a signal shows against a limit of its route.
func overspeed(name, sentence string, limit func(*facts.Route) facts.Speed, more func(r *Rule, route Var[*SetRoute])) Definition {
	return RuleIn(Deriving, name, sentence, func(r *Rule) {
		route := When(r, Test("has that limit, and no train", func(s *SetRoute) bool { return limit(s.Route) != 0 && s.Untouched() && !s.Cancelling }))
		signal := When(r, Equal("is its start", facts.Announcing.Node, route, func(s *SetRoute) *facts.Node { return s.Route.Start }),
			Relate("shows more", route, func(signal facts.Announcing, s *SetRoute) bool { return signal.Indication().Speed > limit(s.Route) }))
		more(r, route)
		r.Then(func(f *Firing) {
			s, set := signal.Get(f), route.Get(f).Route
			While(f, NameOf(s), AspectSequence, "it shows "+s.Indication().Speed.String()+" while "+set.Name+" allows "+limit(set).String())
		})
	})
}

func overlapSpeed(route *facts.Route) facts.Speed {
	if route.Overlap == nil {
		return 0
	}
	return route.Overlap.Speed
}

// overlapKnown is false for a followed route where the primary may have chosen another overlap.
func overlapKnown(s *SetRoute) bool {
	return !s.Followed || !slices.ContainsFunc(s.Route.Conflicts, func(other *facts.Route) bool {
		return other.Start == s.Route.Start && other.Goal == s.Route.Goal && !other.Shunting && slices.Equal(other.Decisions, s.Route.Decisions)
	})
}

func showing(colour facts.Colour) Cond[facts.Announcing] {
	return Test("shows "+colour.String(), func(s facts.Announcing) bool { return s.Indication().Colour == colour })
}

func fourAspectSignal(four *FourAspects) facts.Element { return four.Signal }

var (
	promising = Test("promises that the next signal is clear", func(s facts.Announcing) bool { return promised(s) > 0 })
	proceeds  = Test("shows proceed", func(s facts.Announcing) bool { return s.Aspect() == facts.Proceed })
)

var aspectRules = []Definition{
	RuleIn(Deriving, "lookAhead", "A signal that promises something is followed to the next.", func(r *Rule) {
		signal := When(r, Or(promising, Test("announces a speed", func(s facts.Announcing) bool { return s.Indication().Expect != 0 })))
		r.Then(func(f *Firing) {
			for _, from := range viewpoints(signal.Get(f).Node()) {
				lookOn(f, signal.Get(f), from)
			}
		})
	}),

	RuleIn(Deriving, "lookPastPoint", "The way goes on as a facing point lies.", func(r *Rule) {
		outlook := When[*Outlook](r)
		point := When(r, Is[facts.Moving]("is the point", outlook, lookedAt), Test("is in an end position", func(p facts.Moving) bool { return p.Position().IsEnd() }))
		r.Then(func(f *Firing) {
			o, p := outlook.Get(f), point.Get(f)
			ways := p.Node().Kind.Passages(o.In)
			lookOn(f, o.Signal, p.Node().Beyond(ways[slices.IndexFunc(ways, func(way facts.Passage) bool { return way.Position == p.Position() })].Out))
		})
	}),

	sequence("watchPromise", "A signal must not promise that the next is clear while that shows stop, less than proceed, or nothing.", func(r *Rule, signal, next Var[facts.Announcing]) {
		Where(r, signal, promising)
		Where(r, next, Test("is known not to show proceed", func(s facts.Announcing) bool {
			return s.Aspect() != facts.Proceed && s.Aspect() != facts.AspectUndefined
		}))
	}),

	RuleIn(Deriving, "learnFourAspects", "A signal has four aspects if the station says so, or says nothing and it has shown double yellow.", func(r *Rule) {
		signal := When(r, Test("has four aspects", func(s facts.Announcing) bool {
			count, colour := s.Node().Aspects, s.Indication().Colour
			return count == 4 && colour != facts.NoColour || count == 0 && colour == facts.DoubleYellow
		}))
		Not(r, Refers("is of the signal", fourAspectSignal, signal))
		r.Then(func(f *Firing) { f.Insert(&FourAspects{Signal: signal.Get(f)}) })
	}),

	sequence("watchGreen", "Its green must not stand in front of a single yellow.", func(r *Rule, signal, next Var[facts.Announcing]) {
		Where(r, signal, showing(facts.Green))
		Where(r, next, showing(facts.Yellow))
		Exists(r, Refers("is of the signal", fourAspectSignal, signal))
	}),

	sequence("watchAnnouncedSpeed", "A signal must not announce more speed than the next one shows.", func(r *Rule, signal, next Var[facts.Announcing]) {
		Where(r, signal, Negate(showing(facts.Yellow)))
		Where(r, next, Relate("shows less speed", signal, func(next, s facts.Announcing) bool {
			return next.Indication().Speed != 0 && next.Indication().Speed < s.Indication().Expect
		}))
	}),

	RuleIn(Deriving, "watchBufferStop", "Nor may it promise a clear way into a buffer stop.", func(r *Rule) {
		outlook := When(r, announces, Test("ends at a buffer stop", func(o *Outlook) bool { return o.In == facts.Joint && !o.At.Node().Open }))
		signal := When(r, Is[facts.Announcing]("is the signal", outlook, lookingFrom), promising)
		r.Then(func(f *Firing) {
			While(f, NameOf(signal.Get(f)), AspectSequence, "it shows "+shows(signal.Get(f))+" towards the buffer stop "+NameOf(outlook.Get(f).At))
		})
	}),

	overspeed("watchRouteSpeed", "A signal must not show more speed than its route allows.",
		func(route *facts.Route) facts.Speed { return route.Speed }, func(*Rule, Var[*SetRoute]) {}),

	overspeed("watchOverlapSpeed", "Nor more than its overlap allows, unless the goal signal is clear.", overlapSpeed, func(r *Rule, route Var[*SetRoute]) {
		Where(r, route, Test("has a known overlap", overlapKnown))
		Not(r, Is[facts.Announcing]("is the goal", route, func(s *SetRoute) facts.Element { return s.Goal }), proceeds)
	}),
}
