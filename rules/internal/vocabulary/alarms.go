package vocabulary

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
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
	WrongLeg              = "wrong-leg"
	MovedUnasked          = "moved-unasked"
	UnexpectedOccupancy   = "unexpected-occupancy"
	PrimaryAccepted       = "primary-accepted"
	PrimaryRejected       = "primary-rejected"
	NoVerdict             = "no-verdict"
	LocksDiffer           = "locks-differ"
	SourceSilent          = "source-silent"
	UnusableReport        = "unusable-report"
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
	Text   string
	Event  bool
	AtOnce bool // no late report can excuse it
	Firm   bool // it is raised after the grace time, even if it is over by then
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
	// Short offences add up. Between two, the alarm waits for the next until ForgetAt.
	Used     time.Duration // of the grace time
	ForgetAt time.Time
}

// While gives cause for an alarm as long as the rule's conditions hold.
func While(f *Firing, subject, kind, text string) {
	f.InsertLogical(&Cause{Topic: Topic{subject, kind}, Text: text})
}

// Event is a cause that stays until a rule or the operator ends it.
func Event(subject, kind, text string) *Cause {
	return &Cause{Topic: Topic{subject, kind}, Text: text, Event: true}
}

// EventOf matches the events of a kind.
func EventOf(kind string) Cond[*Cause] {
	return Test("is the event "+kind, func(c *Cause) bool { return c.Event && c.Kind == kind })
}

// Grounds are Tappet's reasons for an alarm that is raised in this step.
type Grounds struct {
	Topic
	Findings []facts.Finding
	Told     bool // the first of them belongs in the alarm's cause
}

// Asked says that a point has lately been asked to move, by anyone.
type Asked struct {
	Point facts.Element
	Until time.Time // zero while it is still needed
}

// Wandering is a point that has left its end position unasked.
type Wandering struct {
	Point facts.Element
	From  facts.Position
	Until time.Time // by which it would have arrived
}

// RefusalAccepted gives cause for the alarm that the primary has accepted what Tappet refused.
func RefusalAccepted(f *Firing, subject, command string, findings []facts.Finding) {
	cause := Event(subject, PrimaryAccepted, "dangerous: Tappet refused "+command)
	f.Insert(cause)
	f.Insert(&Grounds{Topic: cause.Topic, Findings: findings})
}

// CopiesOf lets findings outlast their command.
func CopiesOf(findings []*facts.Finding) (copies []facts.Finding) {
	for _, found := range findings {
		copies = append(copies, *found)
		copies[len(copies)-1].Ticket = 0
	}
	return copies
}

// Ruling is Tappet's verdict on a command, kept to compare with the primary's.
type Ruling struct {
	Command  facts.Ticket
	ID       string
	Verb     messages.Verb
	Subject  string
	Accepted bool
	Route    *facts.Route
	Element  facts.Element
	Findings []facts.Finding // why Tappet rejected it
}

type (
	// LastRuling is for a verdict that names no command. There is one.
	lastRuling struct {
		Ruling
		Settled bool // the primary has given its verdict
	}

	// AwaitedVerdict is a verdict that the supervised primary owes.
	awaitedVerdict struct {
		Ruling
		Deadline time.Time
		Missed   bool
	}

	// PrimaryVerdict is the input.
	primaryVerdict struct {
		ID       string
		Accepted bool
		Deadline time.Time // while it waits for a command that it overtook
	}
)

func (r Ruling) String() string { return r.Verb.Word() + " " + r.Subject }
