package rules_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// checker watches a channel's inputs and outputs for a broken principle.
type checker struct {
	*plantRecord
	now      time.Duration
	faulted  bool
	routes   []*routeRecord // the last acceptance of each, by Tappet or by the primary
	moves    []*routeRecord // under a subsidiary signal
	earlier  []*routeRecord // of routes that the primary has set again while a train was in them
	thrown   map[facts.Setting]bool
	consents map[string]*messages.Consent
	alarms   map[[2]string]bool
	pending  map[string]*messages.Reply // by id
	last     *messages.Reply            // to the last command that the primary may judge
	settled  bool                       // and it has
	offences map[*facts.Node]*offence
	seen     map[string]int // how often each thing of note happened
	// foreign is for a channel that follows, or has a practice. The checker knows
	// neither, and so keeps to what no way of working may give up.
	foreign bool
	*vehicleRecord
}

func newChecker(station *facts.Station, config rules.Config) *checker {
	plant := newPlantRecord(station)
	return &checker{plantRecord: plant, vehicleRecord: newVehicleRecord(plant), foreign: config.Follow || config.Practice != nil,
		thrown: map[facts.Setting]bool{}, consents: map[string]*messages.Consent{}, offences: map[*facts.Node]*offence{},
		alarms: map[[2]string]bool{}, pending: map[string]*messages.Reply{}, seen: map[string]int{}}
}

func (c *checker) route(name string) *routeRecord {
	if i := slices.IndexFunc(c.routes, func(r *routeRecord) bool { return r.Route.Name == name }); i >= 0 {
		return c.routes[i]
	}
	return nil
}

func (c *checker) followAll() {
	for range 2 { // an entry's overlap depends on its exit, which may come later in the list
		for _, r := range slices.Concat(c.routes, c.moves, c.earlier) {
			c.follow(r)
		}
	}
}

// observed is what the checker sees of a channel.
type observed interface {
	Step(*messages.Input) []*messages.Output
	View() rules.View
}

// step runs one input through the channel, and judges the outcome.
func (c *checker) step(channel observed, in *messages.Input) ([]*messages.Output, error) {
	outputs := channel.Step(in)
	view, before := channel.View(), c.now
	c.now = max(c.now, time.Duration(in.GetTimeUnixNano()))
	c.followAll()
	c.passTime(c.now)
	c.followAll()
	c.watchVehicles(c.now)
	c.addOffences(c.now-before, outputs)
	verdict, err := c.checkReplies(in, outputs)
	if err != nil {
		return outputs, err
	}
	if c.hear(in, c.now) {
		c.takeIn(in, verdict)
	}
	problems := []error{c.takeVerdict(in, verdict)}
	c.watchVehicles(c.now)
	c.takeView(view)
	c.earlier = slices.DeleteFunc(c.earlier, func(r *routeRecord) bool { return !c.held[r.Route] })
	c.followAll()
	for _, output := range outputs {
		problems = append(problems, c.takeOutput(output, view))
	}
	for _, element := range slices.Sorted(maps.Keys(c.consents)) {
		problems = append(problems, c.checkConsent(c.consents[element], view))
	}
	if !c.foreign {
		problems = append(problems, c.checkHolds(view), c.checkOffences())
	}
	return outputs, errors.Join(problems...)
}

// checkReplies demands exactly one verdict for a command. Any other reply must abort a command that was pending.
func (c *checker) checkReplies(in *messages.Input, outputs []*messages.Output) (verdict *messages.Reply, err error) {
	for _, output := range outputs {
		switch reply := output.GetReply(); {
		case output.GetSequence() != in.GetSequence():
			return nil, fmt.Errorf("%v has another input's sequence", output)
		case reply == nil:
		case reply.GetVerdict() == messages.Verdict_VERDICT_ABORTED && c.pending[reply.GetId()] != nil:
			delete(c.pending, reply.GetId())
			c.seen["aborted"]++
		case verdict != nil || reply.GetVerdict() == messages.Verdict_VERDICT_UNSPECIFIED:
			return nil, fmt.Errorf("%v is a second verdict, or none", reply)
		case in.GetCommand() != nil && reply.GetId() != in.GetId():
			return nil, fmt.Errorf("%v answers another command", reply)
		case reply.GetVerdict() == messages.Verdict_VERDICT_REJECTED && len(reply.GetFindings()) == 0:
			return nil, fmt.Errorf("%v gives no reason", reply)
		case in.GetCommand() == nil && reply.GetVerdict() != messages.Verdict_VERDICT_REJECTED:
			return nil, fmt.Errorf("%v answers what is no command", reply)
		default:
			verdict = reply
		}
	}
	if in.GetCommand() != nil && verdict == nil {
		return nil, errors.New("the command has no verdict")
	}
	return verdict, nil
}

func (c *checker) takeIn(in *messages.Input, refusal *messages.Reply) {
	switch body := in.GetBody().(type) {
	case *messages.Input_AllClear:
		c.reportAllClear(in.GetSource())
		c.forgetVehicles()
		c.moves = nil
	case *messages.Input_Status:
		if refusal == nil {
			c.report(body.Status, in.GetSource())
		} else if node := c.byName[body.Status.GetElement()]; node != nil {
			c.doubt(node)
		}
	case *messages.Input_Fault:
		if c.faulted = !body.Fault.GetEnded(); c.faulted {
			c.forget(func(string) bool { return true })
			for _, r := range c.routes {
				r.barred = "it was set before an input fault"
			}
		}
	case *messages.Input_PrimaryVerdict:
		c.takePrimaryVerdict(body.PrimaryVerdict)
	}
}

func (c *checker) takeVerdict(in *messages.Input, reply *messages.Reply) error {
	accepted := reply.GetVerdict() == messages.Verdict_VERDICT_ACCEPTED
	node, r := c.byName[reply.GetSubject()], c.route(reply.GetSubject())
	if reply.GetVerdict() == messages.Verdict_VERDICT_PENDING {
		c.pending[reply.GetId()] = reply
	}
	c.seen[reply.GetVerdict().Word()+" "+reply.GetVerb().Word()]++
	if in.GetCommand() != nil && slices.Contains(judgedVerbs, reply.GetVerb()) && (reply.GetVerb() != messages.Verb_VERB_CONFIRM || node == nil) {
		c.last, c.settled = reply, false
	}
	switch verb := reply.GetVerb(); {
	case verb == messages.Verb_VERB_CANCEL && accepted:
		return c.takeCancel(reply.GetSubject())
	case verb == messages.Verb_VERB_RELEASE && r != nil && reply.GetVerdict() == messages.Verdict_VERDICT_PENDING:
		r.barred = "its release was asked for"
	case !accepted:
	case verb == messages.Verb_VERB_ROUTE:
		return c.admit(reply)
	case verb == messages.Verb_VERB_CONFIRM:
		return c.confirm(reply.GetSubject())
	case verb == messages.Verb_VERB_INSPECTED:
		delete(c.trailed, node)
	case verb == messages.Verb_VERB_THROW:
		c.thrown[facts.Setting{Node: node, Position: node.ParsePosition(in.GetCommand().GetPosition())}] = true
	case verb == messages.Verb_VERB_LOCK, verb == messages.Verb_VERB_UNLOCK:
		c.locked[node] = verb == messages.Verb_VERB_LOCK
	case verb == messages.Verb_VERB_BLOCK, verb == messages.Verb_VERB_UNBLOCK:
		c.blocked[node] = verb == messages.Verb_VERB_BLOCK
	case verb == messages.Verb_VERB_ACKNOWLEDGE && reply.GetSubject() == "tappet":
		c.faulted = false
	}
	return nil
}

func (c *checker) listed(name string) *facts.Route {
	if i := slices.IndexFunc(c.station.Routes, func(r *facts.Route) bool { return r.Name == name }); i >= 0 {
		return c.station.Routes[i]
	}
	return nil
}

// enter puts a route on the record, in place of what was there under its name.
func (c *checker) enter(r *routeRecord) {
	same := func(other *routeRecord) bool { return other.Route == r.Route }
	c.routes, c.moves = append(slices.DeleteFunc(c.routes, same), r), slices.DeleteFunc(c.moves, same)
}

// conflicts judges a route against those that were there before it.
func (c *checker) conflicts(r *routeRecord) error {
	var problems []error
	for _, older := range slices.Concat(c.routes, c.moves) {
		if older.number < r.number && (older.Route != r.Route || !older.replaceable()) {
			problems = append(problems, c.conflict(older, r))
		}
	}
	return errors.Join(problems...)
}

func (c *checker) admit(reply *messages.Reply) error {
	route := c.listed(reply.GetSubject())
	admitted := c.newRouteRecord(route, reply.GetId())
	admitted.onSight = slices.ContainsFunc(c.moves, func(m *routeRecord) bool { return m.Route == route })
	problems := []error{c.expectDefined(route.Start), c.conflicts(admitted)}
	for _, section := range admitted.Whole().Sections() {
		problems = append(problems, c.expectDefined(section), c.expect(section, "interdiction", "unblocked"))
	}
	for _, step := range admitted.Whole() {
		if slices.Contains(groupsOf(step.Node), "interdiction") {
			problems = append(problems, c.expectDefined(step.Node), c.expect(step.Node, "interdiction", "unblocked"))
		}
	}
	if c.enter(admitted); c.foreign {
		return nil
	}
	return errors.Join(problems...)
}

func (c *checker) confirm(subject string) error {
	for _, id := range slices.Sorted(maps.Keys(c.pending)) {
		if waiting := c.pending[id]; waiting.GetSubject() == subject {
			delete(c.pending, id)
			switch waiting.GetVerb() {
			case messages.Verb_VERB_RELEASE:
				for _, r := range c.recordsOf(subject) {
					r.gone = true
				}
			case messages.Verb_VERB_SUBSIDIARY:
				c.beginMove(c.listed(subject))
			default:
				c.reset(c.byName[subject])
			}
			return nil
		}
	}
	return fmt.Errorf("%s is confirmed, but nothing was pending", subject)
}

// takeOutput demands that consents and alarms begin and end in turn.
func (c *checker) takeOutput(output *messages.Output, view rules.View) error {
	switch body := output.GetBody().(type) {
	case *messages.Output_Reply:
		return c.checkAcknowledgement(body.Reply)
	case *messages.Output_Consent:
		consent := body.Consent
		if c.consents[consent.GetElement()] != nil {
			return fmt.Errorf("%s gets a second consent", consent.GetElement())
		}
		c.consents[consent.GetElement()] = consent
		if !c.byName[consent.GetElement()].Kind.Moves() {
			return c.takeClearing(consent, view)
		}
	case *messages.Output_Withdrawal:
		if c.consents[body.Withdrawal.GetElement()] == nil {
			return fmt.Errorf("%s loses a consent that it did not have", body.Withdrawal.GetElement())
		}
		delete(c.consents, body.Withdrawal.GetElement())
	case *messages.Output_Alarm:
		alarm := body.Alarm
		key := [2]string{alarm.GetElement(), alarm.GetKind()}
		if c.alarms[key] != alarm.GetCleared() || alarm.GetKind() == "internal-fault" {
			return fmt.Errorf("%v is out of turn", alarm)
		}
		if !alarm.GetCleared() && alarm.GetCause() == "" && alarm.GetKind() != "input-fault" {
			return fmt.Errorf("%v does not say what is wrong", alarm)
		}
		if c.alarms[key] = true; alarm.GetCleared() {
			delete(c.alarms, key)
		}
		c.seen[alarm.GetKind()]++
	}
	return nil
}
