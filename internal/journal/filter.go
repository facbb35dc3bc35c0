package journal

import (
	"slices"

	"github.com/tappet-rail/tappet/messages"
)

// Filter picks steps, an input with its outputs. A step must meet every list that is not empty.
type Filter struct {
	Names   []string // of elements, sections or routes that the step mentions
	Kinds   []string // the input's Kind, or an output's: see FilterKinds
	Sources []string

	routes      map[string]bool // that start or end at one of Names
	commands    []string        // the ids of the latest commands that mention one of Names
	lastCommand bool            // does so
}

// FilterKinds lists the words that Filter.Kinds takes.
func FilterKinds() []string {
	kinds := []string{"status", "all_clear", "heartbeat", "primary_verdict", "tick", "fault", "command",
		"reply", "consent", "withdrawn", "alarm", "cleared"}
	for verb := messages.Verb(1); messages.Verb_name[int32(verb)] != ""; verb++ {
		kinds = append(kinds, verb.Word())
	}
	for verdict := messages.Verdict(1); messages.Verdict_name[int32(verdict)] != ""; verdict++ {
		kinds = append(kinds, verdict.Word())
	}
	return kinds
}

// Keeps tells whether the filter picks a step. "all clear" mentions every element.
func (f *Filter) Keeps(in *messages.Input, outputs []*messages.Output) bool {
	return (len(f.Names) == 0 || f.mentions(in, outputs) || in.GetAllClear() != nil) &&
		(len(f.Sources) == 0 || slices.Contains(f.Sources, in.GetSource())) &&
		(len(f.Kinds) == 0 || sharesAny(f.Kinds, kindsOf(in, outputs)))
}

func kindsOf(in *messages.Input, outputs []*messages.Output) []string {
	kinds := []string{in.Kind()}
	if in.GetCommand() != nil {
		kinds = append(kinds, "command")
	}
	for _, out := range outputs {
		switch {
		case out.GetReply() != nil:
			kinds = append(kinds, "reply", out.GetReply().GetVerdict().Word())
		case out.GetConsent() != nil:
			kinds = append(kinds, "consent")
		case out.GetWithdrawal() != nil:
			kinds = append(kinds, "withdrawn")
		case out.GetAlarm().GetCleared():
			kinds = append(kinds, "cleared")
		case out.GetAlarm() != nil:
			kinds = append(kinds, "alarm")
		}
	}
	return kinds
}

// NamesOf lists the names that a step mentions, with repeats.
func NamesOf(in *messages.Input, outputs []*messages.Output) []string {
	command := in.GetCommand()
	names := []string{in.GetStatus().GetElement(), command.GetElement(), command.GetRoute(), command.GetStart(), command.GetGoal()}
	names = append(names, command.GetTrain().GetSections()...)
	for _, assumption := range command.GetAssumptions() {
		names = append(names, assumption.GetElement())
	}
	for _, out := range outputs {
		names = append(names, out.GetReply().GetSubject(), out.GetConsent().GetElement(), out.GetConsent().GetRoute(),
			out.GetWithdrawal().GetElement(), out.GetAlarm().GetElement())
		names = append(names, out.GetReply().GetSections()...)
		for _, finding := range slices.Concat(out.GetReply().GetFindings(), out.GetWithdrawal().GetFindings()) {
			names = append(names, finding.GetElement())
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}
