package console

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

const sendTimeout = 5 * time.Second

type sendRequest struct {
	Line string `json:"line"`
	Step uint64 `json:"step"` // of a replay, at which a question is asked
}

// send passes a line of scenario text to the station. Where nothing may be sent,
// a question is put to a copy of the channel, which leaves no trace.
func (s *server) send(d *desk, r *http.Request) (entry, error) {
	request, err := readBody[sendRequest](r)
	if err != nil {
		return entry{}, err
	}
	in, err := journal.ParseInput(request.Line)
	switch {
	case err != nil:
		return entry{}, err
	case d.live != nil && s.options.Commands:
		ctx, cancel := context.WithTimeout(r.Context(), sendTimeout)
		defer cancel()
		return d.live.send(ctx, in)
	case isQuestion(in):
		return askCopy(d.history, request.Step, in)
	case d.live == nil:
		return entry{}, errors.New("a log cannot be changed; ask with asd, check, offers or collisions")
	}
	return entry{}, errors.New("this console is read-only: it takes asd, check, offers and collisions; --console-commands allows the rest")
}

func isQuestion(in *messages.Input) bool {
	switch in.GetCommand().GetVerb() {
	case messages.Verb_VERB_ASD, messages.Verb_VERB_CHECK, messages.Verb_VERB_OFFERS, messages.Verb_VERB_COLLISIONS:
		return true
	}
	return false
}

func askCopy(past history, number uint64, question *messages.Input) (entry, error) {
	channel, now, err := past.after(number)
	if err != nil {
		return entry{}, err
	}
	question.TimeUnixNano = now
	outputs, firings := trace(channel, question)
	answer := entryOf(step{input: question, outputs: outputs})
	answer.Firings = firings
	return answer, nil
}
