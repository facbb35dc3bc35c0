package impolite

import (
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/messages"
)

// grant is the output of Tappet's on which a signal cleared or a point moved.
type grant struct {
	words []string // as in an expect line; none if it acted by a fault
	at    time.Duration
	asked time.Duration // when the command was given that led to it
}

// obedient is a primary with no logic at all. It moves a point and clears a signal
// exactly when Tappet consents, and gives Tappet's verdict as its own.
type obedient struct {
	*link
	heardAt time.Duration
}

const slowestOrder = 150 * time.Millisecond

func (o *obedient) hear(in *messages.Input, outputs []*messages.Output) {
	if len(outputs) == 0 {
		return
	}
	o.heardAt = max(o.heardAt, o.Now+o.Between(shortestDelay, slowestOrder))
	o.After(o.heardAt-o.Now, func() {
		for _, out := range outputs {
			o.obey(in, out)
		}
	})
}

func (o *obedient) obey(in *messages.Input, out *messages.Output) {
	at := o.timeOf(out)
	switch body := out.GetBody().(type) {
	case *messages.Output_Consent:
		node := o.nodes[body.Consent.GetElement()]
		on := grant{[]string{"consent", node.Name, body.Consent.GetPermits()}, at, at}
		if p := o.points[node]; p != nil {
			p.drive(node.ParsePosition(body.Consent.GetPermits()), on)
		} else if body.Consent.GetPermits() == facts.Shunt.String() {
			o.clear(node, facts.Shunt, o.rows[body.Consent.GetRoute()], on)
		} else {
			o.clear(node, facts.Proceed, o.rows[body.Consent.GetRoute()], on)
		}
	case *messages.Output_Withdrawal:
		if s := o.signals[o.nodes[body.Withdrawal.GetElement()]]; s != nil {
			s.order(facts.Stop)
		}
	case *messages.Output_Reply:
		if reply := body.Reply; reply.GetId() == in.GetId() && reply.GetVerdict() != messages.Verdict_VERDICT_ABORTED {
			o.answer(in, reply, at)
		}
	}
}

func (o *obedient) clear(node *facts.Node, aspect facts.Aspect, row *primary.Row, on grant) {
	if s := o.signals[node]; s != nil {
		if b := o.desk.bookings[row]; b != nil {
			on.asked = b.at
		}
		s.row, s.grant = row, on
		s.order(aspect)
	}
}

func (o *obedient) answer(in *messages.Input, reply *messages.Reply, at time.Duration) {
	if !sim.IsForPrimary(in.GetCommand()) {
		return
	}
	accepted := reply.GetVerdict() != messages.Verdict_VERDICT_REJECTED
	o.send(&messages.Input{Body: &messages.Input_PrimaryVerdict{PrimaryVerdict: &messages.PrimaryVerdict{CommandId: in.GetId(), Accepted: accepted}}}, nil)
	row := o.rows[in.GetCommand().GetRoute()]
	if row == nil || o.signals[row.Start] == nil {
		return
	}
	s, verb := o.signals[row.Start], in.GetCommand().GetVerb()
	switch {
	case verb == messages.Verb_VERB_CONFIRM && accepted && o.desk.calling[row] && s.ordered == facts.Stop:
		o.clear(row.Start, facts.Subsidiary, row, grant{[]string{"accepted", row.Name}, at, at})
		o.After(o.config.Times.Subsidiary/2, func() { s.endSubsidiary(row) })
	case verb == messages.Verb_VERB_CANCEL, verb == messages.Verb_VERB_RELEASE:
		s.endSubsidiary(row)
	}
}

func (s *signal) endSubsidiary(row *primary.Row) {
	if s.ordered == facts.Subsidiary && s.row == row {
		s.order(facts.Stop)
	}
}
