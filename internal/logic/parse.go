package logic

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// Parse reads a formula whose attributes are all boolean.
func Parse(text string) (*Formula, error) { return NewFile().Parse(text) }

// Parse reads a formula that may use the file's attributes, sets and conditions.
func (f *File) Parse(text string) (*Formula, error) {
	p, err := f.newParser(source{text: text}, 0, len(text))
	if err != nil {
		return nil, err
	}
	return p.wholeFormula()
}

// parser is a recursive descent over tokens. Its first error sticks and moves
// it to the end, so every loop stops and the methods need not return errors.
type parser struct {
	source
	file    *File
	tokens  []token
	next    int
	nesting int
	bound   map[string]string // a quantifier's variable → its element, or "" past its reach
	subject *Attribute        // in a table's cell, the attribute that may be left unnamed
	err     error
}

func (f *File) newParser(s source, from, to int) (*parser, error) {
	tokens, err := s.lex(from, to)
	return &parser{source: s, file: f, tokens: tokens, bound: map[string]string{}}, err
}

func (p *parser) peek() token { return p.tokens[p.next] }

func (p *parser) take() token {
	t := p.peek()
	p.next = min(p.next+1, len(p.tokens)-1)
	return t
}

func (p *parser) at(symbols ...string) bool {
	return p.peek().kind == symbolToken && slices.Contains(symbols, p.peek().text)
}

func (p *parser) accept(symbol string) bool {
	found := p.at(symbol)
	if found {
		p.take()
	}
	return found
}

// fail returns a formula only so that callers can return something.
func (p *parser) fail(at token, err error) *Formula {
	if p.err == nil {
		p.err = p.errorAt(at.start, err)
	}
	p.next = len(p.tokens) - 1
	return Or()
}

func (p *parser) expected(what string) *Formula {
	t := p.peek()
	if t.kind == endToken {
		return p.fail(t, fmt.Errorf("expected %s, but the text ends", what))
	}
	return p.fail(t, fmt.Errorf("expected %s, found %.40q", what, p.text[t.start:t.end]))
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.expected(fmt.Sprintf("%q", symbol))
	}
}

func (p *parser) word(what string) token {
	if p.peek().kind < wordToken {
		p.expected(what)
	}
	return p.take()
}

func (p *parser) finish(what string) error {
	if p.peek().kind != endToken {
		p.expected(what)
	}
	return p.err
}

func (p *parser) wholeFormula() (*Formula, error) {
	first := p.peek()
	f := p.formula(opIff)
	if f.depth > 4*MaxDepth { // named conditions nest without brackets
		p.fail(first, errTooDeep)
	}
	if p.at(")") {
		p.fail(p.peek(), fmt.Errorf(`this ")" closes nothing`))
	}
	if err := p.finish("a connective (& | => <=>)"); err != nil {
		return nil, err
	}
	return f, nil
}

var errTooDeep = tooLarge("nested deeper than the limit of %d levels", MaxDepth)

func (p *parser) nested(parse func() *Formula) *Formula {
	if p.nesting == MaxDepth {
		return p.fail(p.peek(), errTooDeep)
	}
	p.nesting++
	defer func() { p.nesting-- }()
	return parse()
}

var operatorSymbols = [...]string{opIff: "<=>", opImplies: "=>", opOr: "|", opAnd: "&"}

// formula reads operands joined by op or by stronger connectives. => and <=> group to the right.
func (p *parser) formula(op operator) *Formula {
	if op == opNot {
		return p.operand()
	}
	operands := []*Formula{p.formula(op + 1)}
	for p.accept(operatorSymbols[op]) {
		if op <= opImplies {
			return join(op, operands[0], p.nested(func() *Formula { return p.formula(op) }))
		}
		operands = append(operands, p.formula(op+1))
	}
	return join(op, operands...)
}

// countTerm bounds the work of quantifiers, which read their text many times. A long name counts as several terms.
func (p *parser) countTerm() {
	const bytesPerTerm = 64
	ahead := p.tokens[min(p.next+2, len(p.tokens)-1)] // as far as the value in "JT = b"
	if p.file.terms += 1 + (ahead.end-p.peek().start)/bytesPerTerm; p.file.terms > MaxTerms {
		p.fail(p.peek(), tooLarge("more than the limit of %d terms", MaxTerms))
	}
}

func (p *parser) operand() *Formula {
	p.countTerm()
	first := p.peek()
	switch {
	case p.accept("~"):
		return Not(p.nested(p.operand))
	case p.accept("("):
		inner := p.nested(func() *Formula { return p.formula(opIff) })
		if p.peek().kind == endToken {
			return p.fail(first, fmt.Errorf(`this "(" is never closed`))
		} else if !p.accept(")") {
			return p.expected(`a connective or ")"`)
		}
		return inner
	case p.subject != nil:
		return p.cellOperand()
	case p.accept("true"):
		return And()
	case p.accept("false"):
		return Or()
	case p.accept("all"):
		return And(p.instances()...)
	case p.accept("any"):
		return Or(p.instances()...)
	case first.kind >= wordToken:
		return p.atom()
	}
	return p.expected(`an attribute, "~" or "("`)
}

// instances reads "w in SET: FORMULA" once for each element of the set.
// Without the colon a quantifier takes one operand, as ~ does.
func (p *parser) instances() []*Formula {
	variable := p.word(`a variable, as in "all w in Weichen: Frei(w)"`).text
	p.expect("in")
	elements := p.set()
	body := p.operand
	if p.accept(":") {
		body = func() *Formula { return p.formula(opIff) }
	}
	outer, start := p.bound[variable], p.next
	var instances []*Formula
	for _, element := range elements {
		if p.err != nil {
			break
		}
		p.next, p.bound[variable] = start, element
		instances = append(instances, p.nested(body))
	}
	p.bound[variable] = outer
	return instances
}

func (p *parser) set() []string {
	if p.at("{") {
		return p.nameList()
	}
	name := p.word("a set")
	elements, known := p.file.sets[name.text]
	if !known {
		p.fail(name, fmt.Errorf("unknown set %q: declare it in a condition file, or list it, as in {W1, W2}%s",
			name.text, textfile.Suggest(name.text, slices.Collect(maps.Keys(p.file.sets)))))
	}
	return elements
}

// nameList reads {a, b, c}. It is never empty, so "all" implies "any".
func (p *parser) nameList() []string {
	var names []string
	p.expect("{")
	for more := true; more; more = p.accept(",") {
		p.countTerm()
		name := p.word("a name")
		if slices.Contains(names, name.text) {
			p.fail(name, fmt.Errorf("%q is listed twice", name.text))
		} else if len(names) == MaxAttributes {
			p.fail(name, tooLarge("more than the limit of %d names in a list", MaxAttributes))
		}
		names = append(names, name.text)
	}
	p.expect("}")
	return names
}
