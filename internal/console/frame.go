package console

import (
	"slices"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/plain"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// step is one input and what came of it.
type step struct {
	number  uint64
	input   *messages.Input
	outputs []*messages.Output
}

// noteworthy steps are listed on the page. The others only change the picture.
func (s step) noteworthy() bool { return len(s.outputs) > 0 }

// frame is the state of a station after a step.
type frame struct {
	Stale   string         `json:"stale,omitempty"`
	Step    uint64         `json:"step"`
	Time    string         `json:"time"`
	Parts   map[int]string `json:"parts"`
	Routes  []setRoute     `json:"routes"`
	Alarms  []alarm        `json:"alarms"`
	Doubts  []doubt        `json:"doubts"`
	Pending []*reply       `json:"pending"`
	Entries []entry        `json:"entries"`
	// HoldsUntil is when a replay's picture may next change, in milliseconds; nil if never.
	HoldsUntil *float64 `json:"holdsUntil,omitempty"`
}

type setRoute struct {
	Name   string `json:"name"`
	State  string `json:"state"`
	Holder string `json:"holder"`
}

// doubt is something that restricts Tappet whether or not an alarm stands for it.
type doubt struct {
	Element  string `json:"element"`
	Sentence string `json:"sentence"`
}

func doubtsOf(view rules.View) []doubt {
	doubts, unjudged := []doubt{}, []string(nil)
	for _, e := range view.Elements {
		name := e.Node.Name
		if e.Presumed {
			doubts = append(doubts, doubt{name, name + " counts as occupied until it is swept or reset."})
		}
		if e.Barred != "" {
			doubts = append(doubts, doubt{name, name + " is barred until it is inspected: " + e.Barred + "."})
		}
		if e.Unjudged {
			unjudged = append(unjudged, name)
		}
	}
	if slices.Sort(unjudged); len(unjudged) > 0 {
		const mostNamed = 4
		doubts = append(doubts, doubt{unjudged[0], "Never reported, and so not judged: " + plain.List(slices.Compact(unjudged), mostNamed) + "."})
	}
	return doubts
}

type alarm struct {
	Element  string `json:"element"`
	Word     string `json:"word"`
	Kind     string `json:"kind"`
	Severity string `json:"severity"`
	Sentence string `json:"sentence"`
	Advice   string `json:"advice"`
}

type entry struct {
	Step     uint64   `json:"step"`
	Sequence uint64   `json:"sequence"` // in the journal; a replay counts its steps from 1
	Time     string   `json:"time"`
	Input    string   `json:"input"`
	Outputs  []output `json:"outputs"`
	Firings  []firing `json:"firings,omitempty"`
}

type output struct {
	Kind     string    `json:"kind"`
	Line     string    `json:"line"`
	Sentence string    `json:"sentence"` // the same in plain words
	Findings []finding `json:"findings"`
	Reply    *reply    `json:"reply,omitempty"`
}

type reply struct {
	Verb      string    `json:"verb"`
	Subject   string    `json:"subject"`
	Word      string    `json:"word"` // the subject, as scenario text writes it
	Verdict   string    `json:"verdict"`
	Findings  []finding `json:"findings"`
	Reasons   string    `json:"reasons"` // the findings in one sentence
	Sentences []string  `json:"sentences"`
}

type finding struct {
	Element  string `json:"element"`
	Sentence string `json:"sentence"`
	Grounds  string `json:"grounds"` // the rule or clause, and the attributes that decided it
}

// frameOf leaves the parts and the entries to its caller.
func frameOf(view rules.View, number uint64, unixNano int64) frame {
	return frame{
		Step: number, Time: timeOf(unixNano), Pending: mapped(view.Pending, replyOf),
		Routes: mapped(view.Routes, func(r rules.RouteView) setRoute { return setRoute{r.Route.Name, r.State, r.Holder} }),
		Alarms: mapped(view.Alarms, alarmOf), Doubts: doubtsOf(view),
	}
}

func alarmOf(a *messages.Alarm) alarm {
	kind := a.GetKind()
	return alarm{a.GetElement(), journal.Quote(a.GetElement()), kind, plain.SeverityOf(kind).String(), plain.Alarm(a) + ".", plain.Advice(kind)}
}

// changedParts gives all of them if there is nothing before.
func changedParts(before, now []string) map[int]string {
	changed := map[int]string{}
	for i, classes := range now {
		if before == nil || before[i] != classes {
			changed[i] = classes
		}
	}
	return changed
}

func timeOf(unixNano int64) string {
	if unixNano == 0 {
		return ""
	}
	return time.Unix(0, unixNano).UTC().Format(time.RFC3339Nano)
}

func entryOf(s step) entry {
	// The sender's id and count mean little to a reader, and would push the command out of sight.
	in := &messages.Input{Source: s.input.GetSource(), Body: s.input.GetBody()}
	return entry{
		Step: s.number, Sequence: s.input.GetSequence(), Time: timeOf(s.input.GetTimeUnixNano()),
		Input: journal.FormatInput(in), Outputs: mapped(s.outputs, outputOf),
	}
}

func outputOf(out *messages.Output) output {
	o := output{Line: journal.FormatOutput(out), Sentence: plain.Output(out), Findings: mapped(slices.Concat(out.GetWithdrawal().GetFindings(), out.GetAlarm().GetFindings()), findingOf)}
	switch {
	case out.GetReply() != nil:
		o.Reply = replyOf(out.GetReply())
		o.Kind, o.Findings = o.Reply.Verdict, o.Reply.Findings
	case out.GetConsent() != nil:
		o.Kind = "consent"
	case out.GetWithdrawal() != nil:
		o.Kind = "withdrawn"
	case out.GetAlarm().GetCleared():
		o.Kind = "cleared"
	default:
		o.Kind, o.Sentence = plain.SeverityOf(out.GetAlarm().GetKind()).String(), plain.Alarm(out.GetAlarm())+"."
	}
	return o
}

func replyOf(r *messages.Reply) *reply {
	findings := mapped(r.GetFindings(), findingOf)
	for _, collision := range r.GetCollisions() {
		for _, section := range collision.GetSections() {
			findings = append(findings, finding{Element: section, Sentence: section + " can be reached by two trains"})
		}
	}
	return &reply{r.GetVerb().Word(), r.GetSubject(), journal.Quote(r.GetSubject()), r.GetVerdict().Word(), findings, plain.Findings(r.GetFindings()), append([]string{}, r.GetSentences()...)}
}

func findingOf(f *messages.Finding) finding {
	return finding{f.GetElement(), plain.Finding(f), strings.TrimSpace(f.GetRule() + " " + strings.Join(f.GetAttributes(), " "))}
}
