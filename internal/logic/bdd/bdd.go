// Package bdd wraps the rudd library so that it is safe to use: results are
// never collected, every operation is costed before it starts, and readers
// walk a flat copy of the nodes.
package bdd

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/dalzilio/rudd"
)

// The budget of one Manager.
const (
	MaxNodes = 500_000
	MaxSteps = 8_000_000 // pairs of nodes visited, over all operations
)

// ErrTooLarge is wrapped by every refusal that a limit causes.
var ErrTooLarge = errors.New("too large")

// Ref names a boolean function. Equal functions of one Manager have equal Refs.
type Ref int32

// The constant functions.
const (
	False Ref = 0
	True  Ref = 1
)

// Node tests the variable at Level. A constant's level is the number of variables.
type Node struct {
	Level     int32
	Low, High Ref
}

type entry struct {
	Node
	handle rudd.Node // nil until the node is copied
	weight int32     // its size as a tree, up to cheap+1
}

// cheap is the work below which an operation is not worth a dry run.
const cheap = 256

// Manager is one short-lived BDD, for one goroutine. Its first error sticks:
// from then on results mean nothing, so check Err before using any.
type Manager struct {
	library      *rudd.BDD
	entries      []entry // indexed by rudd's own ids
	nodes, steps int
	err          error
}

// New returns a Manager whose variables are 0 to variables-1, in that order.
func New(variables int) (*Manager, error) {
	library, err := rudd.New(max(variables, 1), rudd.Nodesize(1024), rudd.Cachesize(1024), rudd.Cacheratio(25))
	if err != nil {
		return nil, fmt.Errorf("starting a BDD: %w", err)
	}
	return &Manager{library: library, entries: []entry{
		{Node{int32(variables), False, False}, library.False(), 1},
		{Node{int32(variables), True, True}, library.True(), 1},
	}}, nil
}

// Err returns the first error.
func (m *Manager) Err() error { return m.err }

// Node returns the root of a function.
func (m *Manager) Node(r Ref) Node { return m.entries[r].Node }

// Spend counts work against the budget, and reports whether it may go on.
func (m *Manager) Spend(steps int) bool {
	if m.steps += steps; m.steps > MaxSteps && m.err == nil {
		m.err = fmt.Errorf("%w: the BDD takes more than the limit of %d steps; another order of the attributes may need fewer", ErrTooLarge, MaxSteps)
	}
	return m.err == nil
}

// Steps returns the work done so far.
func (m *Manager) Steps() int { return m.steps }

// Literal is true where the variable has the value.
func (m *Manager) Literal(level int, value bool) Ref {
	if value {
		return m.adopt(m.library.Ithvar(level))
	}
	return m.adopt(m.library.NIthvar(level))
}

// And is conjunction.
func (m *Manager) And(a, b Ref) Ref { return m.apply(a, b, rudd.OPand, False) }

// Or is disjunction.
func (m *Manager) Or(a, b Ref) Ref { return m.apply(a, b, rudd.OPor, True) }

// Iff is equivalence.
func (m *Manager) Iff(a, b Ref) Ref { return m.apply(a, b, rudd.OPbiimp, noRef) }

// Not is negation.
func (m *Manager) Not(a Ref) Ref { return m.Iff(a, False) }

const noRef Ref = -1

// apply runs one operation; absorbing is the constant, if any, that settles it alone.
func (m *Manager) apply(a, b Ref, op rudd.Operator, absorbing Ref) Ref {
	if m.err != nil || !m.affords(a, b, absorbing) {
		return False
	}
	return m.adopt(m.library.Apply(m.entries[a].handle, m.entries[b].handle, op))
}

// affords counts the pairs of nodes that an operation will visit. The library
// cannot be interrupted and ignores its own node limit, so this must come first.
func (m *Manager) affords(a, b, absorbing Ref) bool {
	if bound := int(m.entries[a].weight * m.entries[b].weight); bound <= cheap {
		return m.Spend(1 + bound/8)
	}
	seen := map[[2]Ref]struct{}{}
	var visit func(a, b Ref)
	visit = func(a, b Ref) {
		neutral := True // the constant that leaves the other operand as it is
		if absorbing == True {
			neutral = False
		}
		if a == b || a == absorbing || b == absorbing || a == neutral || b == neutral || len(seen) > MaxNodes {
			return
		}
		if _, again := seen[[2]Ref{a, b}]; again {
			return
		}
		seen[[2]Ref{a, b}] = struct{}{}
		level := min(m.entries[a].Level, m.entries[b].Level)
		aLow, aHigh := m.Cofactors(a, level)
		bLow, bHigh := m.Cofactors(b, level)
		visit(aLow, bLow)
		visit(aHigh, bHigh)
	}
	visit(a, b)
	if len(seen) > MaxNodes {
		m.refuseNodes()
	}
	return m.Spend(1 + len(seen))
}

// Cofactors returns r with the variable at level false and true. No variable
// of r may come before that one.
func (m *Manager) Cofactors(r Ref, level int32) (low, high Ref) {
	if node := m.entries[r].Node; node.Level == level {
		return node.Low, node.High
	}
	return r, r
}

// adopt copies the nodes of a result that are new. It also removes the
// library's finalizer, which races with the library and can free a live node.
func (m *Manager) adopt(handle rudd.Node) Ref {
	if handle == nil {
		if m.err == nil {
			m.err = fmt.Errorf("BDD library: %s", m.library.Error())
		}
		return False
	}
	r := Ref(*handle)
	if r <= True {
		return r
	}
	runtime.SetFinalizer((*int)(handle), nil)
	if missing := int(r) + 1 - len(m.entries); missing > 0 {
		m.entries = append(m.entries, make([]entry, missing)...)
	}
	if m.err != nil {
		return False
	}
	if m.entries[r].handle != nil {
		return r
	}
	if m.nodes++; m.nodes > MaxNodes {
		m.refuseNodes()
	}
	low, high := m.adopt(m.library.Low(handle)), m.adopt(m.library.High(handle))
	weight := min(1+m.entries[low].weight+m.entries[high].weight, cheap+1)
	m.entries[r] = entry{Node{int32(m.library.Label(handle)), low, high}, handle, weight}
	return r
}

func (m *Manager) refuseNodes() {
	if m.err == nil {
		m.err = fmt.Errorf("%w: the BDD needs more than the limit of %d nodes; another order of the attributes may need fewer", ErrTooLarge, MaxNodes)
	}
}
