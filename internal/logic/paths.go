package logic

import (
	"math/big"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/logic/bdd"
)

// Cells describes situations by one set of values for each attribute of a
// table or a space. A nil cell takes any value; no cell is empty otherwise.
type Cells []Values

// Formula returns the conjunction of the cells.
func (c Cells) Formula(attributes []*Attribute) *Formula {
	var terms []*Formula
	for i, values := range c {
		if values != nil {
			terms = append(terms, In(attributes[i], values))
		}
	}
	return And(terms...)
}

// Describe names the cells that matter, as in "ELv=Y Usp=N".
func (c Cells) Describe(attributes []*Attribute) string {
	var words []string
	for i, a := range attributes {
		switch {
		case c[i] == nil:
		case c[i].size() == 1:
			words = append(words, a.Name+"="+a.Spell(c[i][0].Low))
		default:
			words = append(words, In(a, c[i]).String())
		}
	}
	if len(words) == 0 {
		return "any situation"
	}
	return strings.Join(words, " ")
}

// branch is where some values of a node's attribute lead.
type branch struct {
	values Values
	next   bdd.Ref
}

// tested returns the attribute that a node tests, or their number for a constant.
func (s *Space) tested(r bdd.Ref) int { return s.owner[s.bdd.Node(r).Level] }

// branches reads the bits of a node's attribute as one test with many ways
// out: Y before N, and otherwise by the lowest value.
func (s *Space) branches(r bdd.Ref) []branch {
	i := s.tested(r)
	a, end := s.attributes[i], s.firstLevel[i+1]
	if a.Kind == Boolean {
		return []branch{{yes, s.bdd.Node(r).High}, {no, s.bdd.Node(r).Low}}
	}
	if known, done := s.branched[r]; done {
		return known
	}
	var found []branch
	var descend func(r bdd.Ref, level int32, low int64)
	descend = func(r bdd.Ref, level int32, low int64) {
		width := int64(1) << (end - level)
		if low > a.Max || !s.bdd.Spend(1) {
			return
		}
		if s.bdd.Node(r).Level < end {
			lower, upper := s.bdd.Cofactors(r, level)
			descend(lower, level+1, low)
			descend(upper, level+1, low+width/2)
			return
		}
		at := slices.IndexFunc(found, func(b branch) bool { return b.next == r })
		if at < 0 {
			at, found = len(found), append(found, branch{next: r})
		}
		found[at].values = append(found[at].values, Range{low, min(low+width-1, a.Max)})
	}
	descend(r, s.firstLevel[i], a.Min)
	for j := range found {
		found[j].values = found[j].values.normalised()
	}
	s.branched[r] = found
	return found
}

// walk visits the paths in order until visit returns false, and leaves out
// those that end in False unless all is set. It reuses the cells.
func (s *Space) walk(root bdd.Ref, all bool, visit func(cells Cells, admitted bool) bool) {
	cells := make(Cells, len(s.attributes))
	var from func(r bdd.Ref) bool
	from = func(r bdd.Ref) bool {
		if r <= bdd.True {
			return r == bdd.False && !all || visit(cells, r == bdd.True)
		}
		i := s.tested(r)
		for _, b := range s.branches(r) {
			if cells[i] = b.values; !from(b.next) {
				return false
			}
		}
		cells[i] = nil
		return s.failure() == nil
	}
	if s.failure() == nil {
		from(root)
	}
}

// Examples returns the first paths to Y of the formula's BDD, at most limit of them. They do not overlap.
func (s *Space) Examples(f *Formula, limit int) ([]Cells, error) {
	found := s.examples(s.compile(f), limit)
	return found, s.failure()
}

func (s *Space) examples(root bdd.Ref, limit int) []Cells {
	var found []Cells
	s.walk(root, false, func(cells Cells, _ bool) bool {
		if len(found) < limit {
			found = append(found, slices.Clone(cells))
		}
		return len(found) < limit
	})
	return found
}

// Count returns the number of situations of the space that the formula admits.
func (s *Space) Count(f *Formula) (*big.Int, error) {
	n := s.count(s.compile(f))
	return n, s.failure()
}

// Size returns the number of situations in the space.
func (s *Space) Size() *big.Int { return s.situations(0, len(s.attributes)) }

// situations multiplies the sizes of the domains of attributes from to to-1.
func (s *Space) situations(from, to int) *big.Int {
	n := big.NewInt(1)
	var booleans uint
	for _, a := range s.attributes[from:to] {
		if a.Kind == Boolean {
			booleans++
		} else {
			n.Mul(n, big.NewInt(a.Max-a.Min+1))
		}
	}
	return n.Lsh(n, booleans)
}

func (s *Space) count(root bdd.Ref) *big.Int {
	if s.failure() != nil {
		return new(big.Int)
	}
	counts := map[bdd.Ref]*big.Int{bdd.False: big.NewInt(0), bdd.True: big.NewInt(1)}
	var from func(r bdd.Ref, attribute int) *big.Int
	from = func(r bdd.Ref, attribute int) *big.Int {
		if counts[r] == nil {
			sum := new(big.Int)
			for _, b := range s.branches(r) {
				n := from(b.next, s.tested(r)+1)
				sum.Add(sum, n.Mul(n, big.NewInt(b.values.size())))
			}
			counts[r] = sum
		}
		skipped := s.situations(attribute, s.tested(r))
		return skipped.Mul(skipped, counts[r])
	}
	return from(root, 0)
}
