// Package messages holds the wire types, generated from proto/tappet/v1, and
// the interfaces by which rules see a status notification.
//
// After a change to proto/, run "buf generate" there.
package messages

import "strings"

// PrimarySource is the Input.Source of the primary interlocking.
const PrimarySource = "primary"

// Word is the verb as scenario text writes it.
func (x Verb) Word() string { return strings.ToLower(strings.TrimPrefix(x.String(), "VERB_")) }

// Word is the verdict as an output line writes it.
func (x Verdict) Word() string { return strings.ToLower(strings.TrimPrefix(x.String(), "VERDICT_")) }

// TakesRoute tells the verbs whose subject is a route.
func (x Verb) TakesRoute() bool { return Verb_VERB_SUBSIDIARY <= x && x <= Verb_VERB_RELEASE }

// Kind names the input's body in one word out of a fixed set: a command's verb,
// or status, all_clear, heartbeat, primary_verdict, tick, fault or empty.
func (x *Input) Kind() string {
	switch body := x.GetBody().(type) {
	case *Input_Status:
		return "status"
	case *Input_AllClear:
		return "all_clear"
	case *Input_Heartbeat:
		return "heartbeat"
	case *Input_PrimaryVerdict:
		return "primary_verdict"
	case *Input_Tick:
		return "tick"
	case *Input_Fault:
		return "fault"
	case *Input_Command:
		if _, known := Verb_name[int32(body.Command.GetVerb())]; known {
			return body.Command.GetVerb().Word()
		}
		return Verb_VERB_UNSPECIFIED.Word()
	}
	return "empty"
}
