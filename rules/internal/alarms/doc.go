// Package alarms finds contradictions between the records, and raises and clears the alarms.
//
// It owns Cause, Alarm and the primary's verdicts. It reads the elements, the routes and the consents.
// It fires in the phases watch to tidy.
package alarms
