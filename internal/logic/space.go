package logic

import (
	"cmp"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/tappet-rail/tappet/internal/logic/bdd"
)

// Space is all situations over some attributes, in one order. It remembers the
// formulas that it has seen, has one budget for all its work, and serves one goroutine.
//
// An attribute takes as many BDD variables as its values need bits, the highest
// first. Codes past the last value mean the last value, so none is invalid.
type Space struct {
	attributes []*Attribute
	index      map[string]int // by Key
	positions  map[*Attribute]int
	firstLevel []int32 // of each attribute, and then the number of levels
	owner      []int   // the attribute of each level, and then the number of attributes
	bdd        *bdd.Manager
	compiled   map[*Formula]bdd.Ref
	branched   map[bdd.Ref][]branch
	pathCounts map[bdd.Ref]*big.Int
	err        error
}

// NewSpace returns the space over the attributes. A name that repeats counts once.
func NewSpace(attributes []*Attribute) (*Space, error) {
	attributes, err := Merge(attributes)
	if err != nil {
		return nil, err
	}
	if len(attributes) > MaxAttributes {
		return nil, tooLarge("more than the limit of %d attributes", MaxAttributes)
	}
	s := &Space{
		attributes: attributes,
		index:      map[string]int{},
		positions:  map[*Attribute]int{},
		compiled:   map[*Formula]bdd.Ref{},
		branched:   map[bdd.Ref][]branch{},
		pathCounts: map[bdd.Ref]*big.Int{bdd.False: big.NewInt(1), bdd.True: big.NewInt(1)},
	}
	for i, a := range attributes {
		if a.Max < a.Min || a.Min < -maxInteger || a.Max > maxInteger {
			return nil, fmt.Errorf("%s has the unusable domain %s", a.Name, a.Domain())
		}
		s.index[Key(a.Name)] = i
		s.firstLevel = append(s.firstLevel, int32(len(s.owner)))
		for range bits.Len64(uint64(a.Max - a.Min)) {
			s.owner = append(s.owner, i)
		}
	}
	s.firstLevel = append(s.firstLevel, int32(len(s.owner)))
	s.bdd, err = bdd.New(len(s.owner))
	s.owner = append(s.owner, len(attributes))
	return s, err
}

// Attributes returns the attributes in the space's order.
func (s *Space) Attributes() []*Attribute { return s.attributes }

// failure is the first error. After one, no Ref means anything.
func (s *Space) failure() error { return cmp.Or(s.err, s.bdd.Err()) }

// Satisfiable reports whether the formula admits any situation.
func (s *Space) Satisfiable(f *Formula) (bool, error) {
	root := s.compile(f)
	return root != bdd.False, s.failure()
}

func (s *Space) position(a *Attribute) (int, bool) {
	i, known := s.positions[a]
	if known {
		return i, true
	}
	switch i, known = s.index[Key(a.Name)]; {
	case !known:
		s.err = cmp.Or(s.err, fmt.Errorf("%s is not among the attributes %v", a.Name, Names(s.attributes)))
	case !s.attributes[i].sameDomain(a):
		s.err = cmp.Or(s.err, twoDomains(s.attributes[i], a))
	default:
		s.positions[a] = i
	}
	return i, s.err == nil
}

func (s *Space) compile(f *Formula) bdd.Ref {
	root, done := s.compiled[f]
	if done || s.failure() != nil {
		return root
	}
	operands := make([]bdd.Ref, len(f.operands))
	for i, operand := range f.operands {
		operands[i] = s.compile(operand)
	}
	switch f.op {
	case opIn:
		if i, known := s.position(f.attribute); known {
			root = s.in(i, f.values)
		}
	case opNot:
		root = s.bdd.Not(operands[0])
	case opAnd:
		root = s.fold(operands, s.bdd.And, bdd.True)
	case opOr:
		root = s.fold(operands, s.bdd.Or, bdd.False)
	case opImplies:
		root = s.bdd.Or(s.bdd.Not(operands[0]), operands[1])
	case opIff:
		root = s.bdd.Iff(operands[0], operands[1])
	}
	s.compiled[f] = root
	return root
}

// fold joins many operands, and reorders them. A few are joined from the last
// variable up, which is linear for literals; more are joined by halves, so that
// no long run of operations works on a large result.
func (s *Space) fold(operands []bdd.Ref, join func(a, b bdd.Ref) bdd.Ref, neutral bdd.Ref) bdd.Ref {
	const few = 32
	slices.SortStableFunc(operands, func(a, b bdd.Ref) int { return cmp.Compare(s.bdd.Node(b).Level, s.bdd.Node(a).Level) })
	if half := len(operands) / 2; len(operands) > few {
		return join(s.fold(operands[:half], join, neutral), s.fold(operands[half:], join, neutral))
	}
	result := neutral
	for _, operand := range operands {
		result = join(operand, result)
	}
	return result
}

// in is true where attribute i has one of the values.
func (s *Space) in(i int, values Values) bdd.Ref {
	a, end := s.attributes[i], s.firstLevel[i+1]
	var block func(level int32, low int64) bdd.Ref
	block = func(level int32, low int64) bdd.Ref {
		width := int64(1) << (end - level)
		codes := Values{{min(low, a.Max), min(low+width-1, a.Max)}}
		switch common := values.intersect(codes); {
		case len(common) == 0 || !s.bdd.Spend(len(values)):
			return bdd.False
		case common[0] == codes[0]:
			return bdd.True
		}
		lower, upper := block(level+1, low), block(level+1, low+width/2)
		return s.bdd.Or(s.bdd.And(s.bdd.Literal(int(level), false), lower), s.bdd.And(s.bdd.Literal(int(level), true), upper))
	}
	if a.Kind == Boolean && values.size() == 1 {
		return s.bdd.Literal(int(end-1), values.Has(1))
	}
	return block(s.firstLevel[i], a.Min)
}
