package runner

import (
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

// mostUntranslated is how many messages may wait for their copy in JSON. Any more go without, and the batches' numbers show that.
const mostUntranslated = 256

// publish is for what may get lost: the output stream and the next pulse make up for it.
func (s *session) publish(encoding wire.Encoding, subject string, message proto.Message) {
	if err := encoding.Publish(s.process.JetStream.Conn(), subject, message); err != nil {
		s.log.Debug("publishing failed", "error", err)
	}
}

// announce publishes a Batch or a Pulse, which must not change afterwards. It needs the lock, which keeps the order.
func (s *session) announce(subject string, message proto.Message) {
	s.publish(wire.Binary, subject, message)
	select {
	case s.untranslated <- message:
	default:
	}
}

// keepTranslating repeats the announcements in JSON. That is slow, so it is kept out of the channel's way.
func (s *session) keepTranslating() {
	for s.ctx.Err() == nil || len(s.untranslated) > 0 {
		select {
		case message := <-s.untranslated:
			s.translate(message)
		case <-s.ctx.Done():
		}
	}
}

func (s *session) translate(message proto.Message) {
	batch, isBatch := message.(*messages.Batch)
	if !isBatch {
		s.publish(wire.JSON, wire.InJSON(s.name.Pulse()), message)
		return
	}
	if room := s.room() / jsonGrowth; proto.Size(batch) > room { // it has a single output then
		batch = proto.CloneOf(batch)
		batch.Outputs = fit(batch.GetOutputs(), room, &room)
	}
	s.publish(wire.JSON, wire.InJSON(s.name.Output()), batch)
	for _, out := range batch.GetOutputs() {
		if out.GetAlarm() != nil {
			s.publish(wire.JSON, s.name.Alarm(), out)
		}
	}
}

func (s *session) room() int { return wire.Room(s.process.JetStream.Conn()) }

// logAlarms is for the process that records them, so that each is logged once.
func (s *session) logAlarms(batch *messages.Batch) {
	for _, out := range batch.GetOutputs() {
		switch alarm := out.GetAlarm(); {
		case alarm == nil:
		case alarm.GetCleared():
			s.log.Info("alarm cleared", "element", alarm.GetElement(), "kind", alarm.GetKind(), "sequence", out.GetSequence())
		default:
			s.log.Warn("alarm", "element", alarm.GetElement(), "kind", alarm.GetKind(), "cause", alarm.GetCause(), "sequence", out.GetSequence())
		}
	}
}
