package intake

import (
	"cmp"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// Decode turns an input into the facts that the rules match.
func Decode(d *Desk, in *messages.Input, insert func(fact any)) {
	source := Clip(in.GetSource())
	switch body := in.GetBody().(type) {
	case *messages.Input_Status:
		insert(decodeStatus(d, body.Status, source))
	case *messages.Input_AllClear:
		insert(&AllClear{Source: source})
	case *messages.Input_PrimaryVerdict:
		insert(&PrimaryVerdict{ID: Clip(body.PrimaryVerdict.GetCommandId()), Accepted: body.PrimaryVerdict.GetAccepted()})
	case *messages.Input_Fault:
		insert(&InputFault{Cause: Clip(body.Fault.GetCause()), Ended: body.Fault.GetEnded()})
	case *messages.Input_Tick, *messages.Input_Heartbeat:
	default: // an input with no body is a command that no rule allows
		if !AsksAdvice(in) {
			insert(DecodeCommand(d, in.GetId(), in.GetCommand()))
		}
	}
	if source != "" {
		d.Heard = Heard{Source: source, Number: in.GetSourceSequence(), Heartbeat: in.GetHeartbeat() != nil}
		insert(&d.Heard)
	}
}

// DecodeCommand finds what a command is about.
func DecodeCommand(d *Desk, id string, command *messages.Command) *Request {
	q := &Request{Ticket: d.NextTicket(), ID: Clip(id), Verb: command.GetVerb(), Subject: Clip(command.GetElement())}
	switch q.Verb {
	case messages.Verb_VERB_ASD, messages.Verb_VERB_THROW, messages.Verb_VERB_LOCK, messages.Verb_VERB_UNLOCK,
		messages.Verb_VERB_BLOCK, messages.Verb_VERB_UNBLOCK, messages.Verb_VERB_OFFERS, messages.Verb_VERB_RESET, messages.Verb_VERB_INSPECTED:
		if q.Element = d.ByName[command.GetElement()]; q.Element == nil {
			q.Hint = d.UnknownElement(q.Subject)
		} else {
			q.Position = q.Element.Node().ParsePosition(command.GetPosition())
		}
	default:
		if q.Verb.TakesRoute() {
			findRoute(d, q, command)
		}
		if q.Verb == messages.Verb_VERB_CONFIRM && !q.ByEnds { // a reset is confirmed by its element
			if q.Element = d.ByName[cmp.Or(command.GetRoute(), command.GetElement())]; q.Element != nil && q.Route == nil {
				q.Subject, q.Hint = NameOf(q.Element), ""
			}
		}
	}
	return q
}

func findRoute(d *Desk, q *Request, command *messages.Command) {
	q.Subject, q.ByEnds = command.GetRoute(), command.GetRoute() == ""
	if q.ByEnds {
		q.Subject = strings.TrimSpace(command.GetStart() + " " + command.GetGoal())
		q.Route = d.RoutesByEnds[[2]string{command.GetStart(), command.GetGoal()}]
	}
	if q.Route == nil { // two words may also be one name
		q.Route, q.ByEnds = d.RoutesByName[q.Subject], false
	}
	if q.Route == nil {
		q.Subject = Clip(q.Subject)
		q.Hint = "no such route" + d.Suggestion(q.Subject, d.RouteNames())
		return
	}
	q.Subject, q.RefusedWhenOccupied = q.Route.Name, d.Customs.CustomOf(q.Route).RefusedWhenOccupied
}

func decodeStatus(d *Desk, status *messages.Status, source string) *Notification {
	to, n := d.Addresses[status.GetElement()], &d.Incoming
	*n = Notification{Name: Clip(status.GetElement()), Element: to.Element, Source: source}
	n.States.Stale = status.GetKazd()
	aggregateMonitoring(n, status)
	aggregateMoving(n, status)
	aggregateSignal(n, status)
	aggregateLocking(n, status)
	aggregateRunning(n, status)
	if status.Road != nil || status.Direction != nil || status.Key != nil {
		aggregateEquipment(n, status)
	}
	n.Direct(to)
	return n
}

func aggregateMonitoring(n *Notification, report messages.MonitoringReport) {
	if bits := report.GetOccupancy(); bits != nil {
		n.Groups |= facts.OccupancyGroup
		n.States.Occupancy = facts.OccupancyOf(bits.GetFree(), bits.GetOccupied())
	}
	if bits := report.GetRouteUsage(); bits != nil {
		n.Groups |= facts.UsageGroup
		n.States.Usage = facts.RouteUsageOf(bits.GetTrainRoute(), bits.GetShuntingRoute(), bits.GetOverlap())
	}
}

func aggregateMoving(n *Notification, report messages.MovingReport) {
	bits := report.GetPosition()
	if bits == nil {
		return
	}
	if n.Element != nil && n.Element.Node().Kind.IsEquipment() {
		n.Foreign, n.BadWord = "position", Clip(bits.GetWord())
		return
	}
	byWord := facts.PositionUndefined
	if bits.GetWord() != "" && n.Element != nil {
		if byWord = n.Element.Node().ParsePosition(bits.GetWord()); !byWord.IsEnd() {
			n.BadWord = Clip(bits.GetWord())
		}
	}
	n.Groups |= facts.PositionGroup
	n.States.Position = facts.PositionOf(bits.GetLeft() || byWord == facts.Left, bits.GetRight() || byWord == facts.Right, bits.GetTrailed())
}

func aggregateSignal(n *Notification, report messages.SignalReport) {
	if bits := report.GetAspect(); bits != nil {
		n.Groups |= facts.AspectGroup
		n.States.Aspect, n.States.Indication = aspectOf(bits)
	}
	if bits := report.GetLamps(); bits != nil {
		n.Groups |= facts.LampGroup
		n.States.Lamps = facts.LampFaultOf(bits.GetDegraded(), bits.GetFailed())
	}
}

func aggregateLocking(n *Notification, report messages.LockingReport) {
	if bits := report.GetSingleLock(); bits != nil {
		n.Groups |= facts.SingleLockGroup
		n.States.SingleLock = facts.SingleLockOf(bits.GetLocked())
	}
	if bits := report.GetInterlock(); bits != nil {
		n.Groups |= facts.InterlockGroup
		n.States.Interlock = facts.InterlockOf(bits.GetReserved(), bits.GetLocked())
	}
}

func aggregateRunning(n *Notification, report messages.RunningReport) {
	if bits := report.GetInterdiction(); bits != nil {
		n.Groups |= facts.InterdictionGroup
		n.States.Interdiction = facts.InterdictionOf(bits.GetBlocked())
	}
}
