package runner

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/storepb"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// A recollection follows an era from its last snapshot to its end, without the rules or the station
// that it ran under, and perhaps without some of its inputs. So the record decides: a command counts as it
// was answered then, whatever today's rules make of it, and also if its answer is all that is left of it.
type recollection struct {
	channel *rules.Channel
	now     int64
	after   uint64
	// answers are the recorded ones that are still ahead.
	answers []*messages.Output
	// left are the restrictions that the channel has no place for.
	left []rules.Restriction
	// gaps tells that an input which changed something is lost.
	gaps bool
}

// changesState tells the replies that the next state depends on.
func changesState(reply *messages.Reply) bool {
	verdict := reply.GetVerdict()
	return isOrder(reply) && (verdict == messages.Verdict_VERDICT_ACCEPTED || verdict == messages.Verdict_VERDICT_PENDING)
}

func isOrder(reply *messages.Reply) bool {
	switch reply.GetVerb() {
	case messages.Verb_VERB_UNSPECIFIED, messages.Verb_VERB_ASD, messages.Verb_VERB_CHECK, messages.Verb_VERB_OFFERS, messages.Verb_VERB_COLLISIONS:
		return false
	}
	return reply.GetVerdict() != messages.Verdict_VERDICT_ABORTED
}

func (r *recollection) readRecord(ctx context.Context, from *store.Store, era *storepb.Era) error {
	return eachBatch(ctx, from, func(batch *messages.Batch) {
		for _, out := range batch.GetOutputs() {
			if batch.GetNumber() > era.GetAfterBatch() && out.GetSequence() > r.after && isOrder(out.GetReply()) {
				r.answers = append(r.answers, out)
			}
		}
	})
}

func eachBatch(ctx context.Context, from *store.Store, handle func(*messages.Batch)) error {
	opening, cancel := context.WithTimeout(ctx, longCallTime)
	defer cancel()
	batches, err := from.Batches(opening)
	if err != nil {
		return err
	}
	defer batches.Close()
	for {
		batch, err := batches.Next(ctx)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		handle(batch)
	}
}

// relive takes the journal's next input.
func (r *recollection) relive(in *messages.Input) error {
	r.makeUpBefore(in.GetSequence())
	r.now = max(r.now, in.GetTimeUnixNano())
	var then *messages.Reply
	for len(r.answers) > 0 && r.answers[0].GetSequence() == in.GetSequence() {
		if in.GetFault() != nil { // it stands for a hole
			r.makeUp(r.answers[0])
		} else if then == nil {
			then = r.answers[0].GetReply()
		}
		r.answers = r.answers[1:]
	}
	r.step(in, then)
	return nil
}

// finish takes the answers whose inputs are lost, and lets time pass. Newer rules withdraw a migrated consent only in a step.
func (r *recollection) finish(unixNano int64) {
	r.makeUpBefore(^uint64(0))
	r.now = max(r.now, unixNano)
	in := tick()
	in.TimeUnixNano = r.now
	r.channel.Step(in)
}

func (r *recollection) makeUpBefore(sequence uint64) {
	for ; len(r.answers) > 0 && r.answers[0].GetSequence() < sequence; r.answers = r.answers[1:] {
		r.makeUp(r.answers[0])
	}
}

func (r *recollection) makeUp(answer *messages.Output) {
	if reply := answer.GetReply(); changesState(reply) {
		r.gaps, r.now = true, max(r.now, answer.GetTimeUnixNano())
		in := commandInput(reply.GetVerb(), reply.GetSubject())
		in.TimeUnixNano = r.now
		r.step(in, reply)
	}
}

func (r *recollection) step(in *messages.Input, then *messages.Reply) {
	if then != nil && !changesState(then) {
		in = &messages.Input{Sequence: in.GetSequence(), TimeUnixNano: in.GetTimeUnixNano(), Body: tick().GetBody()}
	}
	outputs := r.channel.Step(in)
	if !changesState(then) || slices.ContainsFunc(outputs, func(out *messages.Output) bool { return changesState(out.GetReply()) }) {
		return
	}
	name := then.GetSubject()
	lift := func(kinds ...rules.RestrictionKind) {
		r.left = slices.DeleteFunc(r.left, func(l rules.Restriction) bool { return l.Name == name && slices.Contains(kinds, l.Kind) })
	}
	switch then.GetVerb() {
	case messages.Verb_VERB_ROUTE: // what became of it is not known, so it is held and never cleared
		r.carry(rules.Restriction{Kind: rules.RestrictionRoute, Name: name})
	case messages.Verb_VERB_BLOCK:
		r.carry(rules.Restriction{Kind: rules.RestrictionBlock, Name: name})
	case messages.Verb_VERB_LOCK:
		r.carry(rules.Restriction{Kind: rules.RestrictionLock, Name: name})
	case messages.Verb_VERB_UNBLOCK:
		lift(rules.RestrictionBlock)
	case messages.Verb_VERB_UNLOCK:
		lift(rules.RestrictionLock)
	case messages.Verb_VERB_INSPECTED:
		lift(rules.RestrictionBar)
	case messages.Verb_VERB_CANCEL:
		lift(rules.RestrictionRoute)
	default:
	}
}

func (r *recollection) carry(what rules.Restriction) {
	same := func(other rules.Restriction) bool { return other.Kind == what.Kind && other.Name == what.Name }
	if _, whole := r.channel.CarryOver(what, r.now); !whole && !slices.ContainsFunc(r.left, same) {
		r.left = append(r.left, what)
	}
}

func restrictionsOf(channel *rules.Channel) ([]rules.Restriction, error) {
	snapshot, err := channel.Snapshot()
	if err != nil {
		return nil, err
	}
	return rules.RestrictionsIn(snapshot)
}

var verbOfRestriction = map[rules.RestrictionKind]messages.Verb{rules.RestrictionBlock: messages.Verb_VERB_BLOCK, rules.RestrictionLock: messages.Verb_VERB_LOCK}

func commandInput(verb messages.Verb, subject string) *messages.Input {
	command := &messages.Command{Verb: verb, Element: subject}
	if verb.TakesRoute() {
		command.Route = subject
	}
	return &messages.Input{Body: &messages.Input_Command{Command: command}}
}
