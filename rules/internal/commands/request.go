package commands

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// RequestRules are the life of any command, which advice shares.
var RequestRules = []Definition{
	RuleIn(Checking, "checkSubject", "A command about something that the station does not have is refused.", func(r *Rule) {
		command := When(r, Undecided, Test("names something unknown", func(q *Request) bool { return q.Hint != "" }))
		r.Then(func(f *Firing) {
			q := command.Get(f)
			Object(f, q, q.Subject, "unknown", q.Hint)
		})
	}),

	RuleIn(Deciding, "rejectOnFindings", "A command with findings that no rule has accepted is rejected.", func(r *Rule) {
		r.Salience(Late)
		command := When(r, Undecided)
		Exists(r, Of[*facts.Finding](command))
		r.Then(func(f *Firing) { command.Modify(f).Verdict = Rejected })
	}),

	RuleIn(Deciding, "rejectTheRest", "A command that no rule has decided is rejected: no match never means safe.", func(r *Rule) {
		r.Salience(Last)
		command := When(r, Undecided)
		r.Then(func(f *Firing) {
			q := command.Modify(f)
			q.Verdict = Rejected
			Object(f, q, q.Subject, "not-applicable", "no rule allows it")
		})
	}),

	RuleIn(Answering, "answer", "A verdict is sent with all its findings.", func(r *Rule) {
		command := When(r, Unanswered)
		findings := Collect(r, Of[*facts.Finding](command))
		sentences := Collect(r, Of[*Sentence](command))
		sections := Collect(r, Of[*facts.Token](command), TokenOnRoute, TokenOnSection)
		r.Then(func(f *Firing) {
			q := command.Modify(f)
			q.Answered = true
			reply := q.Reply(findings.Get(f))
			for _, s := range sentences.Get(f) {
				reply.Sentences = append(reply.Sentences, s.Text)
			}
			for _, token := range InRunningOrder(sections.Get(f)) {
				reply.Sections = append(reply.Sections, NameOf(token.Element))
			}
			Send(f, ReplyOutput(reply))
		})
	}),

	RuleIn(Tidying, "dropCommand", "A command with a final verdict is finished.", func(r *Rule) {
		r.Salience(Late)
		command := When(r, finished)
		r.Then(func(f *Firing) { command.Retract(f) })
	}),

	RuleIn(Tidying, "dropWorkingFact", "The working facts of a finished command go before it.", func(r *Rule) {
		r.NoLoop()
		command := When(r, finished)
		working := Collect(r, Of[Owned](command), Test("is no command", func(fact Owned) bool { _, is := fact.(*Request); return !is }))
		r.Then(func(f *Firing) {
			for _, fact := range working.Get(f) {
				f.Retract(fact)
			}
		})
	}),
}

var finished = Test("has a final verdict", func(q *Request) bool { return q.Verdict != 0 && q.Verdict != Pending })
