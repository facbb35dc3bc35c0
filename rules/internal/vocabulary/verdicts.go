package vocabulary

import (
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// Ruling is Tappet's verdict on a command, kept to compare with the primary's.
type Ruling struct {
	Command  facts.Ticket
	ID       string
	Verb     messages.Verb
	Subject  string
	Accepted bool
}

type (
	// LastRuling is for a verdict that names no command. There is one.
	lastRuling struct{ Ruling }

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

// Ruling counts pending as accepted. An unknown name is not kept, so alarms stay bounded by the station.
func (q *Request) Ruling() Ruling {
	subject := q.Subject
	if q.Hint != "" {
		subject = messages.PrimarySource
	}
	return Ruling{q.Ticket, q.ID, q.Verb, subject, q.Verdict != Rejected}
}

func (r Ruling) String() string { return r.Verb.Word() + " " + r.Subject }
