package exclusion

import (
	"math"
	"slices"
	"strconv"
)

const maxNesting = 50

// condition reads terms joined by and, or and brackets, and multiplies them out.
func (p *parser) condition() Condition {
	start := p.next
	// A contradictory clause is dropped: with its attribute undefined it would seem to hold.
	condition := slices.DeleteFunc(p.either(0), p.contradictory)
	if len(condition) == 0 {
		p.failAt(start, "this condition can never hold")
	}
	return condition
}

func (p *parser) either(depth int) Condition {
	condition := p.both(depth)
	for p.accept("or") {
		condition = append(condition, p.both(depth)...)
	}
	return condition
}

func (p *parser) both(depth int) Condition {
	condition := p.operand(depth)
	for p.accept("and") {
		var product Condition
		operand := p.operand(depth)
		for _, left := range condition {
			for _, right := range operand {
				if !p.spend(len(left) + len(right)) {
					return nil
				}
				product = append(product, slices.Concat(left, right))
			}
		}
		condition = product
	}
	return condition
}

func (p *parser) operand(depth int) Condition {
	if depth > maxNesting {
		p.failAt(p.next, "brackets nest deeper than %d", maxNesting)
	}
	if !p.accept("(") {
		return Condition{{p.term()}}
	}
	inner := p.either(depth + 1)
	p.expect(")")
	return inner
}

var comparisons = map[string]func(value, bound float64) bool{
	"<":  func(value, bound float64) bool { return value < bound },
	"<=": func(value, bound float64) bool { return value <= bound },
	">":  func(value, bound float64) bool { return value > bound },
	">=": func(value, bound float64) bool { return value >= bound },
}

func (p *parser) term() Term {
	name := p.name("an attribute")
	term := Term{Attribute: p.attributes[name.text]}
	if term.Attribute == nil {
		if p.err == nil {
			p.failAt(name, "%v", p.system.unknownAttribute(name.text))
		}
		return term
	}
	var values []token
	switch sign := p.next; {
	case p.accept("="), p.accept("!="):
		term.Negated, values = sign.text == "!=", []token{p.name("a value")}
	case p.accept("in"):
		values = p.values()
	case p.accept("not"):
		p.expect("in")
		term.Negated, values = true, p.values()
	case !sign.isName && comparisons[sign.text] != nil:
		p.take()
		term.Values = p.compared(term.Attribute, comparisons[sign.text])
	default:
		p.failAt(sign, "expected =, !=, <, <=, >, >=, in or not in after %v, found %v", name, sign)
	}
	for _, value := range values {
		// Looking through a domain is far cheaper than a term or a strike.
		if !p.spend(1 + len(term.Attribute.Values)/100) {
			break
		}
		if err := term.Attribute.check(value.text); err != nil {
			p.failAt(value, "%v", err)
		}
		term.Values = append(term.Values, value.text)
	}
	return term
}

// compared reads a bound, and lists the attribute's values that stand to it as asked.
func (p *parser) compared(attribute *Attribute, holds func(value, bound float64) bool) []string {
	written := p.name("a number")
	bound, isNumber := number(written.text)
	if !isNumber {
		p.failAt(written, "expected a number, found %v", written)
	}
	if !p.spend(len(attribute.Values)) {
		return nil
	}
	var values []string
	for _, text := range attribute.Values {
		value, isNumber := number(text)
		if !isNumber {
			p.failAt(written, "%s cannot be compared by size: its value %q is no number", attribute.Name, text)
		}
		if holds(value, bound) {
			values = append(values, text)
		}
	}
	return values
}

func number(text string) (float64, bool) {
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && !math.IsNaN(value)
}

func (p *parser) contradictory(clause Clause) bool {
	if p.err != nil {
		return false
	}
	terms := map[*Attribute][]Term{}
	for _, term := range clause {
		terms[term.Attribute] = append(terms[term.Attribute], term)
	}
	for _, term := range clause {
		about := terms[term.Attribute]
		delete(terms, term.Attribute)
		if about != nil && !p.satisfiable(about) {
			return true
		}
	}
	return false
}

// satisfiable tells whether one value meets all the terms, which are about one attribute.
func (p *parser) satisfiable(terms []Term) bool {
	candidates := terms[0].Values
	if terms[0].Negated {
		candidates = terms[0].Attribute.Values
	}
	return slices.ContainsFunc(candidates, func(value string) bool {
		return !slices.ContainsFunc(terms, func(t Term) bool { return !p.spend(1+len(t.Values)/100) || !t.Admits(value) })
	})
}
