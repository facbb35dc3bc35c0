package advice

import (
	"fmt"
	"strings"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

const maxAssumptions = 1000

// assumption is a proposed state of a point or signal. It counts in one collision check, and nowhere else.
type assumption struct {
	facts.Ticket
	Node  *facts.Node
	State facts.State
}

// collision is trains that endanger each other, and the sections that two of them can reach.
type collision struct {
	facts.Ticket
	Report *messages.Collision
}

var collisionRules = []Definition{
	RuleIn(Walking, "reachAsProposed", "In a collision check, a proposed position or aspect counts in place of the reported one.", func(r *Rule) {
		r.Salience(supposing)
		proposed := When[*assumption](r)
		at := When(r,
			Equal("is at that element", func(at *reachable) *facts.Node { return at.Node }, proposed, func(a *assumption) *facts.Node { return a.Node }),
			Relate("sees another state", proposed, func(at *reachable, a *assumption) bool { return at.State != a.State }))
		r.Then(func(f *Firing) { at.Modify(f).State = proposed.Get(f).State })
	}),

	RuleIn(Checking, "findCollisions", "Two trains may collide in any section that both can reach.", func(r *Rule) {
		search := When[*spreading](r)
		reached := Collect[*reachable](r)
		r.Then(func(f *Firing) {
			for _, report := range collisionsAmong(reached.Get(f)) {
				f.Insert(&collision{search.Get(f).Ticket, report})
			}
			search.Retract(f) // first, so that the engine need not keep the collection up as its members go
			for _, at := range reached.Get(f) {
				f.Retract(at)
			}
			f.Insert(&surveyed{search.Get(f).Ticket})
		})
	}),

	RuleIn(Deciding, "answerUnsafe", "A situation in which trains may collide is unsafe.", func(r *Rule) {
		command := When(r, Asks(messages.Verb_VERB_COLLISIONS))
		Exists(r, Of[*collision](command))
		found := Collect(r, Of[*collision](command))
		r.Then(func(f *Firing) {
			reply := answerAtOnce(command.Modify(f), messages.Verdict_VERDICT_UNSAFE)
			for _, c := range found.Get(f) {
				reply.Collisions = append(reply.Collisions, c.Report)
			}
			Send(f, ReplyOutput(reply))
		})
	}),

	RuleIn(Deciding, "answerSafe", "A situation is safe if every train's reach has been followed to its end, and no two meet.", func(r *Rule) {
		command := When(r, Asks(messages.Verb_VERB_COLLISIONS))
		Exists(r, Of[*surveyed](command))
		Not(r, Of[*collision](command))
		r.Then(func(f *Firing) { command.Modify(f).Verdict = messages.Verdict_VERDICT_SAFE })
	}),
}

// surveyed says that a collision check has run to its end.
type surveyed struct{ facts.Ticket }

// answerAtOnce is for a rule that sends a reply with more in it than findings.
func answerAtOnce(q *Request, verdict messages.Verdict) *messages.Reply {
	q.Verdict, q.Answered = verdict, true
	return q.Reply(nil)
}

func decodeAssumptions(d *Desk, q *Request, given []*messages.Assumption, insert func(fact any)) *misfit {
	if len(given) > maxAssumptions {
		return &misfit{Subject: "proposal", Kind: kindTooMany, State: fmt.Sprintf("the limit is %d elements", maxAssumptions)}
	}
	var assumed []*assumption
	states := map[*facts.Node]facts.State{}
	for _, a := range given {
		element := d.ByName[a.GetElement()]
		if element == nil {
			return unknownName(d.Plant, a.GetElement())
		}
		node := element.Node()
		state, ok := proposedState(element, a.GetState())
		if !ok {
			return &misfit{Subject: node.Name, Kind: kindUnusable, State: proposable(node)}
		}
		if before, twice := states[node]; twice && before != state {
			return &misfit{Subject: node.Name, Kind: kindUnusable, State: "it is proposed in two states"}
		}
		states[node], assumed = state, append(assumed, &assumption{q.Ticket, node, state})
	}
	for _, a := range assumed {
		insert(a)
		// A coupled point goes with its partner, unless the proposal says otherwise.
		partner := facts.Setting{Node: a.Node, Position: a.State.Position}.Partner()
		if _, proposed := states[partner.Node]; partner.Node != nil && !proposed {
			insert(&assumption{q.Ticket, partner.Node, facts.State{Position: partner.Position}})
		}
	}
	return nil
}

var (
	proposedAspects = map[string]facts.Aspect{
		"stop": facts.Stop, "proceed": facts.Proceed, "cleared": facts.Proceed, "shunt": facts.Shunt,
		"subsidiary": facts.Subsidiary, "dark": facts.Dark, "undefined": facts.AspectUndefined,
	}
	proposedPositions = map[string]facts.Position{"moving": facts.InMotion, "trailed": facts.Trailed, "undefined": facts.PositionUndefined}
)

func proposedState(element facts.Element, word string) (state facts.State, ok bool) {
	switch node := element.Node(); {
	case node.Kind.IsSignal():
		state.Aspect, ok = proposedAspects[strings.ToLower(word)]
	case !node.Kind.Moves():
	case node.ParsePosition(word).IsEnd():
		state.Position, ok = node.ParsePosition(word), true
	case strings.EqualFold(word, "thrown"):
		state.Position, ok = element.State().Position.Opposite(), true
	default:
		state.Position, ok = proposedPositions[strings.ToLower(word)]
	}
	return state, ok
}

func proposable(node *facts.Node) string {
	switch {
	case node.Kind.IsSignal():
		return "a signal can be stop, proceed, cleared, shunt, subsidiary, dark or undefined"
	case node.Kind.Moves():
		return fmt.Sprintf("it can be %s, %s, thrown, moving, trailed or undefined", node.PositionWord(facts.Left), node.PositionWord(facts.Right))
	}
	return "only a point or a signal can be proposed"
}
