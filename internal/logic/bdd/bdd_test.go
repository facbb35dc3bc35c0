package bdd

import (
	"errors"
	"runtime"
	"sync"
	"testing"
)

// equalHalves is true where the first n variables equal the next n. In this order it needs 3·2^n nodes.
func equalHalves(m *Manager, n int, between func()) Ref {
	result := True
	for i := range n {
		result = m.And(result, m.Iff(m.Literal(i, true), m.Literal(n+i, true)))
		between()
	}
	return result
}

// The library's finalizers would free nodes here, and the race detector would see them.
func TestResultsSurviveCollectionsAndOtherManagers(t *testing.T) {
	const n = 8
	var managers sync.WaitGroup
	for range 3 {
		managers.Go(func() {
			m, err := New(2 * n)
			if err != nil {
				t.Error(err)
				return
			}
			root := equalHalves(m, n, runtime.GC)
			if again := m.Not(m.Not(equalHalves(m, n, runtime.GC))); again != root || m.Err() != nil {
				t.Errorf("one function has the names %d and %d (%v)", root, again, m.Err())
			}
			for bits := range 1 << (2 * n) {
				at := root
				for at > True {
					node := m.Node(at)
					at = [2]Ref{node.Low, node.High}[bits>>node.Level&1]
				}
				if (at == True) != (bits>>n == bits%(1<<n)) {
					t.Errorf("wrong on %b", bits)
					return
				}
			}
		})
	}
	managers.Wait()
}

// Each operand is small, but their conjunction would have 2^24 nodes.
func TestAnOperationThatIsTooLargeNeverStarts(t *testing.T) {
	const n = 24
	m, err := New(2 * n)
	if err != nil {
		t.Fatal(err)
	}
	halves := [2]Ref{True, True}
	for i := range n {
		halves[i%2] = m.And(halves[i%2], m.Iff(m.Literal(i, true), m.Literal(n+i, true)))
	}
	before := m.nodes
	if m.Err() != nil {
		t.Fatal(m.Err())
	}
	if m.And(halves[0], halves[1]); !errors.Is(m.Err(), ErrTooLarge) || m.nodes != before {
		t.Errorf("%v, after %d more nodes", m.Err(), m.nodes-before)
	}
}
