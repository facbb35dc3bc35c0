package rules

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// desk is what an action has to hand besides its facts.
type desk struct {
	*plant
	times      Times
	conditions *Conditions
	tickets    facts.Ticket // the last one given out
	incoming   notification // used again and again: each is retracted in its own step
	outputs    []*messages.Output
}

func deskOf(f *Firing) *desk { return Env[*desk](f) }

func times(f *Firing) Times { return deskOf(f).times }

// after is the deadline that lies d ahead.
func after(f *Firing, d time.Duration) time.Time { return f.Now().Add(d) }

func (d *desk) nextTicket() facts.Ticket {
	d.tickets++
	return d.tickets
}

func send(f *Firing, output *messages.Output) {
	output.TimeUnixNano = f.Now().UnixNano()
	d := deskOf(f)
	d.outputs = append(d.outputs, output)
}

func replyOutput(reply *messages.Reply) *messages.Output {
	return &messages.Output{Body: &messages.Output_Reply{Reply: reply}}
}

func consentOutput(consent *messages.Consent) *messages.Output {
	return &messages.Output{Body: &messages.Output_Consent{Consent: consent}}
}

func withdrawalOutput(element string, findings ...*messages.Finding) *messages.Output {
	return &messages.Output{Body: &messages.Output_Withdrawal{Withdrawal: &messages.Withdrawal{Element: element, Findings: findings}}}
}

func alarmOutput(alarm *messages.Alarm) *messages.Output {
	return &messages.Output{Body: &messages.Output_Alarm{Alarm: alarm}}
}
