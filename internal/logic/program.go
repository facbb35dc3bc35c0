package logic

import (
	"encoding/binary"
	"fmt"

	"github.com/tappet-rail/tappet/internal/logic/bdd"
)

// Program is a boolean formula as a flat array of BDD nodes. It is immutable,
// and needs no BDD library. Bit i of a situation is attribute i of the space that compiled it.
type Program struct {
	nodes []flatNode // the first two stand for N and Y
	root  uint32
}

type flatNode struct {
	bit  uint32
	next [2]uint32
}

// Compile flattens a formula. The space must have at most 32 attributes, all boolean.
func (s *Space) Compile(f *Formula) (Program, error) {
	for i, a := range s.attributes {
		if a.Kind != Boolean || i == 32 {
			return Program{}, fmt.Errorf("cannot compile %s: a program has at most 32 attributes, all boolean", a.Name)
		}
	}
	root := s.compile(f)
	if err := s.failure(); err != nil {
		return Program{}, err
	}
	p := Program{nodes: make([]flatNode, 2)}
	placed := map[bdd.Ref]uint32{bdd.False: 0, bdd.True: 1}
	var place func(r bdd.Ref) uint32
	place = func(r bdd.Ref) uint32 {
		if _, done := placed[r]; !done {
			node := s.bdd.Node(r)
			flat := flatNode{uint32(node.Level), [2]uint32{place(node.Low), place(node.High)}}
			placed[r] = uint32(len(p.nodes))
			p.nodes = append(p.nodes, flat)
		}
		return placed[r]
	}
	p.root = place(root)
	return p, nil
}

// Admits evaluates the program. The zero Program admits nothing.
func (p Program) Admits(situation uint32) bool {
	at := p.root
	for at > 1 {
		node := &p.nodes[at]
		at = node.next[situation>>node.bit&1]
	}
	return at == 1
}

// Deciding returns, as a mask, attributes whose values in the situation settle
// the verdict whatever the others are. None of them can be left out.
func (p Program) Deciding(situation uint32) uint32 {
	var mask uint32
	at := p.root
	for ; at > 1; at = p.nodes[at].next[situation>>p.nodes[at].bit&1] {
		mask |= 1 << p.nodes[at].bit
	}
	for rest := mask; rest != 0; rest &= rest - 1 {
		if fewer := mask &^ (rest & -rest); p.alwaysReaches(at, p.root, situation, fewer) {
			mask = fewer
		}
	}
	return mask
}

func (p Program) alwaysReaches(verdict, at, situation, known uint32) bool {
	if at <= 1 {
		return at == verdict
	}
	node := p.nodes[at]
	if known>>node.bit&1 == 1 {
		return p.alwaysReaches(verdict, node.next[situation>>node.bit&1], situation, known)
	}
	return p.alwaysReaches(verdict, node.next[0], situation, known) && p.alwaysReaches(verdict, node.next[1], situation, known)
}

// Canonical returns bytes that are equal for two programs over the same
// attributes exactly if they mean the same.
func (p Program) Canonical() []byte {
	data := binary.BigEndian.AppendUint32(nil, p.root)
	for _, node := range p.nodes {
		for _, field := range []uint32{node.bit, node.next[0], node.next[1]} {
			data = binary.BigEndian.AppendUint32(data, field)
		}
	}
	return data
}
