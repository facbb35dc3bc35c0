package vocabulary

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// The kinds of alarm. docs/reference/alarms.md says what to do about each.
const (
	ProceedWithoutConsent = "proceed-without-consent"
	MovedWhileLocked      = "moved-while-locked"
	MovedWhileOccupied    = "moved-while-occupied"
	PointTrailed          = "trailed"
	PointTimeout          = "point-timeout"
	LostDetection         = "lost-detection"
	PassedAtStop          = "passed-at-stop"
	TrainVanished         = "train-vanished"
	PrimaryAccepted       = "primary-accepted"
	PrimaryRejected       = "primary-rejected"
	NoVerdict             = "no-verdict"
	LocksDiffer           = "locks-differ"
	SourceSilent          = "source-silent"
	SequenceGap           = "sequence-gap"
	InputFaultAlarm       = "input-fault"
	InternalFault         = "internal-fault"
)

// Topic is what an alarm is about. There is at most one alarm on a topic.
type Topic struct{ Subject, Kind string }

// Cause is a reason for an alarm. One that describes a state is inserted
// logically. One that describes an event stays until a rule or the operator ends it.
type cause struct {
	Topic
	Text  string
	Event bool
	// For the rule that ends an event.
	Element  facts.Element
	Position facts.Position
}

// Alarm waits out the grace time, and is then in force.
type alarm struct {
	Topic
	Text    string
	RaiseAt time.Time
	Raised  bool
}

// While gives cause for an alarm as long as the rule's conditions hold.
func While(f *Firing, subject, kind, text string) {
	f.InsertLogical(&Cause{Topic: Topic{subject, kind}, Text: text})
}

func Event(subject, kind, text string) *Cause {
	return &Cause{Topic: Topic{subject, kind}, Text: text, Event: true}
}

func EventOf(kind string) Cond[*Cause] {
	return Test("is the event "+kind, func(c *Cause) bool { return c.Event && c.Kind == kind })
}
