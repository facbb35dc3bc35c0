package vocabulary

import (
	"slices"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// Desk is what an action has to hand besides its facts.
type Desk struct {
	*Plant
	Times      Timeouts
	Conditions Judge
	Customs    Customs
	Tickets    facts.Ticket // the last one given out
	Incoming   Notification // used again and again: each is retracted in its own step
	Heard      Heard        // likewise
	Outputs    []*messages.Output
}

// DeskOf is the session's desk.
func DeskOf(f *Firing) *Desk { return Env[*Desk](f) }

// TimesOf gives the channel's times.
func TimesOf(f *Firing) Timeouts { return DeskOf(f).Times }

// After is the deadline that lies d ahead.
func After(f *Firing, d time.Duration) time.Time { return f.Now().Add(d) }

// RelayTime is less than any relay needs to drop and pick up again. What is quicker than this has not happened on the ground.
const RelayTime = 100 * time.Millisecond

// OrPast takes a deadline that is not set as long past. To the engine, the zero time never comes.
func OrPast(deadline time.Time) time.Time {
	if deadline.IsZero() {
		return longAgo
	}
	return deadline
}

var longAgo = time.Unix(-1, 0)

// NextTicket numbers a command.
func (d *Desk) NextTicket() facts.Ticket {
	d.Tickets++
	return d.Tickets
}

// Send gives an output the time, and queues it.
func Send(f *Firing, output *messages.Output) {
	output.TimeUnixNano = f.Now().UnixNano()
	d := DeskOf(f)
	d.Outputs = append(d.Outputs, output)
}

// ReplyOutput wraps a reply.
func ReplyOutput(reply *messages.Reply) *messages.Output {
	return &messages.Output{Body: &messages.Output_Reply{Reply: reply}}
}

// ConsentOutput wraps a consent.
func ConsentOutput(consent *messages.Consent) *messages.Output {
	return &messages.Output{Body: &messages.Output_Consent{Consent: consent}}
}

// WithdrawalOutput wraps the end of an element's consent.
func WithdrawalOutput(element string, findings ...*messages.Finding) *messages.Output {
	return &messages.Output{Body: &messages.Output_Withdrawal{Withdrawal: &messages.Withdrawal{Element: element, Findings: findings}}}
}

// AlarmOutput wraps an alarm.
func AlarmOutput(alarm *messages.Alarm) *messages.Output {
	return &messages.Output{Body: &messages.Output_Alarm{Alarm: alarm}}
}

// AddFirings adds the counts of earlier sessions to those of the present one.
func AddFirings(present, earlier []uint64) []uint64 {
	total := slices.Clone(present)
	for i, count := range earlier {
		total[i] += count
	}
	return total
}

// Timeouts are the channel's times; see rules.Times.
type Timeouts struct {
	Confirm, Subsidiary, Point, Approach, Overlap, Grace, Source time.Duration
}
