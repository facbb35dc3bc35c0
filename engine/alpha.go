package engine

// The alpha network is a tree of tests for each pattern type. Patterns that begin with the same tests
// share a path, and those that also have the same keys share the memory at its end.
type alphaNode struct {
	cond         *condition // nil at the root
	childrenByID map[any]*alphaNode
	children     []*alphaNode
	memories     []*memory
	user         string // the first rule or query that uses it, to blame for a panic
	end          int    // the id after that of the last memory at or under this node
}

// A memory describes the facts that pass a path of tests, filed by a key. A session holds them in an index.
type memory struct {
	id     int
	typ    *factType
	path   []*alphaNode
	keyID  any
	key    keyFuncs[any]
	bounds bounds
	user   string
	reads  mask // what its patterns read, together
	sorted bool // facts are kept newest first; the first pattern of a rule leaves that to the agenda
	stores bool // it keeps entries; one that only feeds rules their first fact, at every change, need not
	guards bool // a Not or an Exists reads it
	pinned bool // it is never unlinked: it sets timers or answers a query
}

// memoryFor finds or adds the memory for a pattern.
func (t *factType) memoryFor(conds, keys []*condition, bounds bounds, sorted bool) *memory {
	wanted := &memory{typ: t, keyID: pair{identityOf(keys, (*condition).keyIdentity), bounds.keyIdentity()}, bounds: bounds, sorted: sorted}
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
		if c.timed != nil {
			descend(c)
			wanted.pinned, wanted.reads = true, clockTime
		}
	}

	for _, m := range at.memories {
		if m.sorted == sorted && m.keyID == wanted.keyID {
			return m
		}
	}
	for _, c := range keys {
		wanted.key.words = append(wanted.key.words, c.key.word)
		if c.key.value != nil {
			wanted.key.values = append(wanted.key.values, c.key.value)
		}
	}
	at.memories = append(at.memories, wanted)
	return wanted
}

func (a *alphaNode) child(c *condition) *alphaNode {
	id := c.identity()
	if child := a.childrenByID[id]; child != nil {
		return child
	}
	if a.childrenByID == nil {
		a.childrenByID = map[any]*alphaNode{}
	}
	child := &alphaNode{cond: c}
	a.children, a.childrenByID[id] = append(a.children, child), child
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
