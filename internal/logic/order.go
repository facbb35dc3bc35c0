package logic

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// Reorder puts the named attributes first, and leaves the others as they are.
func Reorder(attributes []*Attribute, names []string) ([]*Attribute, error) {
	var first []*Attribute
	rest := slices.Clone(attributes)
	for _, name := range names {
		i := IndexOf(rest, name)
		if i < 0 && IndexOf(first, name) >= 0 {
			return nil, fmt.Errorf("the order names %s twice", name)
		} else if i < 0 {
			return nil, fmt.Errorf("the order names %q, which is not among the attributes %v%s", name, Names(attributes), textfile.Suggest(name, Names(attributes)))
		}
		first, rest = append(first, rest[i]), slices.Delete(rest, i, i+1)
	}
	return append(first, rest...), nil
}

// BestOrder searches for the order that gives the formula's table the fewest
// rules. It tries every order of up to seven attributes, and says so by
// optimal. Of more, it moves each to its best place for as long as that helps
// and its budget lasts. The result is never worse than the order given.
func BestOrder(f *Formula, attributes []*Attribute) (best []*Attribute, optimal bool, err error) {
	const everyOrderUpTo = 7
	search := orderSearch{formula: f, budget: 6_000_000}
	if err := search.try(attributes); err != nil {
		return nil, false, err
	}
	if len(attributes) <= everyOrderUpTo {
		search.permute(slices.Clone(attributes), 0)
		return search.best, search.budget > 0 && !search.skipped, nil
	}
	for before := (*big.Int)(nil); search.rules != before; {
		before = search.rules
		for _, a := range attributes {
			search.sift(a)
		}
	}
	return search.best, false, nil
}

type orderSearch struct {
	formula *Formula
	best    []*Attribute
	rules   *big.Int // of best
	budget  int      // in BDD steps, so that the result does not depend on the machine
	skipped bool
}

func (o *orderSearch) try(order []*Attribute) error {
	const costOfASpace, costOfAnAttribute = 300, 20
	s, err := NewSpace(order)
	if err != nil {
		return err
	}
	rules, err := s.RuleCount(o.formula)
	o.budget -= costOfASpace + costOfAnAttribute*len(order) + 2*s.bdd.Steps() + len(s.compiled)
	if err == nil && (o.rules == nil || rules.Cmp(o.rules) < 0) {
		o.best, o.rules = slices.Clone(order), rules
	}
	return err
}

// consider is try for an order that may be passed over.
func (o *orderSearch) consider(order []*Attribute) {
	if o.budget > 0 && errors.Is(o.try(order), ErrTooLarge) {
		o.skipped = true
	}
}

func (o *orderSearch) permute(order []*Attribute, fixed int) {
	if fixed == len(order) {
		o.consider(order)
	}
	for i := fixed; i < len(order); i++ {
		order[fixed], order[i] = order[i], order[fixed]
		o.permute(order, fixed+1)
		order[fixed], order[i] = order[i], order[fixed]
	}
}

func (o *orderSearch) sift(a *Attribute) {
	others := slices.DeleteFunc(slices.Clone(o.best), func(b *Attribute) bool { return b == a })
	for place := 0; place <= len(others) && o.budget > 0; place++ {
		o.consider(slices.Insert(slices.Clone(others), place, a))
	}
}
