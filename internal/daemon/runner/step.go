package runner

import (
	"errors"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/internal/daemon/broker"
	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/messages"
)

// mostUnrecorded is how many steps may wait for the output stream before the channel waits too.
const mostUnrecorded = 50_000

// receive takes the journal's entries in order. A reader that was given up for
// stalled may still deliver beside its successor, so some come twice.
func (s *session) receive(entries []store.Entry) {
	defer s.recoverPanic()
	s.noteReading(entries[len(entries)-1])
	if len(entries) > 1 {
		s.locked(func() { s.prefetch(entries) })
	}
	for _, entry := range entries {
		if s.ctx.Err() != nil {
			return
		}
		s.receiveOne(entry)
	}
}

// noteReading comes before any answer, so that no sender hears of an input whose loss would go unnoticed.
func (s *session) noteReading(last store.Entry) {
	if s.logbook == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if last.Sequence > s.logged && s.session == s {
		s.logged = last.Sequence
		s.logbook.Note(broker.Reading{Era: s.era.GetNumber(), Sequence: last.Sequence, UnixNano: last.Time})
	}
}

// prefetch tells the channel which elements come next. It needs the lock.
func (s *session) prefetch(entries []store.Entry) {
	text, names := s.upcomingText[:0], s.upcoming[:0]
	for _, entry := range entries {
		if status := entry.Input.GetStatus(); status != nil {
			start := len(text)
			text = append(text, status.GetElement()...)
			names = append(names, text[start:])
		}
	}
	s.channel.Prefetch(names)
	s.upcomingText, s.upcoming = text, names
}

func (s *session) receiveOne(entry store.Entry) {
	last, taken := s.takeNext(entry)
	if taken {
		return
	}
	if !s.await(s.ctx, func() bool { return len(s.outbox.steps) < mostUnrecorded }) {
		return
	}
	if _, missing := entry.HoleBefore(last); missing && s.overtaken(last) {
		s.end(errors.New("the journal was trimmed ahead of this process"))
		return
	}
	s.locked(func() {
		if fault, missing := entry.HoleBefore(s.at.sequence); missing {
			s.log.Error("hole in the journal", "cause", fault.Input.GetFault().GetCause())
			s.holes = append(s.holes, hole{s.at.sequence + 1, fault.Sequence})
			s.take(fault)
		}
		s.take(entry)
	})
}

// takeNext is the usual case: the entry follows the last one, and there is room.
func (s *session) takeNext(entry store.Entry) (last uint64, taken bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if entry.Sequence > s.at.sequence+1 || len(s.outbox.steps) >= mostUnrecorded {
		return s.at.sequence, false
	}
	s.take(entry)
	return s.at.sequence, true
}

// take processes one entry. It needs the lock.
func (s *session) take(entry store.Entry) {
	if entry.Sequence <= s.at.sequence || s.session != s || s.noticed.cause != "" {
		return
	}
	next := place{entry.Sequence, max(s.at.time, entry.Time)}
	if s.outbox.recorded.rewoundAt(next) && len(s.holes) == 0 {
		_ = s.lose(journalLostEnd)
		return
	}
	s.at = next
	s.processed.Store(entry.Sequence)
	fresh := entry.Sequence > s.counted
	s.counted = max(s.counted, entry.Sequence)
	if entry.Refusal != nil {
		if fresh {
			s.metrics.Refused(entry.Refusal.Reason)
		}
		s.answer(entry, nil)
		return
	}

	if deadline, ok := s.channel.NextDeadline(); ok && deadline <= s.at.time {
		s.expiredAt = entry.Sequence
	}
	began := time.Now()
	outputs := s.channel.Step(entry.Input)
	if fresh {
		s.metrics.Step(entry.Input, outputs, time.Since(began))
	}
	if len(outputs) > 0 {
		s.send(slices.Clone(outputs))
	}
	s.answer(entry, outputs)
	s.sources.note(entry.Input)
	if deadline, ok := s.channel.NextDeadline(); ok && (s.alarmAt == 0 || deadline < s.alarmAt) {
		s.alarmAt = deadline
		wake(s.wakeTicker)
	}
	for _, observer := range s.observers {
		observer(entry.Input, outputs)
	}
}

// send hands the current step's outputs to the writer.
func (s *session) send(outputs []*messages.Output) {
	if slices.ContainsFunc(outputs, func(out *messages.Output) bool { return out.GetAlarm().GetElement() == self }) {
		s.faulted = s.channel.Stats().Faulted
	}
	first := len(s.outbox.steps) == 0
	s.outbox.add(step{s.at, outputs})
	if first || decisive(outputs) {
		wake(s.wakeWriter)
	}
}

// self is the element that Tappet's alarms about itself name.
const self = "tappet"

// decisive tells the outputs that must be recorded before anyone hears of them: those that
// someone acts on, and the acceptance of an order, which then outlives the loss of the order itself.
func decisive(outputs []*messages.Output) bool {
	return slices.ContainsFunc(outputs, func(out *messages.Output) bool { return out.GetReply() == nil || changesState(out.GetReply()) })
}
