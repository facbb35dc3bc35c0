// Package journal reads and writes what goes into a channel and what comes out
// of it: scenario text, the one-line form of messages, and log files.
//
// It knows no station and no rules. Whatever needs verdicts takes a [Step].
package journal

import "github.com/tappet-rail/tappet/messages"

// Step is a channel: one input in, outputs out.
type Step func(*messages.Input) []*messages.Output

// Record is one entry of a log or scenario. Exactly one of Input, Output and Expect is set.
type Record struct {
	Input  *messages.Input
	Output *messages.Output // as it was recorded, after the input that caused it
	Expect *Expectation
	Line   int // in a text file; otherwise 0
}
