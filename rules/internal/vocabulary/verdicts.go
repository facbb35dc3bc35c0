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
