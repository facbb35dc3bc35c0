package engine

import (
	"reflect"
	"slices"
)

type op uint8

const (
	opStart op = iota // begins a rule or a group, and matches once
	opJoin
	opNot
	opExists
	opNotGroup
	opExistsGroup
	opAccumulate
	opFilter
	opFork   // ends what rules share; it has no tuples
	opBranch // leads on from a fork, for some of the rules
)

// A node is one condition of a rule: a step in a chain that tuples move along. A group node owns an
// inner chain, or one for each alternative. Nodes are shared by all sessions, and never change after Compile.
type node struct {
	op     op
	rule   *rule
	prev   *node // where the parents of its tuples come from; this leads out of a group
	next   *node
	owner  *node   // the group node whose chain this is in
	chains []*node // the start of each

	// As the rule stated it.
	label   string
	goType  reflect.Type
	conds   []*condition
	subject *node // the variable that a filter tests or a reducer takes
	reducer reducer
	forAll  bool
	or      bool
	expiry  bool // it is the pattern of an Expiry
	mustOp  op   // how a pattern that is the whole claim of a ForAll was stated; it is a Not now

	// As compiled.
	words      string // the condition as explanations print it
	typ        *factType
	memory     *memory          // where a pattern finds its facts,
	left       keyFuncs[*tuple] // under this key
	bounds     bounds           // and within these;
	target     func(*tuple) any // or else the one fact that it can match
	typeID     int
	factTests  []func(fact any) bool // of that one fact, or of the fact that a branch of a fan wants
	tests      []func(fact any, left *tuple) bool
	reads      mask
	leads      bool        // it is the rule's first pattern, whose fact gives a match its recency
	rank       int32       // on the agenda, of its tuples while they wait to be evaluated
	settleRank int32       // on the agenda, of a tuple for which this node must decide again
	depth      int32       // grows along a chain and into groups, in steps that leave room for two branches
	innerTypes []*factType // of the patterns in a group
	runsAs     *node       // the node that it shares with other rules, if it does

	// Where rules part.
	branches []*node   // of a fork, in firing order
	selector *selector // of the fork of a fan
	place    int       // of a branch, in its fork
	way      []*node   // the branches from the root to a branch, itself included
	gate     int       // numbers the roots and the branches
}

func (n *node) isPattern() bool { return n.op == opJoin || n.op == opNot || n.op == opExists }

func (n *node) timed() bool {
	return slices.ContainsFunc(n.conds, (*condition).isTimed)
}

// passes runs the tests that neither the alpha network nor the index has settled.
func (n *node) passes(fact any, left *tuple) bool {
	for _, test := range n.tests {
		if !test(fact, left) {
			return false
		}
	}
	return true
}

// accepts runs the tests of the fact alone that no alpha memory has.
func (n *node) accepts(fact any) bool {
	for _, test := range n.factTests {
		if !test(fact) {
			return false
		}
	}
	return true
}

// sees reports whether the conditions after n may use the variable of other.
func (n *node) sees(other *node) bool {
	for ; n != nil; n = n.prev {
		if n == other {
			return true
		}
	}
	return false
}

// last returns the end of the chain.
func (n *node) last() *node {
	for n.next != nil {
		n = n.next
	}
	return n
}

// walk visits the rest of the chain and the chains inside it, in the order of their declaration.
func (n *node) walk(visit func(*node)) {
	for ; n != nil; n = n.next {
		visit(n)
		for _, start := range n.chains {
			start.walk(visit)
		}
	}
}

// A factType is a type that some pattern asks for.
type factType struct {
	id        int
	goType    reflect.Type
	alpha     *alphaNode
	expires   *condition // set for the type that an Expiry has to itself
	keyChecks []keyCheck
}
