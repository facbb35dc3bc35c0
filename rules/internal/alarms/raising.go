package alarms

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// GraceApplies has every kind of alarm, and tells those that ordinary delays could cause.
var GraceApplies = map[string]bool{
	ProceedWithoutConsent: true, MovedWhileLocked: true, MovedWhileOccupied: true,
	LostDetection: true, TrainVanished: true, LocksDiffer: true,
	PointTrailed: false, PointTimeout: false, PassedAtStop: false, PrimaryAccepted: false, PrimaryRejected: false,
	NoVerdict: false, SourceSilent: false, SequenceGap: false, InputFaultAlarm: false, InternalFault: false,
}

func causeTopic(c *Cause) Topic { return c.Topic }

func alarmTopic(a *Alarm) Topic { return a.Topic }

// concerning matches the element that an event left to watch.
func concerning[T any](c Var[*Cause]) Cond[T] {
	return Is[T]("is the element of the event", c, func(c *Cause) facts.Element { return c.Element })
}

var AlarmRules = []Definition{
	RuleIn(Alarming, "suspect", "A new cause starts an alarm's grace time, if its kind has one.", func(r *Rule) {
		reason := When[*Cause](r)
		Not(r, Equal("is on its topic", alarmTopic, reason, causeTopic))
		r.Then(func(f *Firing) {
			c := reason.Get(f)
			f.Insert(&Alarm{Topic: c.Topic, Text: c.Text, RaiseAt: After(f, graceFor(c.Kind, TimesOf(f)))})
		})
	}),

	RuleIn(Alarming, "raiseAlarm", "An alarm is raised once, when its grace time is over.", func(r *Rule) {
		a := When(r, Test("is not raised", func(a *Alarm) bool { return !a.Raised }), Due("is due", func(a *Alarm) time.Time { return a.RaiseAt }))
		Exists(r, Equal("is on its topic", causeTopic, a, alarmTopic))
		r.Then(func(f *Firing) {
			raised := a.Modify(f)
			raised.Raised = true
			Send(f, AlarmOutput(&messages.Alarm{Element: raised.Subject, Kind: raised.Kind, Cause: raised.Text}))
		})
	}),

	RuleIn(Alarming, "clearAlarm", "An alarm is cleared when its last cause ends.", func(r *Rule) {
		a := When(r, Test("is raised", func(a *Alarm) bool { return a.Raised }))
		Not(r, Equal("is on its topic", causeTopic, a, alarmTopic))
		r.Then(func(f *Firing) {
			Send(f, AlarmOutput(&messages.Alarm{Element: a.Get(f).Subject, Kind: a.Get(f).Kind, Cleared: true}))
			a.Retract(f)
		})
	}),

	RuleIn(Alarming, "dismissSuspicion", "A cause that ends within the grace time was an ordinary delay.", func(r *Rule) {
		a := When(r, Test("is not raised", func(a *Alarm) bool { return !a.Raised }))
		Not(r, Equal("is on its topic", causeTopic, a, alarmTopic))
		r.Then(func(f *Firing) { a.Retract(f) })
	}),

	RuleIn(Tidying, "mergeEvents", "Of two events on one topic the first is enough.", func(r *Rule) {
		newer := When(r, isEvent)
		Exists(r, Equal("is on its topic", causeTopic, newer, causeTopic), isEvent,
			Relate("is another", newer, func(other, c *Cause) bool { return other != c }))
		r.Then(func(f *Firing) { newer.Retract(f) })
	}),

	RuleIn(Deciding, "acknowledge", "The operator ends the events of a name.", func(r *Rule) {
		command := When(r, asksAcknowledge)
		Exists(r, eventNamedBy(command))
		events := Collect(r, eventNamedBy(command))
		r.Then(func(f *Firing) {
			command.Modify(f).Verdict = Accepted
			RetractAll(f, events.Get(f))
		})
	}),

	RuleIn(Checking, "checkEvent", "Only a past event can be acknowledged. Other alarms end with their cause.", func(r *Rule) {
		command := When(r, asksAcknowledge)
		Not(r, eventNamedBy(command))
		r.Then(func(f *Firing) { Object(f, command.Get(f), command.Get(f).Subject, "nothing-to-acknowledge", "") })
	}),
}

var (
	asksAcknowledge = Asks(messages.Verb_VERB_ACKNOWLEDGE)
	isEvent         = Test("is an event", func(c *Cause) bool { return c.Event })
)

func eventNamedBy(command Var[*Request]) Cond[*Cause] {
	return And(isEvent, Relate("has the name", command, func(c *Cause, q *Request) bool { return c.Subject == q.Subject }))
}

func graceFor(kind string, t Timeouts) time.Duration {
	if GraceApplies[kind] {
		return t.Grace
	}
	return 0
}
