// Package wire is what the daemon and its clients agree on: subjects, headers,
// limits, and who may say what. docs/reference/messages.md promises all of it.
package wire

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"
	"time"
)

const (
	// DirectorySubject answers a request with a messages.Directory.
	DirectorySubject = "tappet.stations"

	// ReplyHeader names the inbox for an input's Response, since a consumer never
	// sees the publisher's own reply subject.
	ReplyHeader = "Tappet-Reply-To"

	// JSONReplyHeader asks for the Response to a binary input in JSON. The daemon
	// sets it when it journals a JSON request in binary, which is what primaries listen for.
	JSONReplyHeader = "Tappet-Reply-JSON"

	// MaxInput is the size in bytes of the largest input.
	MaxInput = 8 << 10

	// PulseInterval is the time between two pulses.
	PulseInterval = time.Second
	// PulseValidity is how long each holds.
	PulseValidity = 3 * time.Second

	longestToken = 48
	longestInbox = 256
)

// Station is a station's name as it is written in subjects and stream names.
type Station string

var notPlain = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// StationNamed keeps a plain name as it is. Any other loses what NATS would read
// as syntax, and gains a hash that keeps it apart from similar names.
func StationNamed(name string) Station {
	plain := notPlain.ReplaceAllString(name, "_")
	if plain == name && name != "" && len(name) <= longestToken {
		return Station(name)
	}
	hash := sha256.Sum256([]byte(name))
	suffix := fmt.Sprintf("-%x", hash[:4])
	return Station(plain[:min(len(plain), longestToken-len(suffix))] + suffix)
}

// Input is where a role writes to the journal.
func (s Station) Input(role Role) string { return s.subject("input." + string(role)) }

// Request is where a role's plain request is answered. No stream captures it, or
// the stream's acknowledgement would race with the response.
func (s Station) Request(role Role) string { return s.subject("request." + string(role)) }

// Output carries each messages.Batch once it is recorded.
func (s Station) Output() string { return s.subject("output") }

// Pulse carries Tappet's heartbeat.
func (s Station) Pulse() string { return s.subject("heartbeat") }

// Overview answers a request with a messages.Overview.
func (s Station) Overview() string { return s.subject("status") }

// Alarm carries each alarm as a messages.Output in JSON. To an MQTT client it is a topic.
func (s Station) Alarm() string { return s.subject("alarm") }

// InJSON is where the messages of Output or Pulse are repeated in JSON.
func InJSON(subject string) string { return subject + ".json" }

func (s Station) subject(rest string) string { return "tappet." + string(s) + "." + rest }

// IsInbox tells the only subjects that the daemon answers to. Anything else would
// let a sender have the daemon publish where the sender may not.
func IsInbox(subject string) bool {
	return strings.HasPrefix(subject, "_INBOX.") && len(subject) <= longestInbox &&
		!strings.Contains(subject, "..") && !strings.HasSuffix(subject, ".") &&
		!strings.ContainsFunc(subject, func(r rune) bool { return r <= ' ' || r > '~' || r == '*' || r == '>' })
}
