package engine

import "slices"

// The alpha network is a tree of tests for each pattern type. Patterns that begin with the same tests
// share a path, and those that also have the same keys share the memory at its end.
type alphaNode struct {
	cond     *condition // nil at the root
	children []*alphaNode
	memories []*memory
	user     string // the first rule or query that uses it, to blame for a panic
	end      int    // the id after that of the last memory at or under this node
}

// A memory describes the facts that pass a path of tests, filed by a key. A session holds them in an index.
type memory struct {
	id     int
	typ    *factType
	path   []*alphaNode
	keys   []*condition
	words  []func(fact any) uint64
	user   string
	reads  mask // what its patterns read, together
	sorted bool // facts are kept newest first; the first pattern of a rule leaves that to the agenda
	stores bool // it keeps entries; one that only feeds rules their first fact, at every change, need not
	guards bool // a Not or an Exists reads it
	pinned bool // it is never unlinked: it sets timers or answers a query
}

// memoryFor finds or adds the memory for a pattern.
func (t *factType) memoryFor(conds, keys []*condition, sorted bool) *memory {
	wanted := &memory{typ: t, keys: keys, sorted: sorted}
	at := t.alpha
	descend := func(c *condition) {
		at = at.child(c)
		wanted.path = append(wanted.path, at)
	}
	for _, c := range conds {
		if c.test != nil {
			descend(c)
		}
	}
	// The clock comes last, so that only a fact that passes the tests sets a timer.
	for _, c := range conds {
		if c.deadline != nil {
			descend(c)
			wanted.pinned, wanted.reads = true, clockTime
		}
	}

	for _, m := range at.memories {
		if m.sorted == sorted && slices.EqualFunc(m.keys, keys, func(a, b *condition) bool { return a.id == b.id }) {
			return m
		}
	}
	for _, c := range keys {
		wanted.words = append(wanted.words, c.word)
	}
	at.memories = append(at.memories, wanted)
	return wanted
}

func (a *alphaNode) child(c *condition) *alphaNode {
	for _, child := range a.children {
		if child.cond.id == c.id && child.cond.until == c.until {
			return child
		}
	}
	child := &alphaNode{cond: c}
	a.children = append(a.children, child)
	return child
}

func (m *memory) nameUser(name string) {
	if m.user == "" {
		m.user = name
	}
	for _, a := range m.path {
		if a.user == "" {
			a.user = name
		}
	}
}

// numberMemories numbers the memories in the order in which a fact meets them.
func (b *RuleBase) numberMemories(a *alphaNode) {
	for _, m := range a.memories {
		m.id = len(b.memories)
		b.memories = append(b.memories, m)
	}
	for _, child := range a.children {
		b.numberMemories(child)
	}
	a.end = len(b.memories)
}
