package rules

import (
	"cmp"
	"slices"
	"strings"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// request is a command at work, and what the paper calls its collector.
type request struct {
	facts.Ticket
	ID       string
	Verb     messages.Verb
	Subject  string
	Element  facts.Element  // nil unless the verb takes one and the name is known
	Route    *facts.Route   // likewise
	ByEnds   bool           // the route was given by start and goal
	Position facts.Position // for a throw
	Hint     string         // why the subject is unknown
	Silent   bool           // another rule asked, and reads the verdict itself

	Verdict  messages.Verdict
	Answered bool
	Deadline time.Time // for its confirmation; after that, for what was confirmed
}

// names tells whether the command means a route. Start and goal mean a detour as well.
func (q *request) names(route *facts.Route) bool {
	return q.Route == route || q.ByEnds && q.Route != nil && q.Route.Start == route.Start && q.Route.Goal == route.Goal
}

// sentence is one line of a status display.
type sentence struct {
	facts.Ticket
	Text string
}

const (
	accepted = messages.Verdict_VERDICT_ACCEPTED
	rejected = messages.Verdict_VERDICT_REJECTED
	pending  = messages.Verdict_VERDICT_PENDING
	aborted  = messages.Verdict_VERDICT_ABORTED
	answered = messages.Verdict_VERDICT_ANSWERED
)

var (
	undecided  = Test("has no verdict", func(q *request) bool { return q.Verdict == 0 })
	unanswered = Test("has a verdict to send", func(q *request) bool { return q.Verdict != 0 && !q.Answered && !q.Silent })
	hasRoute   = Test("names a known route", func(q *request) bool { return q.Route != nil })
)

// asks matches a command with one of the verbs and no verdict yet.
func asks(verbs ...messages.Verb) Cond[*request] {
	words := make([]string, len(verbs))
	for i, verb := range verbs {
		words[i] = verb.Word()
	}
	return And(undecided, Test("is "+strings.Join(words, " or "), func(q *request) bool { return slices.Contains(verbs, q.Verb) }))
}

// addressedBy matches the element that a command names.
func addressedBy[T any](command Var[*request]) Cond[T] {
	return Is[T]("is named by the command", command, func(q *request) facts.Element { return q.Element })
}

// object makes a finding against a command.
func object(f *Firing, command owned, subject, kind, state string) {
	f.Insert(&facts.Finding{Ticket: command.Owner(), Subject: subject, Kind: kind, State: state, Rule: f.Rule()})
}

// findingOn is a finding about a token's element.
func findingOn(f *Firing, token *facts.Token, kind, state string) *facts.Finding {
	return &facts.Finding{Ticket: token.Ticket, Step: token.Step, Subject: nameOf(token.Element), Kind: kind, State: state, Rule: f.Rule()}
}

var requestRules = []Definition{
	rule(checking, "checkSubject", "A command about something that the station does not have is refused.", func(r *Rule) {
		command := When(r, undecided, Test("names something unknown", func(q *request) bool { return q.Hint != "" }))
		r.Then(func(f *Firing) {
			q := command.Get(f)
			object(f, q, q.Subject, "unknown", q.Hint)
		})
	}),

	rule(deciding, "rejectOnFindings", "A command with findings that no rule has accepted is rejected.", func(r *Rule) {
		r.Salience(late)
		command := When(r, undecided)
		Exists(r, of[*facts.Finding](command))
		r.Then(func(f *Firing) { command.Modify(f).Verdict = rejected })
	}),

	rule(deciding, "rejectTheRest", "A command that no rule has decided is rejected: no match never means safe.", func(r *Rule) {
		r.Salience(last)
		command := When(r, undecided)
		r.Then(func(f *Firing) {
			q := command.Modify(f)
			q.Verdict = rejected
			object(f, q, q.Subject, "not-applicable", "no rule allows it")
		})
	}),

	rule(answering, "answer", "A verdict is sent with all its findings.", func(r *Rule) {
		command := When(r, unanswered)
		findings := Collect(r, of[*facts.Finding](command))
		sentences := Collect(r, of[*sentence](command))
		sections := Collect(r, of[*facts.Token](command), tokenOnRoute, tokenOnSection)
		r.Then(func(f *Firing) {
			q := command.Modify(f)
			q.Answered = true
			reply := q.reply(findings.Get(f))
			for _, s := range sentences.Get(f) {
				reply.Sentences = append(reply.Sentences, s.Text)
			}
			for _, token := range inRunningOrder(sections.Get(f)) {
				reply.Sections = append(reply.Sections, nameOf(token.Element))
			}
			send(f, replyOutput(reply))
		})
	}),

	rule(tidying, "dropCommand", "A command with a final verdict is finished.", func(r *Rule) {
		command := When(r, Test("has a final verdict", func(q *request) bool { return q.Verdict != 0 && q.Verdict != pending }))
		r.Then(func(f *Firing) { command.Retract(f) })
	}),

	rule(tidying, "dropWorkingFact", "The working facts of a finished command go.", func(r *Rule) {
		fact := When[owned](r)
		Not(r, of[*request](fact))
		r.Then(func(f *Firing) { fact.Retract(f) })
	}),
}

func (q *request) reply(findings []*facts.Finding) *messages.Reply {
	return &messages.Reply{Id: q.ID, Verb: q.Verb, Subject: q.Subject, Verdict: q.Verdict, Findings: listFindings(findings)}
}

// listFindings puts findings in running order. Of those that one rule made about one
// name it keeps the fullest: a route may meet an element twice, or a section of its name.
func listFindings(findings []*facts.Finding) (listed []*messages.Finding) {
	told := map[[3]string]*messages.Finding{}
	byStep := func(a, b *facts.Finding) int { return cmp.Compare(a.Step, b.Step) }
	for _, found := range slices.SortedStableFunc(slices.Values(findings), byStep) {
		key := [...]string{found.Subject, found.Kind, found.Rule}
		if told[key] == nil {
			told[key] = &messages.Finding{Element: found.Subject, Kind: found.Kind, Rule: found.Rule}
			listed = append(listed, told[key])
		}
		if len(found.State) >= len(told[key].GetState()) {
			told[key].State, told[key].Attributes = found.State, slices.Clone(found.Attributes)
		}
	}
	return listed
}

func inRunningOrder(tokens []*facts.Token) []*facts.Token {
	return slices.SortedStableFunc(slices.Values(tokens), func(a, b *facts.Token) int { return cmp.Compare(a.Step, b.Step) })
}
