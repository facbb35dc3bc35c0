package commands

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// note defines the rule that puts an operator's lock or block on Tappet's own record.
func note[T facts.Element](verb messages.Verb, sentence string, record func(*facts.Record)) Definition {
	return RuleIn(Deciding, verb.Word(), sentence, func(r *Rule) {
		command := When(r, Asks(verb))
		element := When(r, AddressedBy[T](command))
		r.Then(func(f *Firing) {
			command.Modify(f).Verdict = Accepted
			record(element.Modify(f).Record())
		})
	})
}

// lacks defines the rule that explains why verbs do not apply to an element without a capability.
func lacks[T facts.Element](name, ability string, verbs ...messages.Verb) Definition {
	return RuleIn(Checking, name, "Not every kind of element can be "+ability+".", func(r *Rule) {
		command := When(r, Asks(verbs...))
		element := When(r, AddressedBy[facts.Element](command))
		Not(r, AddressedBy[T](command))
		r.Then(func(f *Firing) {
			node := element.Get(f).Node()
			Object(f, command.Get(f), node.Name, "not-applicable", "a "+node.Kind.String()+" cannot be "+ability)
		})
	})
}

var lockRules = []Definition{
	note[facts.SingleLocking](messages.Verb_VERB_LOCK, "A point or signal takes a single lock.", func(r *facts.Record) { r.Locked = true }),
	note[facts.SingleLocking](messages.Verb_VERB_UNLOCK, "A single lock is taken off.", func(r *facts.Record) { r.Locked = false }),
	note[facts.Running](messages.Verb_VERB_BLOCK, "An element is closed to trains.", func(r *facts.Record) { r.Blocked = true }),
	note[facts.Running](messages.Verb_VERB_UNBLOCK, "An element is opened to trains.", func(r *facts.Record) { r.Blocked = false }),

	note[facts.Moving](messages.Verb_VERB_INSPECTED, "A point that has been inspected is barred no longer.", func(r *facts.Record) { r.Barred = "" }),

	lacks[facts.Moving]("checkInspectable", "inspected", messages.Verb_VERB_INSPECTED),
	lacks[facts.SingleLocking]("checkLockable", "locked", messages.Verb_VERB_LOCK, messages.Verb_VERB_UNLOCK),
	lacks[facts.Running]("checkBlockable", "blocked", messages.Verb_VERB_BLOCK, messages.Verb_VERB_UNBLOCK),
	lacks[facts.Moving]("checkThrowable", "thrown", messages.Verb_VERB_THROW),
}
