package primary

import (
	"maps"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// pending is a command that waits for its confirmation.
type pending struct {
	verb  messages.Verb
	until time.Duration
}

// obey carries out a command. Questions get no answer from the primary.
func (x *Interlocking) obey(command *messages.Command) (accepted, answers bool) {
	verb := command.GetVerb()
	if verb.TakesRoute() && command.GetElement() == "" { // a confirm that names an element is for Tappet's reset
		row := x.rowOf(command)
		return row != nil && x.obeyForRoute(verb, row), verb != messages.Verb_VERB_CHECK
	}
	node := x.nodes[command.GetElement()]
	switch verb {
	case messages.Verb_VERB_THROW:
		return node != nil && x.throw(node, node.ParsePosition(command.GetPosition())), true
	case messages.Verb_VERB_LOCK, messages.Verb_VERB_UNLOCK:
		if accepted = node != nil && hasSingleLock(node); accepted {
			x.plant[node].locked = verb == messages.Verb_VERB_LOCK
		}
	case messages.Verb_VERB_BLOCK, messages.Verb_VERB_UNBLOCK:
		if accepted = node != nil && canBeBlocked(node); accepted {
			x.plant[node].blocked = verb == messages.Verb_VERB_BLOCK
		}
	default:
		return false, false
	}
	if accepted {
		x.touched = append(x.touched, node)
	}
	return accepted, true
}

func (x *Interlocking) rowOf(command *messages.Command) *Row {
	if command.GetRoute() != "" {
		return x.rows[command.GetRoute()]
	}
	for _, row := range x.Table {
		if row.Start.Name == command.GetStart() && row.Goal.Name == command.GetGoal() {
			return row
		}
	}
	return nil
}

func (x *Interlocking) obeyForRoute(verb messages.Verb, row *Row) bool {
	r := x.find(row)
	switch verb {
	case messages.Verb_VERB_ROUTE:
		admitted, _ := x.Admits(row)
		if admitted = admitted || row == x.Defects.Grants; admitted {
			x.reserve(row)
		}
		return admitted
	case messages.Verb_VERB_CANCEL:
		return r != nil && x.cancel(r)
	case messages.Verb_VERB_RELEASE:
		if r == nil || r.reached == 0 {
			return false
		}
		r.dropped = true
	case messages.Verb_VERB_SUBSIDIARY:
		if x.heldAgainst(row) {
			return false
		}
	case messages.Verb_VERB_CONFIRM:
		return x.confirm(row, r)
	default:
		return false
	}
	x.pending[row] = pending{verb, x.now + x.times.Confirm}
	return true
}

func (x *Interlocking) heldAgainst(row *Row) bool {
	return slices.ContainsFunc(row.Claims, func(claim Claim) bool {
		return claim.Use == Running && slices.ContainsFunc(x.plant[claim.Node].holds, func(other *hold) bool {
			return other.by.Row != row && !x.agree(row, claim, other)
		})
	})
}

// abortPending ends the subsidiary signal commands over something that has changed.
func (x *Interlocking) abortPending(changed *facts.Node) {
	maps.DeleteFunc(x.pending, func(row *Row, waiting pending) bool {
		return waiting.verb == messages.Verb_VERB_SUBSIDIARY &&
			slices.ContainsFunc(row.Claims, func(claim Claim) bool { return claim.Use == Running && claim.Node == changed })
	})
}

// confirm lights no subsidiary signal: the simulated drivers wait for a proper aspect.
func (x *Interlocking) confirm(row *Row, r *route) bool {
	waiting, found := x.pending[row]
	delete(x.pending, row)
	if !found || waiting.until <= x.now {
		return false
	}
	if waiting.verb == messages.Verb_VERB_RELEASE && r != nil {
		x.remove(r)
	}
	return true
}

func (x *Interlocking) cancel(r *route) bool {
	r.dropped = true
	if r.state == Arrived || r.state == Cancelling || r.state == Entered && (r.reached > 1 || !x.Free(r.Sections[0])) {
		return false
	}
	r.state, r.reached, r.timer = Cancelling, 0, x.now+x.times.Approach
	if !r.seenClear || !x.approached(r) {
		x.remove(r)
	}
	return true
}

// Throwable tells whether a throw would be accepted.
func (x *Interlocking) Throwable(point *facts.Node, to facts.Position) bool {
	if !point.Kind.Moves() || !to.IsEnd() || !x.Movable(point, to) {
		return false
	}
	heldOtherwise := func(s facts.Setting) bool {
		return s.Node != nil && slices.ContainsFunc(x.plant[s.Node].holds, func(h *hold) bool { return x.lie(h) != s.Position })
	}
	setting := facts.Setting{Node: point, Position: to}
	return !heldOtherwise(setting) && !heldOtherwise(setting.Partner())
}

func (x *Interlocking) throw(point *facts.Node, to facts.Position) bool {
	if !x.Throwable(point, to) {
		return false
	}
	x.drive(point, to)
	if partner := (facts.Setting{Node: point, Position: to}).Partner(); partner.Node != nil {
		x.drive(partner.Node, partner.Position)
	}
	return true
}
