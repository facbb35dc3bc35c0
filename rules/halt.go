package rules

import (
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules/internal/intake"
	"github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// This file is the one place where Go decides and no rule does: when the rules
// have failed, nothing that they hold can be trusted.

func haltFinding() *messages.Finding {
	return &messages.Finding{Element: vocabulary.Self, Kind: vocabulary.InternalFault}
}

// halt drops what the failed step would have said, and takes back all that is outstanding.
func (c *Channel) halt(in *messages.Input) []*messages.Output {
	cause, _, _ := strings.Cut(c.failure.Error(), "\n")
	outputs := []*messages.Output{vocabulary.AlarmOutput(&messages.Alarm{Element: vocabulary.Self, Kind: vocabulary.InternalFault, Cause: cause})}
	for _, consent := range c.ledger.consentsInForce() {
		outputs = append(outputs, vocabulary.WithdrawalOutput(consent.GetElement(), haltFinding()))
	}
	for _, reply := range c.ledger.pendingReplies() {
		reply.Verdict, reply.Findings = vocabulary.Aborted, []*messages.Finding{haltFinding()}
		outputs = append(outputs, vocabulary.ReplyOutput(reply))
	}
	c.halted, c.firings = true, vocabulary.AddFirings(c.session.Firings(), c.firings)
	for _, element := range c.desk.Elements {
		record := element.Record()
		*record = facts.Record{Locked: record.Locked, Blocked: record.Blocked, Presumed: record.Presumed, Barred: record.Barred}
	}
	c.openSession()
	// The rules recall the lost places now, so that a snapshot can be taken. What they say waits for the first step.
	c.desk.Outputs = nil
	_, err := c.session.Fire()
	c.note(err)
	c.owed, c.desk.Outputs = c.desk.Outputs, nil
	c.note(c.adviser.Restart(nil))
	return c.stamp(append(outputs, c.refuseHalted(in)...))
}

// stepHalted ignores every input but the acknowledgement, which ends all alarms: their causes are forgotten.
func (c *Channel) stepHalted(in *messages.Input) []*messages.Output {
	command := in.GetCommand()
	if command.GetVerb() != messages.Verb_VERB_ACKNOWLEDGE || command.GetElement() != vocabulary.Self {
		return c.stamp(c.refuseHalted(in))
	}
	c.halted = false
	outputs := []*messages.Output{vocabulary.ReplyOutput(&messages.Reply{Id: vocabulary.Clip(in.GetId()), Verb: command.GetVerb(), Subject: vocabulary.Self, Verdict: vocabulary.Accepted})}
	for _, alarm := range c.ledger.activeAlarms() {
		outputs = append(outputs, vocabulary.AlarmOutput(&messages.Alarm{Element: alarm.GetElement(), Kind: alarm.GetKind(), Cleared: true}))
	}
	return c.stamp(outputs)
}

func (c *Channel) refuseHalted(in *messages.Input) []*messages.Output {
	if in.GetCommand() == nil {
		return nil
	}
	reply := intake.DecodeCommand(c.desk, in.GetId(), in.GetCommand()).Reply(nil)
	reply.Verdict, reply.Findings = vocabulary.Rejected, []*messages.Finding{haltFinding()}
	return []*messages.Output{vocabulary.ReplyOutput(reply)}
}

func (c *Channel) stamp(outputs []*messages.Output) []*messages.Output {
	for _, output := range outputs {
		output.TimeUnixNano = c.now
	}
	return outputs
}
