package alarms

import (
	"maps"
	"slices"
	"strings"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// grace says how a kind of alarm treats late reports.
type grace uint8

const (
	none   grace = iota // it is raised at once
	once                // it waits for the grace time
	addsUp              // and so do its short offences, together
)

var graces = map[string]grace{
	ProceedWithoutConsent: addsUp, MovedWhileLocked: addsUp, LostDetection: addsUp, AspectSequence: addsUp,
	CrossingUnsecured: once, BlockDirection: once, BlockMissedTrain: once, KeyNotHeld: once, CrossingFaulty: none, CrossingTimeout: none,
	MovedWhileOccupied: once, MovedUnasked: once, UnexpectedOccupancy: once, LocksDiffer: once,
	PointTrailed: none, PointTimeout: none, PassedAtStop: none, TrainVanished: none, WrongLeg: none, PrimaryAccepted: none, PrimaryRejected: none,
	NoVerdict: none, SourceSilent: none, SequenceGap: none, UnusableReport: none, InputFaultAlarm: none, InternalFault: none,
}

// Kinds lists every kind of alarm, in no order.
func Kinds() []string { return slices.Collect(maps.Keys(graces)) }

const (
	// memory is for how many grace times a short offence is remembered.
	memory = 5
	// blips is how many offences of a point use up the grace time, however short they are.
	blips = 5
)

var (
	isRaised  = Test("is raised", func(a *Alarm) bool { return a.Raised })
	suspected = Test("is not raised", func(a *Alarm) bool { return !a.Raised && a.ForgetAt.IsZero() })
	paused    = Test("waits for another offence", func(a *Alarm) bool { return !a.ForgetAt.IsZero() })
	isDue     = Due("is due", func(a *Alarm) time.Time { return a.RaiseAt })
)

func causeOf(a Var[*Alarm]) Cond[*Cause] { return Equal("is on its topic", causeTopic, a, alarmTopic) }

func alarmFor(c Var[*Cause]) Cond[*Alarm] { return Equal("is on its topic", alarmTopic, c, causeTopic) }

func causeTopic(c *Cause) Topic { return c.Topic }

func alarmTopic(a *Alarm) Topic { return a.Topic }

// concerning matches the element that an event left to watch.
func concerning[T any](c Var[*Cause]) Cond[T] {
	return Is[T]("is the element of the event", c, func(c *Cause) facts.Element { return c.Element })
}

var raisingRules = []Definition{
	RuleIn(Alarming, "suspect", "A new cause starts an alarm's grace time, if its kind has one.", func(r *Rule) {
		reason := When[*Cause](r)
		Not(r, alarmFor(reason))
		r.Then(func(f *Firing) {
			c := reason.Get(f)
			f.Insert(&Alarm{Topic: c.Topic, Text: c.Text, RaiseAt: After(f, graceFor(c.Kind, TimesOf(f)))})
		})
	}),

	RuleIn(Alarming, "suspectAgain", "Short offences add up: the next has only what is left of the grace time.", func(r *Rule) {
		a := When(r, paused)
		reason := When(r, causeOf(a))
		r.Then(func(f *Firing) {
			again := a.Modify(f)
			again.Text, again.RaiseAt, again.ForgetAt = reason.Get(f).Text, After(f, TimesOf(f).Grace-again.Used), time.Time{}
		})
	}),

	RuleIn(Alarming, "endGrace", "What has happened waits for no late report.", func(r *Rule) {
		reason := When(r, Test("cannot be excused", func(c *Cause) bool { return c.AtOnce }))
		a := When(r, alarmFor(reason), suspected, Until("is not due", func(a *Alarm) time.Time { return a.RaiseAt }))
		r.Then(func(f *Firing) { a.Modify(f).Text, a.Get(f).RaiseAt = reason.Get(f).Text, f.Now() })
	}),

	RuleIn(Alarming, "raiseAlarm", "An alarm is raised once, when its grace time is over.", func(r *Rule) {
		a := When(r, suspected, isDue)
		Exists(r, causeOf(a))
		grounds := Collect(r, Equal("are for it", func(g *Grounds) Topic { return g.Topic }, a, alarmTopic))
		r.Then(func(f *Firing) {
			raised := a.Modify(f)
			raised.Raised = true
			Send(f, AlarmOutput(message(raised, grounds.Get(f))))
		})
	}),

	RuleIn(Tidying, "dropGrounds", "Grounds are for the step in which their alarm is raised.", func(r *Rule) {
		grounds := When[*Grounds](r)
		r.Then(func(f *Firing) { grounds.Retract(f) })
	}),

	RuleIn(Alarming, "clearAlarm", "An alarm is cleared when its last cause ends.", func(r *Rule) {
		a := When(r, isRaised)
		Not(r, Equal("is on its topic", causeTopic, a, alarmTopic))
		r.Then(func(f *Firing) {
			Send(f, AlarmOutput(&messages.Alarm{Element: a.Get(f).Subject, Kind: a.Get(f).Kind, Cleared: true}))
			endAlarm(f, a.Modify(f))
		})
	}),

	RuleIn(Alarming, "rememberOffence", "A cause that ends within the grace time is remembered for a while, if its kind adds up.", func(r *Rule) {
		a := When(r, suspected, Test("adds up", func(a *Alarm) bool { return graces[a.Kind] == addsUp }))
		Not(r, causeOf(a))
		r.Then(func(f *Firing) { pause(f, a.Modify(f)) })
	}),

	RuleIn(Alarming, "forgetOffence", "After that it was an ordinary delay.", func(r *Rule) {
		a := When(r, paused, Due("has waited long enough", func(a *Alarm) time.Time { return a.ForgetAt }))
		r.Then(func(f *Firing) { a.Retract(f) })
	}),

	RuleIn(Alarming, "forgiveOffences", "A signal that has since cleared in good order was only early or late.", func(r *Rule) {
		a := When(r, paused, Test("is about an aspect", func(a *Alarm) bool { return a.Kind == ProceedWithoutConsent }))
		Exists(r, Equal("is for that signal", func(w *Warrant) string { return NameOf(w.Signal) }, a, func(a *Alarm) string { return a.Subject }))
		r.Then(func(f *Firing) { a.Retract(f) })
	}),

	RuleIn(Alarming, "dismissSuspicion", "Any other cause that ends within the grace time was an ordinary delay.", func(r *Rule) {
		a := When(r, suspected)
		Not(r, causeOf(a))
		r.Then(func(f *Firing) { a.Retract(f) })
	}),

	RuleIn(Tidying, "mergeEvents", "Of two events on one topic the first is enough.", func(r *Rule) {
		newer := When(r, isEvent)
		Exists(r, Equal("is on its topic", causeTopic, newer, causeTopic), isEvent,
			Relate("is another, and no weaker", newer, func(other, c *Cause) bool { return other != c && (other.Firm || !c.Firm) }))
		r.Then(func(f *Firing) { newer.Retract(f) })
	}),

	RuleIn(Deciding, "acknowledge", "The operator ends the events of a name, once their alarms have been sent.", func(r *Rule) {
		command := When(r, asksAcknowledge)
		ExistsGroup(r, "an alarm of that name is about an event", func(g *Rule) { acknowledged(g, command) })
		events := CollectGroup(r, "its events", func(g *Rule) Var[*Cause] { return acknowledged(g, command) })
		r.Then(func(f *Firing) {
			command.Modify(f).Verdict = Accepted
			for _, cause := range events.Get(f) {
				if cause.Event {
					f.Retract(cause)
				}
			}
		})
	}),

	RuleIn(Checking, "checkEvent", "Only a past event can be acknowledged. Other alarms end with their cause.", func(r *Rule) {
		command := When(r, asksAcknowledge)
		NotGroup(r, "an alarm of that name is about an event", func(g *Rule) { acknowledged(g, command) })
		r.Then(func(f *Firing) { Object(f, command.Get(f), command.Get(f).Subject, "nothing-to-acknowledge", "") })
	}),
}

var (
	asksAcknowledge = Asks(messages.Verb_VERB_ACKNOWLEDGE)
	isEvent         = Test("is an event", func(c *Cause) bool { return c.Event })
)

// acknowledged matches the causes that a command would end. A lost vehicle is an event that the record of vehicles keeps.
func acknowledged(r *Rule, command Var[*Request]) Var[*Cause] {
	cause := When(r, Relate("is an event of that name", command, func(c *Cause, q *Request) bool {
		return c.Subject == q.Subject && (c.Event || c.Kind == TrainVanished)
	}))
	When(r, alarmFor(cause), isRaised)
	return cause
}

func graceFor(kind string, t Timeouts) time.Duration {
	if graces[kind] == none {
		return 0
	}
	return t.Grace
}

// endAlarm remembers an alarm that short offences have added up to, since the next of them is no new delay.
func endAlarm(f *Firing, a *Alarm) {
	a.Raised, a.RaiseAt, a.ForgetAt = false, time.Time{}, After(f, memory*TimesOf(f).Grace)
	if a.Used == 0 {
		f.Retract(a)
	}
}

func pause(f *Firing, a *Alarm) {
	grace := TimesOf(f).Grace
	used := grace - a.RaiseAt.Sub(f.Now())
	if a.Kind == MovedWhileLocked {
		used = max(used, a.Used+grace/blips)
	}
	a.Used, a.RaiseAt, a.ForgetAt = used, time.Time{}, After(f, memory*grace)
	if used == 0 {
		f.Retract(a)
	}
}

func message(a *Alarm, grounds []*Grounds) *messages.Alarm {
	sent := &messages.Alarm{Element: a.Subject, Kind: a.Kind, Cause: a.Text}
	var findings []*facts.Finding
	for _, g := range grounds {
		for i := range g.Findings {
			findings = append(findings, &g.Findings[i])
		}
	}
	if sent.Findings = ListFindings(findings); len(findings) > 0 && grounds[0].Told {
		first := sent.Findings[0]
		sent.Cause += strings.TrimRight(", but "+first.GetElement()+" "+first.GetKind()+" "+first.GetState(), " ")
	}
	return sent
}
