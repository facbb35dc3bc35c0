package advice

import (
	"errors"
	"strings"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// channelView is all that advice may ask of the channel, besides the elements' states.
type channelView interface {
	SetRoutes() []*facts.Route
	// Check is the reply to the admission check, which changes nothing.
	Check(route *facts.Route) *messages.Reply
}

// Adviser answers questions on a working memory of its own, which holds only the trains that were placed.
type Adviser struct {
	Session *Session
	base    *RuleBase
	options Options
	own     *Desk
	ended   []uint64 // the firings of the sessions that faults have ended
}

// NewAdviser returns one that knows no train.
func NewAdviser(p *Plant, base *RuleBase, options Options) *Adviser {
	a := &Adviser{base: base, options: options, own: &Desk{Plant: p}}
	a.options.Env = a.own
	a.Session = base.NewSession(a.options)
	return a
}

// Answer replies to one question. A fault in its rules fails that question, and nothing else.
func (a *Adviser) Answer(q *Request, command *messages.Command, now time.Time, channel channelView) []*messages.Output {
	trains := a.Trains()
	defer func() { a.own.Outputs = nil }()
	failure := a.Session.SetClock(now)
	insert := func(fact any) { failure = errors.Join(failure, a.Session.Insert(fact)) }
	insert(q)
	decodeTraffic(a.own, q, command, channel, insert)
	if _, err := a.Session.Fire(); err == nil && failure == nil {
		return a.own.Outputs
	} else if failure == nil {
		failure = err
	}
	cause, _, _ := strings.Cut(failure.Error(), "\n")
	_ = a.Restart(trains) // they were taken once, so they can be taken again
	reply := q.Reply([]*facts.Finding{{Subject: Self, Kind: "advice-fault", State: cause}})
	reply.Verdict = Rejected
	output := ReplyOutput(reply)
	output.TimeUnixNano = now.UnixNano()
	return []*messages.Output{output}
}

// Trains lists the trains that were placed, oldest first.
func (a *Adviser) Trains() []*Train { return All[*Train](a.Session) }

// Restart opens a working memory that holds only these trains.
func (a *Adviser) Restart(trains []*Train) (err error) {
	a.ended, a.Session = a.Firings(), a.base.NewSession(a.options)
	for _, t := range trains {
		err = errors.Join(err, a.Session.Insert(t))
	}
	return err
}

// Firings counts each rule's firings, in the order of the rule base.
func (a *Adviser) Firings() []uint64 { return AddFirings(a.Session.Firings(), a.ended) }

// Said counts the outputs of the question in hand.
func (a *Adviser) Said() int { return len(a.own.Outputs) }
