package engine

import "slices"

// Many rules often join the same type in the same way, and differ only in what they ask of the fact
// itself: each has its own promotion, say. A fan does that join once, over the facts that any of them
// wants, and then sends each match down the branches that want its fact. A rule with no match costs nothing.

// narrowestFan is the number of different patterns from which a fan pays.
var narrowestFan = 6

// joinIdentity is equal for patterns that a fan can serve together.
func (c cursor) joinIdentity() any {
	if n := c.node; n != nil && n.op == opJoin && !n.leads && !n.timed() {
		return n.identityWith(n.joins())
	}
	return c.identity()
}

// joins returns the conditions of a pattern that use a variable.
func (n *node) joins() []*condition {
	return slices.DeleteFunc(slices.Clone(n.conds), func(c *condition) bool { return len(c.others) == 0 })
}

// A selector finds the branches of a fan that want a fact.
type selector struct {
	tables []branchTable
	others []*node // must each be asked
}

// A branchTable has the branches that ask for some value of one key.
type branchTable struct {
	id       any
	word     func(fact any) uint64
	branches map[uint64][]*node
}

// fan turns a copy of one of the patterns into the join for all of them.
func (b *RuleBase) fan(stated *node, parts [][]cursor) *node {
	users := map[any]int{} // how many of the patterns have a condition
	rest := make([][]cursor, len(parts))
	for i, part := range parts {
		rest[i] = advance(part)
		for _, alike := range partition(part[0].node.conds, (*condition).identity) {
			users[alike[0].identity()]++
		}
	}
	common := commonTests(parts)
	join := &node{
		op: opJoin, rule: stated.rule, goType: stated.goType, typ: stated.typ, reads: stated.reads,
		depth: stated.depth, rank: stated.rank, settleRank: stated.settleRank,
	}
	join.next = b.fork(rest, join)
	choice := &selector{}
	for i, branch := range join.next.branches {
		choice.add(branch, parts[i][0].node.conds, len(common), func(c *condition) int { return users[c.identity()] })
	}
	join.next.selector = choice
	wanted := &condition{form: formTest, id: funcID{alias: choice}, test: choice.wants}
	join.conds = slices.Concat(common, []*condition{wanted}, stated.joins())
	b.compilePattern(join)
	return join
}

func testsOf(conds []*condition) []*condition {
	return slices.DeleteFunc(slices.Clone(conds), func(c *condition) bool { return c.test == nil })
}

// commonTests returns the tests with which all the patterns begin.
func commonTests(parts [][]cursor) []*condition {
	common := testsOf(parts[0][0].node.conds)
	for _, part := range parts {
		tests, same := testsOf(part[0].node.conds), 0
		for same < min(len(common), len(tests)) && common[same].identity() == tests[same].identity() {
			same++
		}
		common = common[:same]
	}
	return common
}

// add files a branch under its rarest Has, unless a test of its own must run before that key is read.
func (s *selector) add(branch *node, conds []*condition, commonTests int, users func(*condition) int) {
	for _, c := range testsOf(conds)[commonTests:] {
		branch.factTests = append(branch.factTests, c.test)
	}
	guarded := len(branch.factTests) > 0
	var rarest *condition
	for _, c := range conds {
		if c.form == formHas {
			branch.factTests = append(branch.factTests, c.asTest().test)
			if rarest == nil || users(c) < users(rarest) {
				rarest = c
			}
		}
	}
	if guarded || rarest == nil {
		s.others = append(s.others, branch)
		return
	}
	at := slices.IndexFunc(s.tables, func(t branchTable) bool { return t.id == rarest.keyIdentity() })
	if at < 0 {
		at, s.tables = len(s.tables), append(s.tables, branchTable{rarest.keyIdentity(), rarest.key.word, map[uint64][]*node{}})
	}
	word := rarest.leftWord(nil)
	s.tables[at].branches[word] = append(s.tables[at].branches[word], branch)
}

// each visits the branches that want a fact, for as long as visit says to go on.
func (s *selector) each(fact any, visit func(branch *node) bool) bool {
	among := func(branches []*node) bool {
		for _, branch := range branches {
			if branch.accepts(fact) && !visit(branch) {
				return false
			}
		}
		return true
	}
	for i := range s.tables {
		if table := &s.tables[i]; !among(table.branches[table.word(fact)]) {
			return false
		}
	}
	return among(s.others)
}

func (s *selector) wants(fact any) bool {
	return !s.each(fact, func(*node) bool { return false })
}
