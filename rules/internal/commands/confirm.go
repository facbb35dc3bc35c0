package commands

import (
	"fmt"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These rules are the second phase of the commands that the operator must confirm.

// MaxPending bounds the commands that wait for confirmation.
const MaxPending = 1000

var (
	asksConfirm = Asks(messages.Verb_VERB_CONFIRM)
)

var (
	asksTwice  = Asks(messages.Verb_VERB_SUBSIDIARY, messages.Verb_VERB_RELEASE, messages.Verb_VERB_RESET)
	hasSubject = Test("names a known route or element", func(q *Request) bool { return q.Route != nil || q.Element != nil })
)

type subject struct {
	route   *facts.Route
	element facts.Element
}

func subjectOf(q *Request) subject { return subject{q.Route, q.Element} }

// meantBy matches the command that a confirmation is about.
func meantBy(confirmation Var[*Request]) Cond[*Request] {
	return Relate("is about that route or element", confirmation, func(w, q *Request) bool {
		return w.Route != nil && q.Names(w.Route) || w.Route == nil && w.Element == q.Element
	})
}

var confirmRules = []Definition{
	RuleIn(Checking, "checkPendingLimit", "Only so many commands may wait for confirmation.", func(r *Rule) {
		command := When(r, asksTwice)
		Where(r, Accumulate(r, Count[*Request](), IsPending), Test("is at the limit", func(n int) bool { return n >= MaxPending }))
		r.Then(func(f *Firing) {
			Object(f, command.Get(f), command.Get(f).Subject, "too-many", fmt.Sprintf("%d commands wait for confirmation", MaxPending))
		})
	}),

	RuleIn(Checking, "noticeChange", "A change to an element of a pending command is a finding.", func(r *Rule) {
		command := When(r, IsPending)
		token := When(r, Of[*facts.Token](command))
		element := When(r, MarkedBy[facts.Element](token),
			Relate("has changed", token, func(e facts.Element, t *facts.Token) bool { return e.State() != t.Seen }))
		r.Then(func(f *Firing) {
			f.Insert(FindingOn(f, token.Get(f), "changed", describeChange(element.Get(f), token.Get(f).Seen)))
		})
	}),

	RuleIn(Checking, "noticeTimeout", "A confirmation that does not come in time is a finding.", func(r *Rule) {
		command := When(r, IsPending, Due("is overdue", func(q *Request) time.Time { return q.Deadline }))
		r.Then(func(f *Firing) {
			Object(f, command.Get(f), command.Get(f).Subject, "timeout", "not confirmed in "+TimesOf(f).Confirm.String())
		})
	}),

	RuleIn(Checking, "noticeNewer", "A newer command on the same route takes the place of a pending one.", func(r *Rule) {
		newer := When(r, asksTwice, hasSubject)
		older := When(r, Equal("is about the same route or element", subjectOf, newer, subjectOf), IsPending)
		r.Then(func(f *Firing) { Object(f, older.Get(f), older.Get(f).Subject, "superseded", "") })
	}),

	RuleIn(Deciding, "abort", "A pending command with a new finding is aborted.", func(r *Rule) {
		r.Salience(Early)
		command := When(r, IsPending)
		Exists(r, Of[*facts.Finding](command), Barring)
		reasons := Collect(r, Of[*facts.Finding](command), Barring)
		memory := When[*LastAbort](r)
		r.Then(func(f *Firing) {
			q := command.Modify(f)
			q.Verdict = Aborted
			memory.Modify(f).Route = q.Route
			Send(f, ReplyOutput(q.Reply(reasons.Get(f))))
		})
	}),

	RuleIn(Deciding, "confirm", "A confirmation accepts the pending command on its route or element.", func(r *Rule) {
		command := When(r, asksConfirm, hasSubject)
		waiting := When(r, IsPending, meantBy(command))
		memory := When[*LastAbort](r)
		r.Then(func(f *Firing) {
			q := command.Modify(f)
			q.Verdict, q.Subject = Accepted, waiting.Get(f).Subject
			w := waiting.Modify(f)
			w.Verdict, w.Deadline = Accepted, After(f, TimesOf(f).Subsidiary)
			memory.Modify(f).Route = nil
		})
	}),

	RuleIn(Checking, "checkPending", "A confirmation needs a pending command.", func(r *Rule) {
		command := When(r, asksConfirm, hasSubject)
		Not(r, IsPending, meantBy(command))
		r.Then(func(f *Firing) { Object(f, command.Get(f), command.Get(f).Subject, "nothing-to-confirm", "") })
	}),

	RuleIn(Checking, "recallAbort", "A confirmation that comes after the abort is told so.", func(r *Rule) {
		command := When(r, asksConfirm)
		Exists(r, Of[*facts.Finding](command))
		When(r, Relate("was on that route", command, func(a *LastAbort, q *Request) bool { return a.Route != nil && q.Names(a.Route) }))
		r.Then(func(f *Firing) {
			Object(f, command.Get(f), command.Get(f).Subject, Aborted.Word(), "before this confirmation")
		})
	}),
}

// describeChange tells the first state that differs from what was seen.
func describeChange(element facts.Element, seen facts.State) string {
	switch now := element.State(); {
	case now.Stale != seen.Stale:
		return "status (KAZD)"
	case now.Occupancy != seen.Occupancy:
		return now.Occupancy.Sentence()
	case now.Position != seen.Position:
		return now.Position.Sentence(element.Node())
	case now.Aspect != seen.Aspect:
		return now.Aspect.Sentence()
	case now.Lamps != seen.Lamps:
		return now.Lamps.Sentence()
	case now.SingleLock != seen.SingleLock:
		return now.SingleLock.Sentence()
	case now.Interlock != seen.Interlock:
		return now.Interlock.Sentence()
	case now.Interdiction != seen.Interdiction:
		return now.Interdiction.Sentence()
	default:
		return now.Usage.Sentence()
	}
}
