package runner

import (
	"context"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

// replyLinger lets replies gather into one batch. Their senders have them already,
// and each batch costs a disk sync. Any other output is written at once.
const replyLinger = 100 * time.Millisecond

// keepRecord writes the outbox to the output stream, one batch at a time.
func (s *session) keepRecord() {
	for {
		select {
		case <-s.wakeWriter:
		case <-s.ctx.Done():
			return
		}
		for s.holds(s.hasWork) && s.ctx.Err() == nil {
			if !s.holds(s.outbox.urgent) {
				select {
				case <-s.wakeWriter:
				case <-time.After(replyLinger):
				}
			}
			s.writeNext()
		}
	}
}

func (s *session) hasWork() bool {
	if s.suspect() && len(s.outbox.steps) == 0 {
		return s.active && s.at.sequence >= s.outbox.recorded.sequence
	}
	return s.active && len(s.outbox.steps) > 0
}

// suspect tells that the record may have come from other inputs than this session has
// seen. It is enough to write what is missing only if the two are the same.
func (s *session) suspect() bool {
	return s.newEra || len(s.holes) > 0 && s.holes[0].first <= s.claimedAt
}

// hole is a run of entries that the journal lacks.
type hole struct{ first, last uint64 }

// settled tells whether every input up to a sequence is processed, and its outputs recorded.
func (s *session) settled(sequence uint64) bool {
	return s.at.sequence >= sequence && s.outbox.clearThrough(sequence) && !s.suspect()
}

func (s *session) writeNext() {
	s.writing.Lock()
	defer s.writing.Unlock()
	var work, suspect bool
	var steps []step
	s.locked(func() { work, suspect, steps = s.hasWork(), s.suspect(), slices.Clone(s.outbox.steps) })
	var err error
	switch {
	case work && suspect:
		err = s.correctRecord()
	case work:
		batch := nextBatch(steps, s.room())
		err = s.record(batch, steps[0].place, func() { s.outbox.advance(markOf(batch)) })
	}
	if err != nil && s.ctx.Err() == nil {
		s.log.Warn("recording outputs failed; claiming the station anew", "error", err)
		s.locked(func() {
			s.noteRefusal(err)
			s.standDown()
		})
	}
}

// record writes a batch whose first step was at oldest, runs done under the lock, and announces the batch.
func (s *session) record(batch *messages.Batch, oldest place, done func()) error {
	var tail store.Tail
	s.locked(func() { tail, batch.Late = s.tail, s.late(oldest) })
	ctx, cancel := context.WithTimeout(s.ctx, callTime)
	defer cancel()
	tail, err := s.store.Record(ctx, tail, batch)
	if err != nil {
		return err
	}
	// Under the lock, so that no pulse can count this batch and overtake it.
	s.locked(func() {
		s.tail = tail
		done()
		s.announce(s.name.Output(), batch)
		s.sendAnswers()
	})
	s.logAlarms(batch)
	return nil
}

// late tells whether a step's outputs belong to a backlog, in which later inputs may have overtaken them.
func (s *session) late(at place) bool {
	return s.pulsedAt.IsZero() || at.sequence <= s.backlogEnd ||
		s.staleness() != "" || time.Since(time.Unix(0, at.time)) > wire.PulseValidity
}

// correctRecord withdraws what the record has in force and the channel has not, and the like for alarms.
func (s *session) correctRecord() error {
	believed, ordersLost, err := s.readRecord()
	if err != nil {
		return err
	}
	if ordersLost {
		s.locked(func() { err = s.lose(inputsLost) })
		return err
	}
	var outputs []*messages.Output
	var at mark
	s.locked(func() {
		why := "the journal no longer has the inputs that led to this"
		if s.newEra {
			why = "the station, the conditions or the rules were changed"
			if s.faulted {
				why = "Tappet has started anew with a fault"
			}
		}
		at = s.outbox.recorded
		outputs = believed.corrections(s.outbox.told, at.place, why)
		// A consent that the record lacks is not made up for, but withdrawn with all others.
		if !s.newEra && (len(outputs) > 0 || len(believed.consents) != len(s.outbox.told.consents)) {
			s.owe(Fault{Cause: inputsLost})
		}
	})
	for len(outputs) > 0 {
		batch := nextBatch([]step{{at.place, outputs}}, s.room())
		outputs, batch.Remaining = outputs[len(batch.Outputs):], uint32(at.remaining)
		if err := s.record(batch, at.place, func() {}); err != nil {
			return err
		}
	}
	s.locked(func() { s.newEra, s.holes, s.claimedAt = false, nil, 0 })
	return nil
}

// readRecord also tells whether an order that was accepted lies in a hole. A replay has missed that one.
func (s *session) readRecord() (believed ledger, ordersLost bool, err error) {
	var holes []hole
	s.locked(func() { holes = slices.Clone(s.holes) })
	believed = ledgerOf(nil, nil)
	err = eachBatch(s.ctx, s.store, func(batch *messages.Batch) {
		believed.apply(batch.GetOutputs())
		for _, out := range batch.GetOutputs() {
			inHole := func(h hole) bool { return h.first <= out.GetSequence() && out.GetSequence() <= h.last }
			if batch.GetNumber() > s.era.GetAfterBatch() && changesState(out.GetReply()) && slices.ContainsFunc(holes, inHole) {
				ordersLost = true
			}
		}
	})
	return believed, ordersLost, err
}
