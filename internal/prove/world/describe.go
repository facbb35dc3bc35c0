package world

import "fmt"

// Describe puts a move into words. It is empty for a move that is not worth a word.
func (r *Railway) Describe(before *State, move Move) string {
	t, name := &before.trains[move.train], before.nameOf(move.train)
	switch move.kind {
	case begin:
		if move.stretch != nil {
			return "a wagon stands in " + move.stretch.name
		}
		return ""
	case appear:
		return fmt.Sprintf("%s comes up to %s, on %s", name, move.route.Start.Name, move.stretch.name)
	case advance:
		return name + r.describePassing(before, t) + " runs into " + move.stretch.name
	case moveUp:
		return name + " clears " + t.rear().name
	case leave:
		return name + " leaves the station"
	case turn:
		return name + " turns back, towards " + move.route.Start.Name
	case startPoint:
		return move.point.node.Name + " starts to move"
	case arrive:
		return move.point.node.Name + " arrives"
	case loseDetection:
		return move.point.node.Name + " loses detection"
	case regainDetection:
		return move.point.node.Name + " is detected again"
	case lapseGuard:
		return move.guard.node.Name + " " + move.guard.danger
	case restoreGuard:
		return move.guard.node.Name + " is in order again"
	case failSection:
		if before.hasTrainIn(move.section) {
			return move.section.node.Name + " loses its shunt, and shows free"
		}
		return move.section.node.Name + " fails, and shows occupied"
	case mendSection:
		return before.fault.section.node.Name + " works again"
	case runOut:
		if move.timer < firstSubsidiaryTimer {
			return before.nameOf(move.timer/brakesPerTrain) + " has come to a stand"
		}
		return "the subsidiary signal goes out"
	}
	return "the operator gives: " + move.line.Text
}

func (r *Railway) describePassing(s *State, t *train) (text string) {
	passed := 0
	r.lookAhead(s, t, func(at *signal, _ float64) aspect {
		if passed++; s.shows(at) == stop {
			text += " cannot stop at " + at.node.Name + " and"
		} else {
			text += " passes " + at.node.Name + " and"
		}
		return t.relies.at(passed - 1)
	}, func(*stretch) bool { return false })
	return text
}
