package logic

import (
	"math/big"
	"slices"

	"github.com/tappet-rail/tappet/internal/logic/bdd"
)

// RuleCount returns the number of rules in the formula's decision table.
func (s *Space) RuleCount(f *Formula) (*big.Int, error) {
	n := s.pathCount(s.compile(f))
	return new(big.Int).Set(n), s.failure()
}

// pathCount returns the number of paths to either constant. The caller must not change it.
func (s *Space) pathCount(r bdd.Ref) *big.Int {
	if s.failure() != nil {
		return new(big.Int)
	}
	if s.pathCounts[r] == nil {
		sum := new(big.Int)
		for _, b := range s.branches(r) {
			sum.Add(sum, s.pathCount(b.next))
		}
		s.pathCounts[r] = sum
	}
	return s.pathCounts[r]
}

// RulesMeeting returns the first rules of the formula's decision table that
// share a situation with the cells. They have the numbers that Table would
// give them, even if that table is too large to build.
func (s *Space) RulesMeeting(f *Formula, cells Cells, limit int) ([]Rule, error) {
	return s.someRules(f, limit, func(attribute int, b branch) bool {
		return cells[attribute] == nil || cells[attribute].meets(b.values)
	})
}

// RefusingRules is like RulesMeeting, for the rules with the action N.
func (s *Space) RefusingRules(f *Formula, limit int) ([]Rule, error) {
	if s.compile(f) == bdd.True {
		return nil, s.failure()
	}
	return s.someRules(f, limit, func(_ int, b branch) bool { return b.next != bdd.True })
}

func (s *Space) someRules(f *Formula, limit int, follow func(attribute int, b branch) bool) ([]Rule, error) {
	limit = min(limit, maxCells/(len(s.attributes)+2))
	var rules []Rule
	cells := make(Cells, len(s.attributes))
	var from func(r bdd.Ref, number *big.Int)
	from = func(r bdd.Ref, number *big.Int) {
		if len(rules) >= limit || !s.bdd.Spend(1) {
			return
		}
		if r <= bdd.True {
			rules = append(rules, Rule{"R" + number.String(), slices.Clone(cells), []int64{int64(r)}})
			return
		}
		i := s.tested(r)
		for _, b := range s.branches(r) {
			if cells[i] = b.values; follow(i, b) {
				from(b.next, number)
			}
			number = new(big.Int).Add(number, s.pathCount(b.next))
		}
		cells[i] = nil
	}
	from(s.compile(f), big.NewInt(1))
	return rules, s.failure()
}
