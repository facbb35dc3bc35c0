// Package rulehook lets the search reach into a rules.Channel, which the public
// API does not allow. Package rules fills in the functions when it is loaded.
package rulehook

import (
	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/messages"
)

// Channel is a *rules.Channel, which this package cannot name.
type Channel interface {
	Step(in *messages.Input) []*messages.Output
}

// Inside is what a channel keeps to itself.
type Inside struct {
	// Session holds all that bears on the channel's later consents.
	Session *engine.Session
	// Aside tells the facts that bear only on alarms, on a primary's verdict, or on the wording of a refusal.
	Aside func(fact any) bool
	// Halted tells whether a fault inside the rules has ended Session.
	Halted func() bool
}

var (
	// Open exposes a channel that has had no input, and takes the named rules and clauses out of it.
	Open func(channel Channel, without []string) (Inside, error)
	// Parts names the deciding rules and the shipped clauses.
	Parts func() (rules, clauses []string)
)
