package journal

import (
	"cmp"
	"errors"
	"strconv"
	"time"

	"github.com/tappet-rail/tappet/messages"
)

// Moment is a place in a log: a sequence number, a time since the first input,
// or a date and time. It is a flag value, and the zero Moment is not set.
type Moment struct {
	text string
	// compare orders an input against the moment, given the first input's time.
	compare func(in *messages.Input, start int64) int
}

var timeLayouts = []string{time.RFC3339Nano, "2006-01-02T15:04:05", "2006-01-02 15:04:05Z07:00", time.DateTime,
	"2006-01-02T15:04", "2006-01-02 15:04", time.DateOnly}

// Set reads 1200, 90s or 2026-03-01T12:00:00Z. A time without a zone is UTC, as logs print it.
func (m *Moment) Set(text string) error {
	m.text = text
	if sequence, err := strconv.ParseUint(text, 10, 64); err == nil {
		m.compare = func(in *messages.Input, _ int64) int { return cmp.Compare(in.GetSequence(), sequence) }
		return nil
	}
	if offset, err := time.ParseDuration(text); err == nil && offset >= 0 {
		m.compare = func(in *messages.Input, start int64) int {
			return cmp.Compare(in.GetTimeUnixNano()-start, int64(offset))
		}
		return nil
	}
	for _, layout := range timeLayouts {
		if at, err := time.Parse(layout, text); err == nil {
			m.compare = func(in *messages.Input, _ int64) int { return time.Unix(0, in.GetTimeUnixNano()).Compare(at) }
			return nil
		}
	}
	return errors.New("write a sequence number (1200), a time since the first input (90s) or a date and time (2026-03-01T12:00:00Z)")
}

func (m *Moment) String() string { return m.text }

// Type names the value in help texts.
func (*Moment) Type() string { return "moment" }

// IsSet tells whether Set has succeeded.
func (m *Moment) IsSet() bool { return m.compare != nil }

// Passed tells an input after the moment, in a log whose first input came at start.
func (m *Moment) Passed(in *messages.Input, start int64) bool {
	return m.IsSet() && m.compare(in, start) > 0
}

// Awaited tells an input before the moment.
func (m *Moment) Awaited(in *messages.Input, start int64) bool {
	return m.IsSet() && m.compare(in, start) < 0
}

// Stamp is the sequence and UTC time that may go in front of a line.
func Stamp(sequence uint64, unixNano int64) string {
	return strconv.FormatUint(sequence, 10) + " " + time.Unix(0, unixNano).UTC().Format("2006-01-02T15:04:05.000Z")
}
