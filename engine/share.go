package engine

import (
	"cmp"
	"slices"
)

// Rules that begin alike run as one tree. Its trunk is a copy of the nodes that they have in common, and
// ends in a fork. Each branch of the fork leads to a further trunk, or to the rest of one rule's own chain.
//
// A shared node belongs to the first of its rules in firing order, so its work is done when that rule
// would have done it.

// A cursor is a rule, at the first of its nodes that has no place in the network yet.
type cursor struct {
	rule *rule
	node *node // nil at its end
}

func (c cursor) identity() any {
	if c.node == nil {
		return c.rule
	}
	return c.node.identity()
}

func advance(cursors []cursor) []cursor {
	next := make([]cursor, len(cursors))
	for i, c := range cursors {
		next[i] = cursor{c.rule, c.node.next}
	}
	return next
}

func inFiringOrder(a, b *rule) int {
	return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.id, b.id))
}

// narrowestFirstFork is the number of branches from which a first pattern alone is worth sharing. The alpha
// network has done its work already, so all that a fork saves is the candidates that never get their turn.
const narrowestFirstFork = 3

// plantTrees makes the network out of the rules' chains.
func (b *RuleBase) plantTrees() {
	var cursors []cursor
	for _, r := range slices.SortedFunc(slices.Values(b.rules), inFiringOrder) {
		cursors = append(cursors, cursor{r, r.start.next})
	}
	for _, alike := range partition(cursors, cursor.identity) {
		trees := [][]cursor{alike}
		if first := alike[0].node; first != nil && first.leads {
			if parts := divide(advance(alike)); len(parts) < narrowestFirstFork {
				trees = parts
				for _, tree := range trees {
					for i, c := range tree {
						tree[i].node = c.rule.start.next
					}
				}
			}
		}
		for _, tree := range trees {
			root := *tree[0].rule.start
			b.addGate(&root, tree)
			root.next = b.weave(tree, &root)
		}
	}
}

// addGate notes a root or a branch, which is open while one of the rules behind it is linked.
func (b *RuleBase) addGate(n *node, behind []cursor) {
	n.gate = b.gates
	b.gates++
	for _, c := range behind {
		c.rule.path = append(c.rule.path, n)
	}
	n.way = behind[0].rule.path[1:]
}

// divide groups the rules that can share their next node.
func divide(cursors []cursor) [][]cursor {
	var parts [][]cursor
	for _, similar := range partition(cursors, cursor.joinIdentity) {
		if alike := partition(similar, cursor.identity); len(alike) < narrowestFan {
			parts = append(parts, alike...)
		} else {
			parts = append(parts, similar)
		}
	}
	slices.SortFunc(parts, func(a, b []cursor) int { return inFiringOrder(a[0].rule, b[0].rule) })
	return parts
}

// weave returns the node that follows prev for rules that have all before it in common.
func (b *RuleBase) weave(cursors []cursor, prev *node) *node {
	if len(cursors) == 1 {
		return cursors[0].node
	}
	if parts := divide(cursors); len(parts) > 1 {
		return b.fork(parts, prev)
	}
	shared := *cursors[0].node
	if alike := partition(cursors, cursor.identity); len(alike) > 1 {
		return b.fan(&shared, alike)
	}
	for _, c := range cursors {
		c.node.runsAs = &shared
	}
	shared.next = b.weave(advance(cursors), &shared)
	return &shared
}

func (b *RuleBase) fork(parts [][]cursor, prev *node) *node {
	fork := &node{op: opFork, rule: prev.rule}
	for i, part := range parts {
		r := part[0].rule
		branch := &node{op: opBranch, rule: r, rank: r.rank, depth: prev.depth + 1, place: i}
		b.addGate(branch, part)
		branch.next = b.weave(part, branch)
		fork.branches = append(fork.branches, branch)
	}
	return fork
}
