package engine

import "slices"

// compile decides where each condition of a rule is evaluated: in the alpha network, by an index, or
// at the join.
func (b *RuleBase) compile(r *rule) {
	if first := r.start.next; first != nil && first.op == opJoin {
		first.leads = true
	}
	r.start.walk(b.noteReads)
	r.start.walk(func(n *node) {
		switch {
		case n.isPattern():
			b.compilePattern(n)
		case n.op == opFilter:
			n.addTests(n.conds)
		}
		if n.op != opStart {
			n.words = n.describe().String()
		}
		if n.owner == nil && (n.op == opJoin || n.op == opExists) {
			r.needs = append(r.needs, n.typ)
		}
	})
}

// noteReads works out which modifications concern a pattern: those of the properties that its own
// conditions read, and those that later conditions read through its variable.
func (b *RuleBase) noteReads(n *node) {
	subject := n
	if n.op == opFilter {
		subject = n.subject
	}
	if !slices.ContainsFunc(n.conds, func(c *condition) bool { return c.declared }) {
		n.reads = everything
	}
	for _, c := range n.conds {
		reads, err := b.register(c.reads)
		if err != nil {
			n.rule.refuse("%v", err)
		}
		if !c.declared {
			reads = everything
		}
		subject.reads |= wholeFact
		if c.readsFact || c.declared {
			subject.reads |= reads
		}
		if c.readsOthers {
			for _, other := range c.others {
				other.reads |= reads
			}
		}
	}
	if n.reducer.readsFact {
		n.subject.reads = everything
	}
}

func (b *RuleBase) compilePattern(n *node) {
	n.typ = b.typeFor(n.goType)
	pointer := slices.IndexFunc(n.conds, func(c *condition) bool { return c.target != nil })
	if pointer >= 0 && !n.timed() {
		n.target = n.conds[pointer].target
		n.typeID = n.typ.id
		for i, c := range n.conds {
			switch {
			case c.test != nil:
				n.factTests = append(n.factTests, c.test)
			case c.relation != nil && i != pointer:
				n.tests = append(n.tests, c.relation)
			}
		}
		return
	}

	var keys, rest []*condition
	for _, c := range n.conds {
		if c.word != nil {
			keys = append(keys, c)
			n.leftWords = append(n.leftWords, c.leftWord)
		}
	}
	for _, c := range n.conds {
		if c.relation != nil && (!c.exact || len(keys) > exactWords) {
			rest = append(rest, c)
		}
	}
	n.addTests(rest)
	n.memory = n.typ.memoryFor(n.conds, keys, !n.leads)
	n.memory.reads |= n.reads
	n.memory.stores = n.memory.stores || !n.leads || len(keys) > 0 || n.timed() || n.reads != everything
	n.memory.guards = n.memory.guards || n.op != opJoin
	n.memory.nameUser(n.rule.name)
}

func (n *node) addTests(conds []*condition) {
	for _, c := range conds {
		switch test := c.test; {
		case test != nil:
			n.tests = append(n.tests, func(fact any, _ *tuple) bool { return test(fact) })
		case c.relation != nil:
			n.tests = append(n.tests, c.relation)
		}
	}
}
