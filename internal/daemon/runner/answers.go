package runner

import (
	"time"

	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

const (
	// answerPatience is how long a sender is taken to wait.
	answerPatience = time.Minute
	// standbyAnswers is how many a standby keeps, in case the active process died before sending them.
	standbyAnswers = 256
)

// answer is a response that is not sent yet.
type answer struct {
	inbox    string
	encoding wire.Encoding
	time     int64
	response *messages.Response
}

// answer responds to the sender of an entry. Mere replies follow from the journal
// alone, so they go at once. Anything decisive must pass the fence first.
func (s *session) answer(entry store.Entry, outputs []*messages.Output) {
	if entry.Inbox == "" || time.Since(time.Unix(0, entry.Time)) > answerPatience {
		return
	}
	room := s.room()
	if entry.Encoding == wire.JSON {
		room /= jsonGrowth
	}
	response := &messages.Response{Sequence: entry.Sequence, Outputs: fit(outputs, room, &room)}
	response.Omitted = uint32(len(outputs) - len(response.Outputs))
	if entry.Refusal != nil {
		response.Error = entry.Refusal.String()
	}
	waiting := answer{entry.Inbox, entry.Encoding, entry.Time, response}
	if s.active && !decisive(outputs) {
		s.respond(waiting)
		return
	}
	if !s.active && len(s.answers) >= standbyAnswers {
		s.answers = s.answers[1:]
	}
	s.answers = append(s.answers, waiting)
	s.sendAnswers()
}

// sendAnswers sends those whose outputs are recorded.
func (s *session) sendAnswers() {
	for s.active && len(s.answers) > 0 && s.outbox.clearThrough(s.answers[0].response.GetSequence()) {
		s.respond(s.answers[0])
		s.answers[0] = answer{}
		s.answers = s.answers[1:]
	}
}

func (s *session) respond(a answer) {
	a.response.Late = s.late(place{a.response.GetSequence(), a.time})
	s.publish(a.encoding, a.inbox, a.response)
}
