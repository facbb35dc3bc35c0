package rules

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// The kinds of alarm. docs/reference/alarms.md says what to do about each.
const (
	proceedWithoutConsent = "proceed-without-consent"
	movedWhileLocked      = "moved-while-locked"
	movedWhileOccupied    = "moved-while-occupied"
	pointTrailed          = "trailed"
	pointTimeout          = "point-timeout"
	lostDetection         = "lost-detection"
	passedAtStop          = "passed-at-stop"
	trainVanished         = "train-vanished"
	primaryAccepted       = "primary-accepted"
	primaryRejected       = "primary-rejected"
	noVerdict             = "no-verdict"
	locksDiffer           = "locks-differ"
	sourceSilent          = "source-silent"
	sequenceGap           = "sequence-gap"
	inputFaultAlarm       = "input-fault"
	internalFault         = "internal-fault"
)

// graceApplies has every kind of alarm, and tells those that ordinary delays could cause.
var graceApplies = map[string]bool{
	proceedWithoutConsent: true, movedWhileLocked: true, movedWhileOccupied: true,
	lostDetection: true, trainVanished: true, locksDiffer: true,
	pointTrailed: false, pointTimeout: false, passedAtStop: false, primaryAccepted: false, primaryRejected: false,
	noVerdict: false, sourceSilent: false, sequenceGap: false, inputFaultAlarm: false, internalFault: false,
}

// topic is what an alarm is about. There is at most one alarm on a topic.
type topic struct{ Subject, Kind string }

// cause is a reason for an alarm. One that describes a state is inserted
// logically. One that describes an event stays until a rule or the operator ends it.
type cause struct {
	topic
	Text  string
	Event bool
	// For the rule that ends an event.
	Element  facts.Element
	Position facts.Position
}

// alarm waits out the grace time, and is then in force.
type alarm struct {
	topic
	Text    string
	RaiseAt time.Time
	Raised  bool
}

func causeTopic(c *cause) topic { return c.topic }
func alarmTopic(a *alarm) topic { return a.topic }

// while gives cause for an alarm as long as the rule's conditions hold.
func while(f *Firing, subject, kind, text string) {
	f.InsertLogical(&cause{topic: topic{subject, kind}, Text: text})
}

func event(subject, kind, text string) *cause {
	return &cause{topic: topic{subject, kind}, Text: text, Event: true}
}

func eventOf(kind string) Cond[*cause] {
	return Test("is the event "+kind, func(c *cause) bool { return c.Event && c.Kind == kind })
}

// concerning matches the element that an event left to watch.
func concerning[T any](c Var[*cause]) Cond[T] {
	return Is[T]("is the element of the event", c, func(c *cause) facts.Element { return c.Element })
}

var alarmRules = []Definition{
	rule(alarming, "suspect", "A new cause starts an alarm's grace time, if its kind has one.", func(r *Rule) {
		reason := When[*cause](r)
		Not(r, Equal("is on its topic", alarmTopic, reason, causeTopic))
		r.Then(func(f *Firing) {
			c := reason.Get(f)
			f.Insert(&alarm{topic: c.topic, Text: c.Text, RaiseAt: after(f, graceFor(c.Kind, times(f)))})
		})
	}),

	rule(alarming, "raiseAlarm", "An alarm is raised once, when its grace time is over.", func(r *Rule) {
		a := When(r, Test("is not raised", func(a *alarm) bool { return !a.Raised }), Due("is due", func(a *alarm) time.Time { return a.RaiseAt }))
		Exists(r, Equal("is on its topic", causeTopic, a, alarmTopic))
		r.Then(func(f *Firing) {
			raised := a.Modify(f)
			raised.Raised = true
			send(f, alarmOutput(&messages.Alarm{Element: raised.Subject, Kind: raised.Kind, Cause: raised.Text}))
		})
	}),

	rule(alarming, "clearAlarm", "An alarm is cleared when its last cause ends.", func(r *Rule) {
		a := When(r, Test("is raised", func(a *alarm) bool { return a.Raised }))
		Not(r, Equal("is on its topic", causeTopic, a, alarmTopic))
		r.Then(func(f *Firing) {
			send(f, alarmOutput(&messages.Alarm{Element: a.Get(f).Subject, Kind: a.Get(f).Kind, Cleared: true}))
			a.Retract(f)
		})
	}),

	rule(alarming, "dismissSuspicion", "A cause that ends within the grace time was an ordinary delay.", func(r *Rule) {
		a := When(r, Test("is not raised", func(a *alarm) bool { return !a.Raised }))
		Not(r, Equal("is on its topic", causeTopic, a, alarmTopic))
		r.Then(func(f *Firing) { a.Retract(f) })
	}),

	rule(tidying, "mergeEvents", "Of two events on one topic the first is enough.", func(r *Rule) {
		newer := When(r, isEvent)
		Exists(r, Equal("is on its topic", causeTopic, newer, causeTopic), isEvent,
			Relate("is another", newer, func(other, c *cause) bool { return other != c }))
		r.Then(func(f *Firing) { newer.Retract(f) })
	}),

	rule(deciding, "acknowledge", "The operator ends the events of a name.", func(r *Rule) {
		command := When(r, asksAcknowledge)
		Exists(r, eventNamedBy(command))
		events := Collect(r, eventNamedBy(command))
		r.Then(func(f *Firing) {
			command.Modify(f).Verdict = accepted
			retractAll(f, events.Get(f))
		})
	}),

	rule(checking, "checkEvent", "Only a past event can be acknowledged. Other alarms end with their cause.", func(r *Rule) {
		command := When(r, asksAcknowledge)
		Not(r, eventNamedBy(command))
		r.Then(func(f *Firing) { object(f, command.Get(f), command.Get(f).Subject, "nothing-to-acknowledge", "") })
	}),
}

var (
	asksAcknowledge = asks(messages.Verb_VERB_ACKNOWLEDGE)
	isEvent         = Test("is an event", func(c *cause) bool { return c.Event })
)

func eventNamedBy(command Var[*request]) Cond[*cause] {
	return And(isEvent, Relate("has the name", command, func(c *cause, q *request) bool { return c.Subject == q.Subject }))
}

func graceFor(kind string, t Times) time.Duration {
	if graceApplies[kind] {
		return t.Grace
	}
	return 0
}
