package rules

import (
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// This file is the one place where Go decides and no rule does: when the rules
// have failed, nothing that they hold can be trusted.

func haltFinding() *messages.Finding { return &messages.Finding{Element: self, Kind: internalFault} }

// halt drops what the failed step would have said, and takes back all that is outstanding.
func (c *Channel) halt(in *messages.Input) []*messages.Output {
	cause, _, _ := strings.Cut(c.failure.Error(), "\n")
	outputs := []*messages.Output{alarmOutput(&messages.Alarm{Element: self, Kind: internalFault, Cause: cause})}
	for _, consent := range c.ledger.consentsInForce() {
		outputs = append(outputs, withdrawalOutput(consent.GetElement(), haltFinding()))
	}
	for _, reply := range c.ledger.pendingReplies() {
		reply.Verdict, reply.Findings = aborted, []*messages.Finding{haltFinding()}
		outputs = append(outputs, replyOutput(reply))
	}
	c.halted, c.firings = true, c.countFirings()
	for _, element := range c.desk.elements {
		record := element.Record()
		*record = facts.Record{Locked: record.Locked, Blocked: record.Blocked}
	}
	c.openSession()
	return c.stamp(append(outputs, c.refuseHalted(in)...))
}

// stepHalted ignores every input but the acknowledgement, which ends all alarms: their causes are forgotten.
func (c *Channel) stepHalted(in *messages.Input) []*messages.Output {
	command := in.GetCommand()
	if command.GetVerb() != messages.Verb_VERB_ACKNOWLEDGE || command.GetElement() != self {
		return c.stamp(c.refuseHalted(in))
	}
	c.halted = false
	outputs := []*messages.Output{replyOutput(&messages.Reply{Id: clip(in.GetId()), Verb: command.GetVerb(), Subject: self, Verdict: accepted})}
	for _, alarm := range c.ledger.activeAlarms() {
		outputs = append(outputs, alarmOutput(&messages.Alarm{Element: alarm.GetElement(), Kind: alarm.GetKind(), Cleared: true}))
	}
	return c.stamp(outputs)
}

func (c *Channel) refuseHalted(in *messages.Input) []*messages.Output {
	if in.GetCommand() == nil {
		return nil
	}
	reply := c.desk.request(in.GetId(), in.GetCommand()).reply(nil)
	reply.Verdict, reply.Findings = rejected, []*messages.Finding{haltFinding()}
	return []*messages.Output{replyOutput(reply)}
}

func (c *Channel) stamp(outputs []*messages.Output) []*messages.Output {
	for _, output := range outputs {
		output.TimeUnixNano = c.now
	}
	return outputs
}
