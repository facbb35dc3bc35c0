package rules

import (
	"fmt"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// These rules are the second phase of the commands that the operator must confirm.

// maxPending bounds the commands that wait for confirmation.
const maxPending = 1000

// lastAbort lets a confirmation that comes too late be told why. There is one.
type lastAbort struct{ Route *facts.Route }

var (
	asksConfirm = asks(messages.Verb_VERB_CONFIRM)
	isPending   = Test("is pending", func(q *request) bool { return q.Verdict == pending })
	barring     = Test("cannot be waived", func(f *facts.Finding) bool { return !f.Waivable })
)

// confirmed matches a command in the step of its confirmation.
func confirmed(verb messages.Verb) Cond[*request] {
	return Test("is a confirmed "+verb.Word(), func(q *request) bool { return q.Verb == verb && q.Verdict == accepted })
}

func awaitConfirmation(f *Firing, q *request) {
	q.Verdict, q.Deadline = pending, after(f, times(f).Confirm)
}

func routeOfRequest(q *request) *facts.Route { return q.Route }

var confirmRules = []Definition{
	rule(checking, "checkPendingLimit", "Only so many commands may wait for confirmation.", func(r *Rule) {
		command := When(r, asksOperator)
		Where(r, Accumulate(r, Count[*request](), isPending), Test("is at the limit", func(n int) bool { return n >= maxPending }))
		r.Then(func(f *Firing) {
			object(f, command.Get(f), command.Get(f).Subject, "too-many", fmt.Sprintf("%d commands wait for confirmation", maxPending))
		})
	}),

	rule(checking, "noticeChange", "A change to an element of a pending command is a finding.", func(r *Rule) {
		command := When(r, isPending)
		token := When(r, of[*facts.Token](command))
		element := When(r, markedBy[facts.Element](token),
			Relate("has changed", token, func(e facts.Element, t *facts.Token) bool { return e.State() != t.Seen }))
		r.Then(func(f *Firing) {
			f.Insert(findingOn(f, token.Get(f), "changed", describeChange(element.Get(f), token.Get(f).Seen)))
		})
	}),

	rule(checking, "noticeTimeout", "A confirmation that does not come in time is a finding.", func(r *Rule) {
		command := When(r, isPending, Due("is overdue", func(q *request) time.Time { return q.Deadline }))
		r.Then(func(f *Firing) {
			object(f, command.Get(f), command.Get(f).Subject, "timeout", "not confirmed in "+times(f).Confirm.String())
		})
	}),

	rule(checking, "noticeNewer", "A newer command on the same route takes the place of a pending one.", func(r *Rule) {
		newer := When(r, asksOperator, hasRoute)
		older := When(r, Equal("is about the same route", routeOfRequest, newer, routeOfRequest), isPending)
		r.Then(func(f *Firing) { object(f, older.Get(f), older.Get(f).Subject, "superseded", "") })
	}),

	rule(deciding, "abort", "A pending command with a new finding is aborted.", func(r *Rule) {
		r.Salience(early)
		command := When(r, isPending)
		Exists(r, of[*facts.Finding](command), barring)
		reasons := Collect(r, of[*facts.Finding](command), barring)
		memory := When[*lastAbort](r)
		r.Then(func(f *Firing) {
			q := command.Modify(f)
			q.Verdict = aborted
			memory.Modify(f).Route = q.Route
			send(f, replyOutput(q.reply(reasons.Get(f))))
		})
	}),

	rule(deciding, "confirm", "A confirmation accepts the pending command on its route.", func(r *Rule) {
		command := When(r, asksConfirm, hasRoute)
		waiting := When(r, isPending, Relate("is about that route", command, func(w, q *request) bool { return q.names(w.Route) }))
		memory := When[*lastAbort](r)
		r.Then(func(f *Firing) {
			q := command.Modify(f)
			q.Verdict, q.Subject = accepted, waiting.Get(f).Subject
			w := waiting.Modify(f)
			w.Verdict, w.Deadline = accepted, after(f, times(f).Subsidiary)
			memory.Modify(f).Route = nil
		})
	}),

	rule(checking, "checkPending", "A confirmation needs a pending command.", func(r *Rule) {
		command := When(r, asksConfirm, hasRoute)
		Not(r, isPending, Relate("is about that route", command, func(w, q *request) bool { return q.names(w.Route) }))
		r.Then(func(f *Firing) { object(f, command.Get(f), command.Get(f).Subject, "nothing-to-confirm", "") })
	}),

	rule(checking, "recallAbort", "A confirmation that comes after the abort is told so.", func(r *Rule) {
		command := When(r, asksConfirm)
		Exists(r, of[*facts.Finding](command))
		When(r, Relate("was on that route", command, func(a *lastAbort, q *request) bool { return a.Route != nil && q.names(a.Route) }))
		r.Then(func(f *Firing) {
			object(f, command.Get(f), command.Get(f).Subject, aborted.Word(), "before this confirmation")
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
