package logic

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/tappet-rail/tappet/internal/logic/bdd"
)

// Findings is the result of checking a table. Rules are given by their index.
type Findings struct {
	Missing        Region // no rule covers these situations
	Contradictions Region // rules decide these differently
	Conflicts      Pairs  // the rules that cause the contradictions
	Overlaps       Pairs  // rules that share situations and agree on them
	Redundant      []Redundancy
	Notes          []string
}

// Region is a set of situations, as rules that do not overlap.
type Region struct {
	Cells      []Cells
	Truncated  bool     // Cells lists only a part
	Situations *big.Int // of the whole
}

// Pairs lists pairs of rules up to a limit, and counts them all.
type Pairs struct {
	Listed []Pair
	Total  int
}

// Pair is two rules and the situations that they share.
type Pair struct {
	First, Second int
	Shared        Cells
}

// Redundancy is a rule whose situations other rules decide alike. All the
// redundant rules of a table can go at once. By is empty if its situations are all impossible.
type Redundancy struct {
	Rule int
	By   []int
}

// Check finds what is missing, contradictory, overlapping and redundant. It
// leaves out situations that possible, if not nil, does not admit. No list is longer than limit.
func (t *Table) Check(possible *Formula, limit int) (*Findings, error) {
	limit = max(1, min(limit, maxCells/(len(t.Conditions)+2)))
	c, err := newChecker(t, possible)
	if err != nil {
		return nil, err
	}
	found := &Findings{Missing: Region{Situations: new(big.Int)}, Contradictions: Region{Situations: new(big.Int)}}
	agreeing := c.pairs(found, limit)
	all := make([]int, len(t.Rules))
	for i := range all {
		all[i] = i
	}
	c.divide(make(Cells, len(t.Conditions)), all, len(all) > smallTable, func(part Cells, rules []int) bool {
		covered, contradicted := c.cover(part, rules)
		c.collect(&found.Missing, part, c.bdd.Not(covered), limit)
		c.collect(&found.Contradictions, part, contradicted, limit)
		return true
	})
	if err := c.failure(); err != nil && found.Conflicts.Total > 0 {
		first := found.Conflicts.Listed[0]
		return nil, fmt.Errorf("%w; the table is contradictory in any case, first in %s and %s", err, t.Rules[first.First].Name, t.Rules[first.Second].Name)
	} else if err != nil {
		return nil, err
	}
	if len(all) > smallTable {
		found.Missing.rejoin(t.Conditions)
		found.Contradictions.rejoin(t.Conditions)
	}
	// The verdict stands even if the advice is too costly.
	if found.Redundant = c.redundant(agreeing); errors.Is(c.failure(), ErrTooLarge) {
		found.Notes = append(found.Notes, fmt.Sprintf("the search for redundant rules was cut short: %v", c.failure()))
		return found, nil
	}
	return found, c.failure()
}

type checker struct {
	*Space
	table    *Table
	possible bdd.Ref
}

func newChecker(t *Table, possible *Formula) (*checker, error) {
	if possible == nil {
		possible = And()
	}
	s, err := NewSpace(slices.Concat(t.Conditions, possible.Attributes()))
	if err != nil {
		return nil, err
	}
	// The table's situations are possible if they are so for some value of the attributes that it lacks.
	c := &checker{s, t, s.project(s.compile(possible), len(t.Conditions))}
	s.attributes = s.attributes[:len(t.Conditions)]
	s.owner[len(s.owner)-1] = len(s.attributes)
	return c, s.failure()
}

// project forgets all attributes but the first few.
func (s *Space) project(root bdd.Ref, keep int) bdd.Ref {
	done := map[bdd.Ref]bdd.Ref{bdd.False: bdd.False}
	var from func(r bdd.Ref) bdd.Ref
	from = func(r bdd.Ref) bdd.Ref {
		if result, known := done[r]; known {
			return result
		}
		done[r] = bdd.True
		if node := s.bdd.Node(r); s.tested(r) < keep {
			level := int(node.Level)
			done[r] = s.bdd.Or(s.bdd.And(s.bdd.Literal(level, false), from(node.Low)), s.bdd.And(s.bdd.Literal(level, true), from(node.High)))
		}
		return done[r]
	}
	return from(root)
}

// cube compiles cells, without those that all of part satisfies anyway.
func (c *checker) cube(cells, part Cells) bdd.Ref {
	result := bdd.True
	for i, values := range slices.Backward(cells) {
		if values != nil && (part == nil || narrows(values, part[i])) {
			result = c.bdd.And(c.in(i, values), result)
		}
	}
	return result
}

// cover returns where, within part, some of the rules applies, and where two decide differently.
func (c *checker) cover(part Cells, rules []int) (covered, contradicted bdd.Ref) {
	var cubes [][]bdd.Ref // by decision
	groups := map[string]int{}
	for _, i := range rules {
		decision := fmt.Sprint(c.table.Rules[i].Then)
		if _, known := groups[decision]; !known {
			groups[decision], cubes = len(cubes), append(cubes, nil)
		}
		cubes[groups[decision]] = append(cubes[groups[decision]], c.cube(c.table.Rules[i].When, part))
	}
	for _, group := range cubes {
		decided := c.fold(group, c.bdd.Or, bdd.False)
		contradicted = c.bdd.Or(contradicted, c.bdd.And(covered, decided))
		covered = c.bdd.Or(covered, decided)
	}
	return covered, contradicted
}

// within returns the possible situations of part that are in the set.
func (c *checker) within(part Cells, set bdd.Ref) bdd.Ref {
	if set == bdd.False {
		return set
	}
	return c.bdd.And(c.bdd.And(c.cube(part, nil), set), c.possible)
}

func (c *checker) collect(region *Region, part Cells, set bdd.Ref, limit int) {
	if set = c.within(part, set); set == bdd.False {
		return
	}
	region.Situations.Add(region.Situations, c.count(set))
	room := limit - len(region.Cells)
	found := c.examples(set, room+1)
	region.Truncated = region.Truncated || len(found) > room
	region.Cells = append(region.Cells, found[:min(room, len(found))]...)
}

// rejoin undoes the cuts that divide made, where the paths of one BDD are no more numerous.
func (r *Region) rejoin(attributes []*Attribute) {
	const few = 32
	if len(r.Cells) < 2 || len(r.Cells) > few || r.Truncated {
		return
	}
	var terms []*Formula
	for _, cells := range r.Cells {
		terms = append(terms, cells.Formula(attributes))
	}
	if s, err := NewSpace(attributes); err == nil {
		if paths, err := s.Examples(Or(terms...), len(r.Cells)+1); err == nil && len(paths) <= len(r.Cells) {
			r.Cells = paths
		}
	}
}

// pairs finds the rules that share a possible situation, and returns for each rule those that agree with it.
func (c *checker) pairs(found *Findings, limit int) (agreeing [][]int) {
	rules := c.table.Rules
	agreeing = make([][]int, len(rules))
	for i, first := range rules {
		for j := i + 1; j < len(rules) && c.failure() == nil; j++ {
			if !first.When.Meets(rules[j].When) || !c.bdd.Spend(2) {
				continue
			}
			if c.possible != bdd.True && c.within(first.When.intersect(rules[j].When), bdd.True) == bdd.False {
				continue
			}
			list := &found.Conflicts
			if slices.Equal(first.Then, rules[j].Then) {
				list = &found.Overlaps
				agreeing[i], agreeing[j] = append(agreeing[i], j), append(agreeing[j], i)
			}
			if list.Total++; len(list.Listed) < limit {
				list.Listed = append(list.Listed, Pair{i, j, first.When.intersect(rules[j].When)})
			}
		}
	}
	return agreeing
}

// redundant drops rules from the last to the first, so of two equal rules the first stays.
func (c *checker) redundant(agreeing [][]int) []Redundancy {
	var found []Redundancy
	dropped := make([]bool, len(agreeing))
	kept := func(rules []int) []int {
		return slices.DeleteFunc(slices.Clone(rules), func(j int) bool { return dropped[j] })
	}
	for i, rule := range slices.Backward(c.table.Rules) {
		if dropped[i] = c.covers(kept(agreeing[i]), rule.When) && c.failure() == nil; dropped[i] {
			found = append(found, Redundancy{Rule: i})
		}
	}
	slices.Reverse(found)
	for i, r := range found {
		by := kept(agreeing[r.Rule])
		if alone := slices.IndexFunc(by, func(j int) bool { return c.share(j, c.table.Rules[r.Rule].When) == 1 }); alone >= 0 {
			by = by[alone : alone+1]
		}
		found[i].By = by
	}
	return found
}

// covers reports whether the rules, which all meet the cells, cover every possible situation in them.
func (c *checker) covers(rules []int, cells Cells) bool {
	return c.divide(cells, rules, true, func(part Cells, rules []int) bool {
		var shares float64
		for _, i := range rules {
			share := c.share(i, part)
			if shares += share; share == 1 {
				return true
			}
		}
		if shares < 0.99 && c.possible == bdd.True { // too few situations, with room for rounding
			return false
		}
		covered, _ := c.cover(part, rules)
		return c.within(part, c.bdd.Not(covered)) == bdd.False
	})
}

// share returns the fraction of part that a rule covers. It is 1 only if the rule covers all.
func (c *checker) share(rule int, part Cells) float64 {
	share := 1.0
	for i, values := range c.table.Rules[rule].When {
		if values != nil && narrows(values, part[i]) {
			whole := c.valuesIn(part, i)
			share *= float64(values.intersect(whole).size()) / float64(whole.size())
		}
	}
	return share
}
