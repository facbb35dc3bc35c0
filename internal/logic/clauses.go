package logic

import "slices"

// Contradicting returns the indexes of formulas that together admit nothing,
// and of which none can be left out. It is empty if all together admit something.
func (s *Space) Contradicting(given *Formula, formulas []*Formula) ([]int, error) {
	if satisfiable, err := s.Satisfiable(And(given, And(formulas...))); satisfiable || err != nil {
		return nil, err
	}
	var indexes []int
	needed := []*Formula{given}
	for i, f := range formulas {
		satisfiable, err := s.Satisfiable(And(slices.Concat(needed, formulas[i+1:])...))
		if err != nil {
			return nil, err
		}
		if satisfiable {
			indexes, needed = append(indexes, i), append(needed, f)
		}
	}
	return indexes, nil
}
