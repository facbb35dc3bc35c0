package logic

import "slices"

// smallTable is the number of rules up to which a table is checked as one BDD.
const smallTable = 48

// divide cuts part into smaller ones, and visits each with the rules that meet
// it, for as long as visit returns true. With cut false it visits part whole.
//
// Engineers write large tables as trees, and each branch asks its questions in
// an order of its own. No single order suits them all, so one BDD of the table
// can be huge; but cut along the tree, every part has a small one.
func (c *checker) divide(part Cells, rules []int, cut bool, visit func(part Cells, rules []int) bool) bool {
	const few, cellsPerStep = 4, 32
	if !c.bdd.Spend(1 + len(rules)*len(part)/cellsPerStep) {
		return false
	}
	if !cut || len(rules) <= few {
		return visit(part, rules)
	}
	attribute, values := c.mostAsked(part, rules)
	if values == nil {
		return visit(part, rules)
	}
	whole := c.valuesIn(part, attribute)
	sides := [2]Values{whole.intersect(values), whole.intersect(c.attributes[attribute].complement(values))}
	if c.attributes[attribute].Kind == Boolean {
		sides = [2]Values{yes, no}
	}
	var meeting [2][]int
	for _, i := range rules {
		for side := range sides {
			if cell := c.table.Rules[i].When[attribute]; cell == nil || cell.meets(sides[side]) {
				meeting[side] = append(meeting[side], i)
			}
		}
	}
	// A cut that copies many rules to both sides could double the work each time.
	if copied := len(meeting[0]) + len(meeting[1]) - len(rules); 3*copied > len(rules) {
		return visit(part, rules)
	}
	for side := range sides {
		smaller := slices.Clone(part)
		smaller[attribute] = sides[side]
		if !c.divide(smaller, meeting[side], cut, visit) {
			return false
		}
	}
	return true
}

// mostAsked returns the attribute by which the most rules narrow part, and one
// such rule's values for it. They are nil if no rule narrows part.
func (c *checker) mostAsked(part Cells, rules []int) (attribute int, values Values) {
	most := 0
	for i := range part {
		asked, cell := 0, Values(nil)
		for _, rule := range rules {
			if v := c.table.Rules[rule].When[i]; v != nil && narrows(v, part[i]) {
				asked, cell = asked+1, v
			}
		}
		if asked > most {
			most, attribute, values = asked, i, cell
		}
	}
	return attribute, values
}

func (c *checker) valuesIn(part Cells, attribute int) Values {
	if part[attribute] == nil {
		return c.attributes[attribute].All()
	}
	return part[attribute]
}

// narrows reports whether a cell, which is not nil, lacks some value of another.
func narrows(cell, other Values) bool {
	return other == nil || slices.ContainsFunc(other, func(r Range) bool {
		return !slices.ContainsFunc(cell, func(own Range) bool { return own.Low <= r.Low && r.High <= own.High })
	})
}
