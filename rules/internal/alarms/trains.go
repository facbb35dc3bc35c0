package alarms

import (
	"slices"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These rules watch signals and vehicles. The room of vehicles gives cause for what it finds as it follows them.

func sectionNamed(v *Vehicle) string { return NameOf(v.Zone) }

var trainRules = []Definition{
	RuleIn(Alarming, "watchAspect", "A signal may show only an aspect that is in order.", func(r *Rule) {
		r.Salience(Early)
		signal := When(r, ShowsAspect)
		Not(r, WarrantFor(signal))
		r.Then(func(f *Firing) {
			While(f, NameOf(signal.Get(f)), ProceedWithoutConsent, signal.Get(f).Aspect().Sentence())
		})
	}),

	RuleIn(Alarming, "explainAspect", "That alarm says what stands against the signal's route.", func(r *Rule) {
		r.Salience(Early)
		a := When(r, suspected, Test("is about an aspect", func(a *Alarm) bool { return a.Kind == ProceedWithoutConsent }), isDue)
		c := When(r, Clearing, Equal("is on that signal", func(c *Claim) string { return NameOf(c.Element) }, a, func(a *Alarm) string { return a.Subject }))
		route := When(r, HolderOf(c))
		objections := Collect(r, Against(c), Intolerable)
		r.Then(func(f *Firing) { f.Insert(groundsOf(a.Get(f), route.Get(f), objections.Get(f))) })
	}),

	RuleIn(Progressing, "endWhenFree", "A move under a vehicle, or the passing of a signal, is over when the section is free.", func(r *Rule) {
		reason := When(r, isEvent, Test("is about a vehicle", func(c *Cause) bool {
			return c.Kind == MovedWhileOccupied || c.Kind == PassedAtStop || c.Kind == ProceedWithoutConsent
		}))
		When(r, concerning[facts.Monitoring](reason), Free)
		NotGroup(r, "it has happened, and is yet to be told", func(g *Rule) {
			Where(g, reason, Test("cannot be a late report", func(c *Cause) bool { return c.Firm || c.Kind != MovedWhileOccupied }))
			Not(g, alarmFor(reason), isRaised)
		})
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),

	RuleIn(Deriving, "watchLostVehicle", "A lost vehicle is an alarm until it is found, reset or acknowledged.", func(r *Rule) {
		v := When(r, Test("is lost, and not acknowledged", func(v *Vehicle) bool { return v.Is == Lost && !v.Acknowledged }))
		Not(r, RunningOnFrom(v, ZoneOf))
		r.Then(func(f *Firing) {
			While(f, sectionNamed(v.Get(f)), TrainVanished, "no section next to it has the train")
		})
	}),

	RuleIn(Progressing, "acknowledgeLoss", "An acknowledgement ends that alarm. The place still counts as occupied.", func(r *Rule) {
		command := When(r, Confirmed(messages.Verb_VERB_ACKNOWLEDGE))
		v := When(r, Test("is lost, and not acknowledged", func(v *Vehicle) bool { return v.Is == Lost && !v.Acknowledged }),
			Equal("is in that section", sectionNamed, command, func(q *Request) string { return q.Subject }))
		r.Then(func(f *Firing) { v.Modify(f).Acknowledged = true })
	}),

	RuleIn(Deriving, "watchUnexpected", "A section of a followed route that is occupied with no train near is an alarm.", func(r *Rule) {
		v := When(r, IsSeen, Test("is unexpected", func(v *Vehicle) bool { return v.Unexpected }), Due("is no bob", func(v *Vehicle) time.Time { return OrPast(v.BobUntil) }))
		r.Then(func(f *Firing) { While(f, sectionNamed(v.Get(f)), UnexpectedOccupancy, "no train came to it") })
	}),
}

func groundsOf(a *Alarm, route *SetRoute, objections []*Objection) *Grounds {
	grounds := &Grounds{Topic: a.Topic, Findings: slices.Clone(route.Refusal), Told: route.Lenient}
	for _, o := range objections {
		if o.Element != nil || len(route.Refusal) == 0 { // the refusal says more than the bar that follows from it
			grounds.Findings = append(grounds.Findings, *o.Finding())
		}
	}
	return grounds
}
