package engine_test

import "slices"

// survivors finds the facts that stay for another round. First go those with no support, then those that
// rest on a circle, and last those that would stand but for a member of an accumulation.
func (n *naive) survivors() map[item]bool {
	supported := n.grounded(func(*naiveMatch, int, map[item]bool) bool { return true })
	if len(supported) < len(n.facts) {
		return supported
	}
	lenient := n.grounded(func(m *naiveMatch, _ int, known map[item]bool) bool { return m.stands(known) })
	if len(lenient) < len(n.facts) {
		return lenient
	}
	return n.grounded(func(m *naiveMatch, horizon int, known map[item]bool) bool {
		return m.stands(known) && !slices.ContainsFunc(m.members, func(f item) bool { return n.stamps[f] <= horizon && !known[f] })
	})
}

// grounded finds the facts that are stated, or have a support that stands on such facts.
func (n *naive) grounded(stands func(m *naiveMatch, horizon int, known map[item]bool) bool) map[item]bool {
	known := map[item]bool{}
	for _, fact := range n.facts {
		if !n.logical[fact] {
			known[fact] = true
		}
	}
	for before := -1; before < len(known); {
		before = len(known)
		for _, m := range n.matches {
			for fact, horizon := range m.supports {
				if !known[fact] && slices.Contains(n.facts, fact) && stands(m, horizon, known) {
					known[fact] = true
				}
			}
		}
	}
	return known
}

func (b binding) stands(known map[item]bool) bool {
	for _, choice := range b.choices {
		if !slices.ContainsFunc(choice, func(inner binding) bool { return inner.stands(known) }) {
			return false
		}
	}
	return !slices.ContainsFunc(b.facts, func(f item) bool { return !known[f] })
}
