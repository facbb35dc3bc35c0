package rules

import (
	"cmp"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// ledger holds what has been said and not taken back. It is kept from the outputs
// alone, so that it can be trusted when the rules cannot.
type ledger struct {
	consents map[string]*messages.Consent // by element
	alarms   map[vocabulary.Topic]*messages.Alarm
	pending  map[string]*messages.Reply // by route
}

func newLedger() ledger {
	return ledger{map[string]*messages.Consent{}, map[vocabulary.Topic]*messages.Alarm{}, map[string]*messages.Reply{}}
}

func (l ledger) enter(output *messages.Output) {
	switch body := output.GetBody().(type) {
	case *messages.Output_Consent:
		l.consents[body.Consent.GetElement()] = proto.CloneOf(body.Consent)
	case *messages.Output_Withdrawal:
		delete(l.consents, body.Withdrawal.GetElement())
	case *messages.Output_Alarm:
		about := vocabulary.Topic{Subject: body.Alarm.GetElement(), Kind: body.Alarm.GetKind()}
		if body.Alarm.GetCleared() {
			delete(l.alarms, about)
		} else {
			l.alarms[about] = proto.CloneOf(body.Alarm)
		}
	case *messages.Output_Reply:
		l.enterReply(body.Reply)
	}
}

func (l ledger) enterReply(reply *messages.Reply) {
	switch {
	case reply.GetVerdict() == vocabulary.Pending:
		l.pending[reply.GetSubject()] = proto.CloneOf(reply)
	case reply.GetVerdict() == vocabulary.Aborted, reply.GetVerdict() == vocabulary.Accepted && reply.GetVerb() == messages.Verb_VERB_CONFIRM:
		delete(l.pending, reply.GetSubject())
	}
}

func (l ledger) consentsInForce() []*messages.Consent { return sortedCopies(l.consents, cmp.Compare) }

func (l ledger) pendingReplies() []*messages.Reply { return sortedCopies(l.pending, cmp.Compare) }

func (l ledger) activeAlarms() []*messages.Alarm {
	return sortedCopies(l.alarms, func(a, b vocabulary.Topic) int {
		return cmp.Or(cmp.Compare(a.Subject, b.Subject), cmp.Compare(a.Kind, b.Kind))
	})
}

// outputs would rebuild the ledger.
func (l ledger) outputs() (outputs []*messages.Output) {
	for _, consent := range l.consentsInForce() {
		outputs = append(outputs, vocabulary.ConsentOutput(consent))
	}
	for _, alarm := range l.activeAlarms() {
		outputs = append(outputs, vocabulary.AlarmOutput(alarm))
	}
	for _, reply := range l.pendingReplies() {
		outputs = append(outputs, vocabulary.ReplyOutput(reply))
	}
	return outputs
}

func sortedCopies[K comparable, M proto.Message](entries map[K]M, compare func(a, b K) int) (copies []M) {
	for _, key := range slices.SortedFunc(maps.Keys(entries), compare) {
		copies = append(copies, proto.CloneOf(entries[key]))
	}
	return copies
}
