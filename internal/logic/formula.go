package logic

import (
	"fmt"
	"slices"
	"strings"
)

// operator values ascend with binding strength.
type operator uint8

const (
	opIff operator = iota
	opImplies
	opOr
	opAnd
	opNot
	opIn
)

// Formula is an immutable statement about attributes. Formulas may share parts.
type Formula struct {
	op        operator
	operands  []*Formula
	attribute *Attribute // for opIn, with values
	values    Values
	depth     int
}

// In holds where the attribute has one of the values.
func In(a *Attribute, values Values) *Formula {
	return &Formula{op: opIn, attribute: a, values: values.intersect(a.All())}
}

// Not is negation.
func Not(f *Formula) *Formula { return join(opNot, f) }

// And is conjunction; of nothing, it is true.
func And(operands ...*Formula) *Formula { return join(opAnd, operands...) }

// Or is disjunction; of nothing, it is false.
func Or(operands ...*Formula) *Formula { return join(opOr, operands...) }

// Implies is implication.
func Implies(premise, conclusion *Formula) *Formula { return join(opImplies, premise, conclusion) }

func join(op operator, operands ...*Formula) *Formula {
	if len(operands) == 1 && op != opNot {
		return operands[0]
	}
	f := &Formula{op: op, operands: slices.Clone(operands)}
	for _, operand := range operands {
		f.depth = max(f.depth, operand.depth+1)
	}
	return f
}

// walk visits each distinct part once, in reading order.
func (f *Formula) walk(seen map[*Formula]bool, visit func(*Formula)) {
	if seen[f] {
		return
	}
	seen[f] = true
	visit(f)
	for _, operand := range f.operands {
		operand.walk(seen, visit)
	}
}

// Attributes returns the attributes in the order in which they first appear.
func (f *Formula) Attributes() []*Attribute {
	var attributes []*Attribute
	listed := map[*Attribute]bool{}
	f.walk(map[*Formula]bool{}, func(part *Formula) {
		if part.op == opIn && !listed[part.attribute] {
			listed[part.attribute] = true
			attributes = append(attributes, part.attribute)
		}
	})
	return attributes
}

// Holds evaluates the formula directly, with no BDD.
func (f *Formula) Holds(value func(*Attribute) int64) bool {
	holds := func(operand *Formula) bool { return operand.Holds(value) }
	switch f.op {
	case opIn:
		return f.values.Has(value(f.attribute))
	case opNot:
		return !holds(f.operands[0])
	case opAnd:
		return !slices.ContainsFunc(f.operands, func(operand *Formula) bool { return !holds(operand) })
	case opOr:
		return slices.ContainsFunc(f.operands, holds)
	case opImplies:
		return !holds(f.operands[0]) || holds(f.operands[1])
	default:
		return holds(f.operands[0]) == holds(f.operands[1])
	}
}

var connectives = [...]string{opIff: " <=> ", opImplies: " => ", opOr: " | ", opAnd: " & "}

// String writes the formula so that Parse reads it back. Shared parts are written out each time.
func (f *Formula) String() string {
	switch {
	case f.op == opIn:
		return f.comparison()
	case f.op == opNot:
		return "~" + f.operands[0].within(opNot)
	case len(f.operands) == 0:
		return fmt.Sprint(f.op == opAnd)
	}
	parts := make([]string, len(f.operands))
	for i, operand := range f.operands {
		parts[i] = operand.within(f.op)
	}
	return strings.Join(parts, connectives[f.op])
}

// within brackets more than precedence demands, since readers differ on & beside |.
func (f *Formula) within(outer operator) string {
	connective := f.op <= opAnd && len(f.operands) > 0
	if connective || outer == opNot && f.op == opIn && f.attribute.Kind != Boolean {
		return "(" + f.String() + ")"
	}
	return f.String()
}

func (f *Formula) comparison() string {
	a, name := f.attribute, quoteName(f.attribute.Name)
	switch {
	case len(f.values) == 0:
		return "false"
	case a.isAll(f.values):
		return "true"
	case a.Kind == Boolean && f.values.Has(1):
		return name
	case a.Kind == Boolean:
		return "~" + name
	}
	relation, operand := a.relation(f.values)
	return name + " " + relation + " " + operand
}

// relation writes a set that is neither empty nor the whole domain in its shortest form.
func (a *Attribute) relation(v Values) (relation, operand string) {
	words, rest := a.spellEach(v), a.complement(v)
	oneRange := a.Kind == Integer && len(v) == 1
	switch {
	case v.size() == 1:
		return "=", words[0]
	case oneRange && v[0].Low == a.Min:
		return "<=", a.Spell(v[0].High)
	case oneRange && v[0].High == a.Max:
		return ">=", a.Spell(v[0].Low)
	case oneRange:
		return "in", words[0]
	case rest.size() == 1:
		return "!=", a.spellEach(rest)[0]
	}
	return "in", "{" + strings.Join(words, ", ") + "}"
}
