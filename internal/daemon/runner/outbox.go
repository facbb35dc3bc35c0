package runner

import (
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
)

// jsonGrowth is how many times longer outputs can get in JSON. A control character in a text grows the most.
const jsonGrowth = 6

// place is an entry of the journal, with the latest time of any entry up to it.
type place struct {
	sequence uint64
	time     int64
}

// mark is how far the output stream reaches: to the step at a place, but for its last few outputs.
type mark struct {
	place
	remaining int
}

func markOf(batch *messages.Batch) mark {
	return mark{place{batch.GetSequence(), batch.GetTimeUnixNano()}, int(batch.GetRemaining())}
}

// covers goes by time too, as a journal that lost its end gives old sequences to new inputs.
func (m mark) covers(p place) bool { return p.sequence <= m.sequence && p.time <= m.time }

func (m mark) rewoundAt(p place) bool { return p.sequence <= m.sequence && !m.covers(p) }

type step struct {
	place
	outputs []*messages.Output
}

// outbox holds the outputs that are computed but not known to be recorded. Every
// process computes the same ones, so the mark alone says which are left to write,
// however long ago the others were written and by whom.
type outbox struct {
	steps    []step
	recorded mark
	// told is what the outputs that have left the outbox add up to.
	told ledger
}

func (o *outbox) add(s step) {
	o.steps = append(o.steps, s)
	o.advance(o.recorded)
}

// advance drops what a mark covers.
func (o *outbox) advance(to mark) {
	o.recorded = to
	for len(o.steps) > 0 && to.covers(o.steps[0].place) {
		head := &o.steps[0]
		if head.sequence == to.sequence && to.remaining > 0 {
			done := max(0, len(head.outputs)-to.remaining)
			o.told.apply(head.outputs[:done])
			head.outputs = head.outputs[done:]
			return
		}
		o.told.apply(head.outputs)
		*head = step{}
		o.steps = o.steps[1:]
	}
}

// clearThrough tells whether nothing waits from the steps up to a sequence.
func (o *outbox) clearThrough(sequence uint64) bool {
	return len(o.steps) == 0 || o.steps[0].sequence > sequence
}

func (o *outbox) urgent() bool {
	for _, waiting := range o.steps {
		if decisive(waiting.outputs) {
			return true
		}
	}
	return false
}

// nextBatch packs the oldest outputs: as many as fit a message in JSON too, or else one. They stay until advance.
func nextBatch(steps []step, largest int) *messages.Batch {
	batch := &messages.Batch{}
	room := min(largest, max(largest/jsonGrowth, proto.Size(steps[0].outputs[0])+framing))
	for _, waiting := range steps {
		fitting := fit(waiting.outputs, largest, &room)
		if len(fitting) == 0 {
			break
		}
		batch.Outputs = append(batch.Outputs, fitting...)
		batch.Sequence, batch.TimeUnixNano = waiting.sequence, waiting.time
		if batch.Remaining = uint32(len(waiting.outputs) - len(fitting)); batch.Remaining > 0 {
			break
		}
	}
	return batch
}

// framing is what a list adds to the size of an output.
const framing = 4

// fit returns the first outputs that there is room for, and takes that room. It cuts any that is over the largest size.
func fit(outputs []*messages.Output, largest int, room *int) []*messages.Output {
	fitting := make([]*messages.Output, 0, min(len(outputs), 64))
	for _, out := range outputs {
		size := proto.Size(out) + framing
		for before := size + 1; size > largest && size < before; {
			out = halved(out)
			before, size = size, proto.Size(out)+framing
		}
		if size > *room {
			break
		}
		*room -= size
		fitting = append(fitting, out)
	}
	return fitting
}

// halved shortens an output that no message could hold. It keeps the verdict, and says that it is cut.
func halved(out *messages.Output) *messages.Output {
	out = proto.CloneOf(out)
	cut := &messages.Finding{Element: self, Kind: "cut-short", State: "too long for one message; replay the log for all of it"}
	switch body := out.GetBody().(type) {
	case *messages.Output_Reply:
		reply := body.Reply
		reply.Findings = append(firstHalf(reply.Findings), cut)
		reply.Sentences, reply.Sections = firstHalf(reply.Sentences), firstHalf(reply.Sections)
		reply.Collisions, reply.Offers = firstHalf(reply.Collisions), firstHalf(reply.Offers)
	case *messages.Output_Withdrawal:
		body.Withdrawal.Findings = append(firstHalf(body.Withdrawal.Findings), cut)
	case *messages.Output_Alarm:
		body.Alarm.Cause = cut.GetState()
	}
	return out
}

func firstHalf[T any](list []T) []T { return list[:len(list)/2] }
