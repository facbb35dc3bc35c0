package plain

import (
	"fmt"
	"strings"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

// Output says any output in one line, which is safe to print.
func Output(out *messages.Output) string { return journal.Printable(sentenceOf(out)) }

func sentenceOf(out *messages.Output) string {
	switch body := out.GetBody().(type) {
	case *messages.Output_Alarm:
		alarm := body.Alarm
		if alarm.GetCleared() {
			return fmt.Sprintf("Over at %s: %s.", alarm.GetElement(), Title(alarm.GetKind()))
		}
		return fmt.Sprintf("%s: %s. %s", strings.ToUpper(SeverityOf(alarm.GetKind()).String()), Alarm(alarm), Advice(alarm.GetKind()))
	case *messages.Output_Consent:
		consent := body.Consent
		if consent.GetRoute() == "" && consent.GetPermits() != "proceed" && consent.GetPermits() != "shunt" {
			return fmt.Sprintf("%s may move to %s.", consent.GetElement(), consent.GetPermits())
		}
		return fmt.Sprintf("%s may show %s%s.", consent.GetElement(), consent.GetPermits(), unlessEmpty(" for route ", consent.GetRoute()))
	case *messages.Output_Withdrawal:
		return fmt.Sprintf("%s has consent no longer%s.", body.Withdrawal.GetElement(), unlessEmpty(": ", Findings(body.Withdrawal.GetFindings())))
	case *messages.Output_Reply:
		if text := reply(body.Reply); text != "" {
			return text
		}
	}
	return journal.FormatOutput(out)
}

// reply is "" for one whose ordinary line is plain enough.
func reply(r *messages.Reply) string {
	what := "the report on " + r.GetSubject()
	if r.GetVerb() != messages.Verb_VERB_UNSPECIFIED {
		what = strings.TrimSpace(r.GetVerb().Word() + " " + r.GetSubject())
	}
	why := Findings(r.GetFindings())
	switch r.GetVerdict() {
	case messages.Verdict_VERDICT_ACCEPTED:
		return "Accepted " + what + unlessEmpty(": ", why) + "."
	case messages.Verdict_VERDICT_REJECTED:
		return "Refused " + what + unlessEmpty(": ", why) + "."
	case messages.Verdict_VERDICT_ABORTED:
		return "Gave up " + what + unlessEmpty(": ", why) + "."
	case messages.Verdict_VERDICT_PENDING:
		// The operator answers for each of these, so none is folded away.
		var each []string
		for _, finding := range r.GetFindings() {
			each = append(each, Finding(finding))
		}
		return "Confirm " + what + " to go on" + unlessEmpty(", but mind: ", strings.Join(each, "; ")) + "."
	case messages.Verdict_VERDICT_ANSWERED:
		if len(r.GetSentences()) > 0 {
			return r.GetSubject() + ": " + strings.Join(r.GetSentences(), "; ") + "."
		}
	}
	return ""
}

func unlessEmpty(lead, text string) string {
	if text == "" {
		return ""
	}
	return lead + text
}
