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
		case n.expiry:
			n.typ = b.newType(n.goType)
			n.typ.expires = n.conds[0]
			b.compilePattern(n)
		case n.isPattern():
			n.typ = b.typeFor(n.goType)
			b.compilePattern(n)
			n.checkKeys()
			for group := n.owner; group != nil; group = group.owner {
				group.innerTypes = append(group.innerTypes, n.typ)
			}
		case n.op == opFilter:
			n.addTests(n.conds)
		}
		if n.op != opStart {
			n.words = n.describe().String()
		}
	})
	for n := r.start; n != nil; n = n.next {
		if n.op == opJoin || n.op == opExists {
			r.needs = append(r.needs, n.typ)
		}
		if n.op == opJoin {
			r.whens++
		}
		r.accumulates = r.accumulates || n.op == opAccumulate
	}
}

// noteReads works out which modifications concern a pattern: those of the properties that its own
// conditions read, and those that later conditions read through its variable.
func (b *RuleBase) noteReads(n *node) {
	subject := n
	if n.op == opFilter {
		subject = n.subject
	}
	n.reads |= wholeFact
	eachPart(n.conds, func(c *condition) {
		reads, err := b.register(c.reads)
		if err != nil {
			n.rule.refuse("%v", err)
		}
		if !c.declared {
			reads = everything
		}
		if c.readsFact || c.declared {
			subject.read(reads)
		}
		if c.readsOthers {
			for _, other := range c.others {
				other.read(reads)
			}
		}
	})
	// A list is for reading, so unless its pattern says what, any change of a member counts.
	if n.reducer.readsFact || n.reducer.lists && !n.subject.declares() {
		n.subject.read(everything)
	}
}

// read notes that a variable is read. To read a list is to read its members.
func (n *node) read(properties mask) {
	if n.reads |= properties; n.reducer.lists {
		n.subject.read(properties)
	}
}

func (n *node) declares() (declared bool) {
	eachPart(n.conds, func(c *condition) { declared = declared || c.declared })
	return declared
}

func (n *node) checkKeys() {
	for _, c := range n.conds {
		n.typ.checkKey(c.label, c.id, n.conds, c.key)
		if c.form == formEqual && c.others[0].typ != nil {
			c.others[0].typ.checkKey(c.label, c.otherID, c.others[0].conds, c.otherKey)
		}
	}
}

func (b *RuleBase) compilePattern(n *node) {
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
		if c.key.word != nil {
			keys = append(keys, c)
			n.left.words = append(n.left.words, c.leftWord)
		}
		if c.key.value != nil {
			n.left.values = append(n.left.values, c.leftValue)
		}
	}
	for _, c := range n.conds {
		if c.relation != nil && (!c.exact || len(keys) > exactWords) {
			rest = append(rest, c)
		}
	}
	n.addTests(rest)
	n.bounds = boundsOf(n.conds)
	n.memory = n.typ.memoryFor(n.conds, keys, n.bounds, !n.leads)
	n.memory.reads |= n.reads
	n.memory.stores = n.memory.stores || !n.leads || len(keys) > 0 || n.timed()
	n.memory.guards = n.memory.guards || n.op != opJoin
	n.memory.nameUser(n.rule.name)
}

func (c *condition) leftValue(left *tuple) any {
	if c.form == formHas {
		return c.value
	}
	return c.otherKey.value(left.factAt(c.others[0]))
}

// asTest turns a Has into a plain test.
func (c *condition) asTest() *condition {
	return &condition{label: c.label, form: c.form, id: c.id, value: c.value, test: func(fact any) bool { return c.relation(fact, nil) }}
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
