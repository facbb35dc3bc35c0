package runner

import (
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/internal/daemon/store"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

// forwardTime bounds the wait for the journal to take a request, behind all others that are pending.
const forwardTime = 5 * time.Second

// gateway puts plain requests into the journal, in order, with their reply subject in a header.
// It waits neither for the journal nor for the channel, so a flood is refused as fast as it comes.
type gateway struct {
	*session
	requests, overviews *nats.Subscription
	js                  jetstream.JetStream
	forwarding          atomic.Int64
	opened              time.Time

	laneLock sync.Mutex
	lanes    map[string]*lane
}

// A lane has a limit of its own, so that one kind of sender cannot crowd out another.
type lane struct {
	forwarding int
	// unanswered are the sequences of requests that are journalled, and may not be processed yet.
	unanswered []uint64
}

// laneOf keeps the commands that only ever make things safer apart even from the operator's others.
func laneOf(in *messages.Input) string {
	switch in.GetCommand().GetVerb() {
	case messages.Verb_VERB_CANCEL, messages.Verb_VERB_BLOCK, messages.Verb_VERB_LOCK:
		return "restricting"
	}
	return string(wire.RoleOf(in))
}

// notice is what the gateway needs of the session, to be read without its lock.
type notice struct {
	leasedUntil time.Time
	obstacle    error
	// doubting is set from a claim until the faults that it found are in the journal.
	doubting bool
}

// post needs the lock.
func (s *session) post() {
	s.notice.Store(&notice{s.leasedUntil, s.obstacle, s.pulsedAt.IsZero() && len(s.debts) > 0})
}

func (s *session) openGateway() (_ *gateway, err error) {
	conn := s.process.JetStream.Conn()
	g := &gateway{session: s, opened: time.Now(), lanes: map[string]*lane{}}
	const lanes = 5
	g.js, err = jetstream.New(conn, jetstream.WithPublishAsyncMaxPending(lanes*s.process.MaxPending+1), jetstream.WithPublishAsyncTimeout(forwardTime))
	if err != nil {
		return nil, err
	}
	if g.requests, err = conn.Subscribe(s.name.Request(wire.AnyRole), g.handle); err != nil {
		return nil, err
	}
	if g.overviews, err = conn.Subscribe(s.name.Overview(), s.answerOverview); err != nil {
		_ = g.requests.Unsubscribe()
		return nil, err
	}
	return g, nil
}

// close lets the requests that are on their way finish.
func (g *gateway) close() {
	_, _ = g.requests.Unsubscribe(), g.overviews.Unsubscribe() // they fail only if they are gone already
	time.AfterFunc(forwardTime+time.Second, g.js.CleanupPublisher)
}

func (g *gateway) drained() bool { return !g.requests.IsValid() && g.forwarding.Load() == 0 }

func (g *gateway) handle(request *nats.Msg) {
	defer g.recoverPanic()
	if !g.awaitTurn(request.Sub) {
		return
	}
	if !wire.IsInbox(request.Reply) {
		request.Reply = ""
	}
	in, refusal := g.check(request)
	if refusal == nil {
		refusal = g.forward(request, in)
	}
	if refusal != nil {
		g.refuse(request, refusal)
	}
}

// awaitTurn reports false if the station has passed on: a process that wakes from a pause finds requests that its successor has had too.
func (g *gateway) awaitTurn(requests *nats.Subscription) bool {
	for requests.IsValid() {
		now, posted := time.Now(), g.notice.Load()
		if now.Before(posted.leasedUntil) && (!posted.doubting || posted.obstacle != nil || g.patienceEnded(now)) {
			return true
		}
		if !pause(g.ctx, 2*time.Millisecond) {
			break
		}
	}
	return false
}

func (g *gateway) patienceEnded(now time.Time) bool { return now.Sub(g.opened) > callTime }

func (g *gateway) check(request *nats.Msg) (*messages.Input, *wire.Refusal) {
	in, refusal := store.AdmissionOf(g.era).Admit(request.Subject, request.Data)
	switch obstacle := g.notice.Load().obstacle; {
	case refusal != nil:
		return nil, refusal
	case !strings.HasPrefix(request.Subject, g.name.Request("")): // a consumer can be aimed at this subject, but its messages keep their own
		return nil, wire.Refuse(wire.WrongRole, "not a request")
	case obstacle != nil:
		return nil, wire.Refuse(wire.Unavailable, "%v", obstacle)
	}
	return in, nil
}

// enter returns nil if the lane is full.
func (g *gateway) enter(name string) *lane {
	g.laneLock.Lock()
	defer g.laneLock.Unlock()
	if g.lanes[name] == nil {
		g.lanes[name] = &lane{}
	}
	l := g.lanes[name]
	if processed := g.processed.Load(); len(l.unanswered) > 0 && processed >= l.unanswered[0] {
		l.unanswered = slices.DeleteFunc(l.unanswered, func(sequence uint64) bool { return sequence <= processed })
	}
	if l.forwarding+len(l.unanswered) >= g.process.MaxPending {
		return nil
	}
	l.forwarding++
	g.forwarding.Add(1)
	return l
}

// leave takes the request's sequence, or 0 if the journal did not take it.
func (g *gateway) leave(l *lane, sequence uint64) {
	g.laneLock.Lock()
	defer g.laneLock.Unlock()
	if l.forwarding--; sequence > g.processed.Load() {
		l.unanswered = append(l.unanswered, sequence)
	}
	g.forwarding.Add(-1)
}

func (g *gateway) forward(request *nats.Msg, in *messages.Input) *wire.Refusal {
	l := g.enter(laneOf(in))
	if l == nil {
		return wire.Refuse(wire.Overloaded, "more than %d requests are pending", g.process.MaxPending)
	}
	future, err := g.js.PublishMsgAsync(g.entryFor(request, in))
	if err != nil {
		g.leave(l, 0)
		return unavailable(err)
	}
	go func() {
		select {
		case ack := <-future.Ok():
			if g.leave(l, ack.Sequence); ack.Duplicate {
				g.reply(request, &messages.Response{Sequence: ack.Sequence, Error: "duplicate: the journal has a message with this Nats-Msg-Id already"})
			}
		case err := <-future.Err():
			g.leave(l, 0)
			g.refuse(request, unavailable(err))
		}
	}()
	return nil
}

func unavailable(err error) *wire.Refusal {
	return wire.Refuse(wire.Unavailable, "writing to the journal: %v; after a timeout it may yet be processed", err)
}

// entryFor is in binary whatever the request was in, since that is what a primary listens for.
func (g *gateway) entryFor(request *nats.Msg, in *messages.Input) *nats.Msg {
	msg := &nats.Msg{Subject: g.name.Input(wire.RoleOf(in)), Data: request.Data, Header: nats.Header{}}
	if wire.IsJSON(request.Data) {
		msg.Data, _ = proto.Marshal(in) // it has just been decoded
		msg.Header.Set(wire.JSONReplyHeader, "1")
	}
	if request.Reply != "" {
		msg.Header.Set(wire.ReplyHeader, request.Reply)
	}
	if id := request.Header.Get(jetstream.MsgIDHeader); id != "" {
		msg.Header.Set(jetstream.MsgIDHeader, id)
	}
	return msg
}

func (g *gateway) refuse(request *nats.Msg, refusal *wire.Refusal) {
	g.metrics.Refused(refusal.Reason)
	g.reply(request, &messages.Response{Error: refusal.String()})
}

func (g *gateway) reply(request *nats.Msg, response *messages.Response) {
	if request.Reply != "" {
		g.publish(wire.EncodingOf(request.Data), request.Reply, response)
	}
}
