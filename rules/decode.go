package rules

import (
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/messages"
)

// longestText bounds what an input's names can make the channel keep or repeat.
const longestText = 256

func clip(text string) string {
	if len(text) <= longestText {
		return text
	}
	return strings.ToValidUTF8(text[:longestText], "") + "…"
}

// decode turns an input into the facts that the rules match.
func (d *desk) decode(in *messages.Input, insert func(fact any)) {
	source := clip(in.GetSource())
	switch body := in.GetBody().(type) {
	case *messages.Input_Status:
		insert(d.notification(body.Status, source))
	case *messages.Input_AllClear:
		insert(&allClear{source})
	case *messages.Input_PrimaryVerdict:
		insert(&primaryVerdict{ID: clip(body.PrimaryVerdict.GetCommandId()), Accepted: body.PrimaryVerdict.GetAccepted()})
	case *messages.Input_Fault:
		insert(&inputFault{Cause: clip(body.Fault.GetCause()), Ended: body.Fault.GetEnded()})
	case *messages.Input_Tick, *messages.Input_Heartbeat:
	default: // an input with no body is a command that no rule allows
		command := d.request(in.GetId(), in.GetCommand())
		insert(command)
		decodeTraffic(d, command, in.GetCommand(), insert)
	}
	if source != "" {
		insert(&heard{Source: source, Number: in.GetSourceSequence(), Heartbeat: in.GetHeartbeat() != nil})
	}
}

func (d *desk) request(id string, command *messages.Command) *request {
	q := &request{Ticket: d.nextTicket(), ID: clip(id), Verb: command.GetVerb(), Subject: clip(command.GetElement())}
	switch q.Verb {
	case messages.Verb_VERB_ASD, messages.Verb_VERB_THROW, messages.Verb_VERB_LOCK, messages.Verb_VERB_UNLOCK,
		messages.Verb_VERB_BLOCK, messages.Verb_VERB_UNBLOCK, messages.Verb_VERB_OFFERS:
		if q.Element = d.byName[command.GetElement()]; q.Element == nil {
			q.Hint = d.unknownElement(q.Subject)
		} else {
			q.Position = q.Element.Node().ParsePosition(command.GetPosition())
		}
	default:
		if q.Verb.TakesRoute() {
			d.findRoute(q, command)
		}
	}
	return q
}

func (d *desk) findRoute(q *request, command *messages.Command) {
	q.Subject, q.ByEnds = command.GetRoute(), command.GetRoute() == ""
	if q.ByEnds {
		q.Subject = strings.TrimSpace(command.GetStart() + " " + command.GetGoal())
		q.Route = d.routesByEnds[[2]string{command.GetStart(), command.GetGoal()}]
	}
	if q.Route == nil { // two words may also be one name
		q.Route, q.ByEnds = d.routesByName[q.Subject], false
	}
	if q.Route == nil {
		q.Subject = clip(q.Subject)
		q.Hint = "no such route" + suggestion(q.Subject, d.routeNames())
		return
	}
	q.Subject = q.Route.Name
}

func (p *plant) unknownElement(name string) string {
	return "no such element" + suggestion(name, p.elementNames())
}

// suggestion uses a comma, since a semicolon sets off findings.
func suggestion(name string, known []string) string {
	return strings.Replace(textfile.Suggest(name, known), ";", ",", 1)
}

func (d *desk) notification(status *messages.Status, source string) *notification {
	to, n := d.addresses[status.GetElement()], &d.incoming
	*n = notification{Name: clip(status.GetElement()), Element: to.element, Source: source}
	n.States.Stale = status.GetKazd()
	n.aggregateMonitoring(status)
	n.aggregateMoving(status)
	n.aggregateSignal(status)
	n.aggregateLocking(status)
	n.aggregateRunning(status)
	n.direct(to)
	return n
}

func (n *notification) aggregateMonitoring(report messages.MonitoringReport) {
	if bits := report.GetOccupancy(); bits != nil {
		n.Groups |= facts.OccupancyGroup
		n.States.Occupancy = facts.OccupancyOf(bits.GetFree(), bits.GetOccupied())
	}
	if bits := report.GetRouteUsage(); bits != nil {
		n.Groups |= facts.UsageGroup
		n.States.Usage = facts.RouteUsageOf(bits.GetTrainRoute(), bits.GetShuntingRoute(), bits.GetOverlap())
	}
}

func (n *notification) aggregateMoving(report messages.MovingReport) {
	bits := report.GetPosition()
	if bits == nil {
		return
	}
	byWord := facts.PositionUndefined
	if bits.GetWord() != "" && n.Element != nil {
		if byWord = n.Element.Node().ParsePosition(bits.GetWord()); !byWord.IsEnd() {
			n.BadWord = clip(bits.GetWord())
		}
	}
	n.Groups |= facts.PositionGroup
	n.States.Position = facts.PositionOf(bits.GetLeft() || byWord == facts.Left, bits.GetRight() || byWord == facts.Right, bits.GetTrailed())
}

func (n *notification) aggregateSignal(report messages.SignalReport) {
	if bits := report.GetAspect(); bits != nil {
		n.Groups |= facts.AspectGroup
		n.States.Aspect = facts.AspectOf(bits.GetStop(), bits.GetProceed(), bits.GetShunt(), bits.GetSubsidiary())
	}
	if bits := report.GetLamps(); bits != nil {
		n.Groups |= facts.LampGroup
		n.States.Lamps = facts.LampFaultOf(bits.GetDegraded(), bits.GetFailed())
	}
}

func (n *notification) aggregateLocking(report messages.LockingReport) {
	if bits := report.GetSingleLock(); bits != nil {
		n.Groups |= facts.SingleLockGroup
		n.States.SingleLock = facts.SingleLockOf(bits.GetLocked())
	}
	if bits := report.GetInterlock(); bits != nil {
		n.Groups |= facts.InterlockGroup
		n.States.Interlock = facts.InterlockOf(bits.GetReserved(), bits.GetLocked())
	}
}

func (n *notification) aggregateRunning(report messages.RunningReport) {
	if bits := report.GetInterdiction(); bits != nil {
		n.Groups |= facts.InterdictionGroup
		n.States.Interdiction = facts.InterdictionOf(bits.GetBlocked())
	}
}
