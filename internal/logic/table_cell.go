package logic

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Cell writes a set of values as a table does; nil is "-".
func (a *Attribute) Cell(v Values) string {
	switch {
	case v == nil:
		return "-"
	case v.size() == 1 && a.Kind == Boolean:
		return a.Spell(v[0].Low)
	}
	relation, operand := a.relation(v)
	if relation == "=" || relation == "in" {
		return operand
	}
	return relation + " " + operand
}

// readCell reads "-", a value, or comparisons such as "> 0", "JT = b", "b | r" and "1..5".
func (a *Attribute) readCell(text string) (Values, error) {
	if text == "" || isAny(text) {
		return a.All(), nil
	}
	value, valueErr := a.Value(text)
	if valueErr == nil {
		return Only(value), nil
	}
	p, err := NewFile().newParser(source{text: text}, 0, len(text))
	var f *Formula
	if err == nil {
		p.subject = a
		f, err = p.wholeFormula()
	}
	if err != nil && a.Kind == Boolean {
		return nil, fmt.Errorf("%.40q is no entry for %s: write Y, N or -, or declare other values, as in \"%s: {a, b}\"", text, a.Name, a.Name)
	} else if err != nil {
		return nil, withoutPlace(err)
	}
	values := a.valuesOf(f)
	if len(values) == 0 {
		return nil, fmt.Errorf("%q holds for no value of %s, which is %s", text, a.Name, a.Domain())
	}
	return values, nil
}

// withoutPlace is for text in a cell, where the cell's name says enough.
func withoutPlace(err error) error {
	if syntax := (*SyntaxError)(nil); errors.As(err, &syntax) {
		return fmt.Errorf("in %.60q: %w", syntax.Text, syntax.Err)
	}
	return err
}

// valuesOf returns the values for which a formula about this attribute alone holds.
func (a *Attribute) valuesOf(f *Formula) Values {
	var union Values
	switch f.op {
	case opIn:
		return f.values
	case opNot:
		return a.complement(a.valuesOf(f.operands[0]))
	case opOr:
		for _, operand := range f.operands {
			union = append(union, a.valuesOf(operand)...)
		}
		return union.normalised()
	case opAnd:
		for _, operand := range f.operands {
			union = append(union, a.complement(a.valuesOf(operand))...)
		}
		return a.complement(union.normalised())
	}
	left, right := a.valuesOf(f.operands[0]), a.valuesOf(f.operands[1])
	forwards := append(a.complement(left), right...).normalised()
	if f.op == opImplies {
		return forwards
	}
	return forwards.intersect(append(a.complement(right), left...).normalised())
}

func parseDomain(name, text string) (*Attribute, error) {
	p, err := NewFile().newParser(source{text: text}, 0, len(text))
	if err != nil {
		return nil, withoutPlace(err)
	}
	a := p.domain(name)
	return a, withoutPlace(p.finish("the end of the cell"))
}

// infer takes an undeclared attribute's domain from the values that its column
// mentions, and notes that it did. Where < or > leaves a side open, one more value stands for that side.
func (r tableReader) infer(name string, line int, isDecision bool) *Attribute {
	var words []string
	var ordered bool
	for _, rule := range r.rules {
		text := r.at(rule, line)
		tokens, _ := source{text: text}.lex(0, len(text)) // a fault is reported when the cell is read
		if len(tokens) > 2 && !slices.ContainsFunc(tokens, func(t token) bool { return t.kind == symbolToken }) {
			tokens = []token{{kind: wordToken, text: text}}
		}
		for _, t := range tokens {
			isValue := t.kind >= wordToken && (len(tokens) == 2 || Key(t.text) != Key(name)) || t.text == "true" || t.text == "false"
			if isValue && !slices.Contains(words, t.text) && len(words) < MaxAttributes {
				words = append(words, t.text)
			}
			ordered = ordered || t.kind == symbolToken && slices.Contains([]string{"<", "<=", ">", ">="}, t.text)
		}
	}
	var numbers []int64
	for _, word := range words {
		if n, ok := readInteger(word); ok {
			numbers = append(numbers, n)
		}
	}
	lettered := count(words, func(word string) bool { return isEntry(word) && word[0] > '9' })
	a := NewEnumerated(name, words...)
	switch {
	case len(words) == 0, !ordered && count(words, isEntry) == len(words), 2*lettered > len(words):
		return NewBoolean(name)
	case len(numbers) == len(words):
		a = NewInteger(name, slices.Min(numbers), slices.Max(numbers))
		if ordered {
			r.widen(a, line)
		}
	}
	if !isDecision {
		r.table.Notes = append(r.table.Notes, fmt.Sprintf("%s is not declared, so it is taken as %s; to settle it, head its column \"%s: %s\"", name, a.Domain(), name, a.Domain()))
	}
	return a
}

// widen adds the value above the largest that is mentioned, and the one below
// the smallest unless that is 0 and no cell needs less.
func (r tableReader) widen(a *Attribute, line int) {
	a.Max = min(a.Max+1, maxInteger)
	needsLess := a.Min != 0 || slices.ContainsFunc(r.rules, func(rule int) bool {
		return strings.HasSuffix(strings.ReplaceAll(r.at(rule, line), " ", ""), "<0")
	})
	if needsLess {
		a.Min = max(a.Min-1, -maxInteger)
	}
}
