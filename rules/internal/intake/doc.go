// Package intake turns an input message into the facts that the rules match.
//
// It makes Notification, AllClear, Heard, InputFault, PrimaryVerdict and Request, and reads the
// elements. It has no rule.
package intake
