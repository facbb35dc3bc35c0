package rules

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// note defines the rule that puts an operator's lock or block on Tappet's own record.
func note[T facts.Element](verb messages.Verb, sentence string, record func(*facts.Record)) Definition {
	return rule(deciding, verb.Word(), sentence, func(r *Rule) {
		command := When(r, asks(verb))
		element := When(r, addressedBy[T](command))
		r.Then(func(f *Firing) {
			command.Modify(f).Verdict = accepted
			record(element.Modify(f).Record())
		})
	})
}

// lacks defines the rule that explains why verbs do not apply to an element without a capability.
func lacks[T facts.Element](name, ability string, verbs ...messages.Verb) Definition {
	return rule(checking, name, "Not every kind of element can be "+ability+".", func(r *Rule) {
		command := When(r, asks(verbs...))
		element := When(r, addressedBy[facts.Element](command))
		Not(r, addressedBy[T](command))
		r.Then(func(f *Firing) {
			node := element.Get(f).Node()
			object(f, command.Get(f), node.Name, "not-applicable", "a "+node.Kind.String()+" cannot be "+ability)
		})
	})
}

var lockRules = []Definition{
	note[facts.SingleLocking](messages.Verb_VERB_LOCK, "A point or signal takes a single lock.", func(r *facts.Record) { r.Locked = true }),
	note[facts.SingleLocking](messages.Verb_VERB_UNLOCK, "A single lock is taken off.", func(r *facts.Record) { r.Locked = false }),
	note[facts.Running](messages.Verb_VERB_BLOCK, "An element is closed to trains.", func(r *facts.Record) { r.Blocked = true }),
	note[facts.Running](messages.Verb_VERB_UNBLOCK, "An element is opened to trains.", func(r *facts.Record) { r.Blocked = false }),

	lacks[facts.SingleLocking]("checkLockable", "locked", messages.Verb_VERB_LOCK, messages.Verb_VERB_UNLOCK),
	lacks[facts.Running]("checkBlockable", "blocked", messages.Verb_VERB_BLOCK, messages.Verb_VERB_UNBLOCK),
	lacks[facts.Moving]("checkThrowable", "thrown", messages.Verb_VERB_THROW),
}
