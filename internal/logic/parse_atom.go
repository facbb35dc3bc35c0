package logic

import (
	"fmt"

	"github.com/tappet-rail/tappet/internal/textfile"
)

var relations = []string{"=", "!=", "<", "<=", ">", ">=", "in"}

// atom reads a named condition, a boolean attribute or a comparison.
func (p *parser) atom() *Formula {
	first := p.peek()
	name, quantified := p.name()
	if named := p.file.reference(name); named != nil {
		return named
	}
	a := p.file.Attribute(name)
	if a == nil {
		var err error
		if a, err = p.file.introduce(name, first, quantified); err != nil {
			return p.fail(first, err)
		}
	}
	if p.at(relations...) {
		return p.comparison(a)
	}
	if a.Kind != Boolean {
		return p.fail(first, fmt.Errorf("%s is %s, so compare it, as in %s", a.Name, a.Domain(), In(a, Only(a.Min))))
	}
	return In(a, yes)
}

// name reads Solllage or FWEL(b), which is FWELb. Under a quantifier Frei(w)
// is Frei(W1), and quantified is the name before the bracket.
func (p *parser) name() (name, quantified string) {
	stem := p.word("a name")
	if !p.at("(") || p.tokens[p.next+1].kind != wordToken {
		return stem.text, ""
	}
	if closing := p.tokens[p.next+2]; closing.kind != symbolToken || closing.text != ")" {
		return stem.text, ""
	}
	argument := p.tokens[p.next+1]
	p.next += 3
	element, isVariable := p.bound[argument.text]
	switch {
	case isVariable && element == "":
		p.fail(argument, fmt.Errorf("%s is past the reach of its quantifier; put a colon after the set, or brackets around the formula", argument.text))
	case isVariable:
		return stem.text + "(" + element + ")", stem.text
	case p.file.elements[argument.text]:
		return stem.text + "(" + argument.text + ")", stem.text
	}
	return stem.text + argument.text, ""
}

// introduce declares an attribute at its first use, where that is allowed.
func (f *File) introduce(name string, written token, quantified string) (*Attribute, error) {
	a := NewBoolean(name)
	family := f.Attribute(quantified)
	switch {
	case family != nil:
		*a = *family
		a.Name = name
	case f.closed:
		return nil, fmt.Errorf("%q is not declared%s", name, textfile.Suggest(name, append(Names(f.Attributes), f.Conditions()...)))
	case written.kind == wordToken && !plainName.MatchString(written.text):
		return nil, fmt.Errorf("%q is no known condition, and as an attribute's name it needs quotes%s", name, textfile.Suggest(name, f.names()))
	}
	return a, f.Declare(a)
}

// comparison reads what follows the attribute in "JT = b", "v <= 40", "v in 1..5" or "JT in {b, r}".
func (p *parser) comparison(a *Attribute) *Formula {
	relation := p.take()
	switch relation.text {
	case "in":
		return In(a, p.values(a))
	case "=":
		return In(a, Only(p.value(a)))
	case "!=":
		return In(a, a.complement(Only(p.value(a))))
	}
	if a.Kind != Integer {
		return p.fail(relation, fmt.Errorf("%s needs a whole number, and %s is %s; declare a range, as in \"%s: 0..100\"", relation.text, a.Name, a.Domain(), a.Name))
	}
	bound := p.integer()
	return In(a, map[string]Values{
		"<":  {{a.Min, bound - 1}},
		"<=": {{a.Min, bound}},
		">":  {{bound + 1, a.Max}},
		">=": {{bound, a.Max}},
	}[relation.text])
}

func (p *parser) integer() int64 {
	t := p.word("a whole number")
	n, ok := readInteger(t.text)
	if !ok {
		p.fail(t, fmt.Errorf("%q is not a whole number of at most 12 digits", t.text))
	}
	return n
}

func (p *parser) value(a *Attribute) int64 {
	if a.Kind != Boolean || !p.at("true", "false") {
		if p.peek().kind < wordToken {
			p.expected("a value of " + a.Name)
		}
	}
	t := p.take()
	value, err := a.Value(t.text)
	if err != nil && a.Kind == Boolean && p.subject == nil {
		err = fmt.Errorf("%w; other values need a declaration, as in \"attribute %s: {a, b}\"", err, a.Name)
	}
	if err != nil {
		p.fail(t, err)
	}
	return value
}

// values reads a value, a range, or a list of those in braces.
func (p *parser) values(a *Attribute) Values {
	braced := p.accept("{")
	var set Values
	for more := true; more; more = (braced || p.subject != nil) && p.accept(",") {
		p.countTerm()
		first := p.peek()
		low := p.value(a)
		high := low
		if a.Kind == Integer && p.accept("..") {
			if high = p.value(a); high < low {
				p.fail(first, fmt.Errorf("the range %d..%d is empty", low, high))
			}
		}
		set = append(set, Range{low, high})
	}
	if braced {
		p.expect("}")
	}
	return set.normalised()
}

// cellOperand reads "JT = b", "= b" or "b".
func (p *parser) cellOperand() *Formula {
	if start := p.next; p.peek().kind >= wordToken {
		first := p.peek()
		if name, _ := p.name(); !p.at(relations...) {
			p.next = start
		} else if Key(name) != Key(p.subject.Name) {
			return p.fail(first, fmt.Errorf("the cell speaks of %s, but it belongs to %s", name, p.subject.Name))
		}
	}
	if p.at(relations...) {
		return p.comparison(p.subject)
	}
	return In(p.subject, p.values(p.subject))
}

// domain reads "boolean", "{a, b}" or "0..9".
func (p *parser) domain(name string) *Attribute {
	first := p.peek()
	if p.at("{") {
		return NewEnumerated(name, p.nameList()...)
	}
	if _, isNumber := readInteger(first.text); !isNumber {
		if first.text != "boolean" {
			p.expected(`"boolean", a list such as {a, b}, or a range such as 0..9`)
		}
		p.take()
		return NewBoolean(name)
	}
	low := p.integer()
	p.expect("..")
	high := p.integer()
	if high < low {
		p.fail(first, fmt.Errorf("the range %d..%d is empty", low, high))
	}
	return NewInteger(name, low, high)
}
