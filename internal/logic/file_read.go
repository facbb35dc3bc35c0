package logic

import (
	"bytes"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tappet-rail/tappet/internal/sheet"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// statement is an unindented line with the indented ones that follow it.
type statement struct {
	line       int
	start, end int // of all but the properties
	properties []property
}

type property struct {
	key, value string
	offset     int
}

var (
	propertyPattern = regexp.MustCompile(`^\s*(\pL+)\s*:(.*)$`)
	statementStart  = regexp.MustCompile(`^\s*(?:(?:version|attribute|set|requirement|impossible)\s+[\pL\pN_"]|[\pL\pN_][\pL\pM\pN_./-]*\s*(?::?=(?:[^>]|$)|≡))`)
	keywordStart    = regexp.MustCompile(`^\s*(?:version|attribute|set|requirement|impossible)\s+[\pL\pN_"]`)
)

// Classes are the thesis's three kinds of requirement.
var Classes = []string{"planning", "display", "interlocking logic"}

// ReadFile reads a condition file in any usual encoding. Errors start with name.
// A file that holds one bare formula defines the condition "formula".
func ReadFile(name string, data []byte) (*File, error) {
	if len(data) > MaxFileSize {
		return nil, fmt.Errorf("%s: %w", name, tooLarge("more than the limit of %d bytes", MaxFileSize))
	}
	if sheet.IsWorkbook(data) {
		return nil, fmt.Errorf("%s: this is a workbook, not a condition file; open it as a table", name)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if bytes.IndexByte(text, 0) >= 0 {
		return nil, fmt.Errorf("%s: this is not text; a condition file is plain text", name)
	}
	r := fileReader{source: source{name, string(text)}, file: NewFile(), lines: map[string]int{}}
	if err := r.readAll(); err != nil {
		if l, _ := layoutOfText(data); l != nil && IsTable(name, data) && l.looksLikeRules() {
			err = fmt.Errorf("%s: this is a decision table, not a condition file; open it as a table", name)
		}
		return nil, err
	}
	return r.file, nil
}

func layoutOfText(data []byte) (*layout, error) {
	cells, err := TableCells("", data)
	if err != nil {
		return nil, err
	}
	return findLayout(cells)
}

func (r *fileReader) readAll() error {
	statements, err := r.statements()
	if err != nil {
		return err
	}
	if len(statements) == 0 {
		return fmt.Errorf("%s: the file is empty", r.name)
	}
	for _, s := range statements {
		if err := r.read(s, len(statements) == 1); err != nil {
			return err
		}
	}
	return nil
}

type fileReader struct {
	source
	file  *File
	lines map[string]int // where each name was defined
}

func (r *fileReader) statements() ([]statement, error) {
	var statements []statement
	end, number := 0, 0
	for line := range strings.Lines(r.text) {
		start := end
		end, number = end+len(line), number+1
		content := strings.TrimSpace(line)
		if content == "" || content[0] == '#' {
			continue
		}
		indent := len(line) - len(strings.TrimLeftFunc(line, unicode.IsSpace))
		match := propertyPattern.FindStringSubmatch(content)
		if len(statements) == 0 || keywordStart.MatchString(line) || indent == 0 && match == nil && !continues(content) {
			if len(statements) == MaxRules {
				return nil, r.errorAt(start, tooLarge("more than the limit of %d statements", MaxRules))
			}
			statements = append(statements, statement{line: number, start: start, end: end})
			continue
		}
		switch current := &statements[len(statements)-1]; {
		case match != nil:
			current.properties = append(current.properties, property{strings.ToLower(match[1]), strings.TrimSpace(match[2]), start + indent})
		case len(current.properties) > 0:
			// Taking this line for more prose could silently drop a part of the formula.
			return nil, r.errorAt(start+indent, fmt.Errorf(`expected a property such as "en: …"; the formula must end before the first one`))
		default:
			current.end = end
		}
	}
	return statements, nil
}

// continues reports whether a line can only be the rest of a formula.
func continues(line string) bool {
	kind, symbol, _ := firstToken(line)
	return kind == symbolToken && slices.Contains([]string{"&", "|", "=>", ")"}, symbol)
}

func (r *fileReader) read(s statement, alone bool) error {
	p, err := r.file.newParser(r.source, s.start, s.end)
	if err != nil {
		return err
	}
	text, keyword := r.text[s.start:s.end], "requirement"
	switch {
	case keywordStart.MatchString(text):
		keyword = p.take().text
	case statementStart.MatchString(text):
	case alone:
		return r.requirement(p, s, token{text: "formula", start: s.start}, keyword)
	default:
		first := p.peek()
		return r.errorAt(first.start, fmt.Errorf(`expected "attribute", "set", "requirement", "impossible" or "NAME = FORMULA"%s`,
			textfile.Suggest(first.text, []string{"attribute", "requirement", "impossible"})))
	}
	switch keyword {
	case "version":
		if version := p.take(); version.text != "1" {
			return r.errorAt(version.start, fmt.Errorf("this release reads version 1 of condition files, not %s", version.text))
		}
		return r.finish(p, s, nil)
	case "attribute":
		return r.attribute(p, s)
	case "set":
		return r.set(p, s)
	}
	name := p.word("a name")
	if p.peek().kind == endToken && keyword == "requirement" && !strings.Contains(name.text, "/") {
		return r.define(p, s, name, &Requirement{}, keyword)
	}
	if colon := p.accept(":"); !p.accept("=") && !p.accept("<=>") && !colon {
		p.expected(`"=" and a formula`)
	}
	return r.requirement(p, s, name, keyword)
}

func (r *fileReader) attribute(p *parser, s statement) error {
	first := p.peek()
	name, _ := p.name()
	a := NewBoolean(name)
	if p.accept(":") {
		a = p.domain(name)
	}
	r.claim(p, s, first, Key(name))
	if err := r.file.Declare(a); err != nil {
		p.fail(first, err)
	}
	r.file.closed = true
	a = r.file.Attribute(name)
	if p.err != nil {
		return p.err
	}
	return r.finish(p, s, map[string]*string{"en": &a.English, "de": &a.German})
}

func (r *fileReader) set(p *parser, s statement) error {
	name := p.word("a name")
	r.claim(p, s, name, "set "+name.text)
	p.expect("=")
	r.file.sets[name.text] = p.nameList()
	for _, element := range r.file.sets[name.text] {
		r.file.elements[element] = true
	}
	return r.finish(p, s, map[string]*string{"en": new(string), "de": new(string)})
}

func (r *fileReader) requirement(p *parser, s statement, name token, keyword string) error {
	start := p.next
	formula, err := p.wholeFormula()
	if err != nil {
		return err
	}
	var text strings.Builder
	for i := start; p.tokens[i].kind != endToken; i++ {
		if i > start && p.tokens[i-1].end < p.tokens[i].start {
			text.WriteByte(' ')
		}
		text.WriteString(r.text[p.tokens[i].start:p.tokens[i].end])
	}
	if p.next == start+1 { // a node of its own lets Unused tell "A = B" from B
		formula = &Formula{op: opAnd, operands: []*Formula{formula}, depth: formula.depth + 1}
	}
	return r.define(p, s, name, &Requirement{Formula: formula, Text: text.String()}, keyword)
}

func (r *fileReader) define(p *parser, s statement, name token, q *Requirement, keyword string) error {
	q.Name, q.Line = name.text, s.line
	r.claim(p, s, name, q.Name)
	err := r.finish(p, s, map[string]*string{
		"number": &q.Number, "class": &q.Class, "reason": &q.Reason, "origin": &q.Origin, "en": &q.English, "de": &q.German,
	})
	if err != nil {
		return err
	}
	if keyword == "impossible" {
		r.file.Impossible = append(r.file.Impossible, q)
	} else if err := r.file.define(q); err != nil {
		return r.errorAt(name.start, err)
	}
	return nil
}

func (r *fileReader) claim(p *parser, s statement, at token, name string) {
	if line, taken := r.lines[name]; taken {
		p.fail(at, fmt.Errorf("%s is defined in line %d already", name, line))
	}
	r.lines[name] = s.line
}

// finish ends a statement and stores its properties. A meaning may run over several lines with one key.
func (r *fileReader) finish(p *parser, s statement, fields map[string]*string) error {
	if err := p.finish("the end of the line"); err != nil {
		return err
	}
	for _, prop := range s.properties {
		field, prose := fields[prop.key], prop.key == "en" || prop.key == "de"
		if !prose {
			prop.value, _, _ = strings.Cut(prop.value, "#")
			prop.value = strings.TrimSpace(prop.value)
		}
		switch {
		case field == nil:
			known := slices.Sorted(maps.Keys(fields))
			return r.errorAt(prop.offset, fmt.Errorf("unknown property %q; this statement takes %q", prop.key, known))
		case *field != "" && !prose:
			return r.errorAt(prop.offset, fmt.Errorf("%s is given twice", prop.key))
		case prop.key == "class" && !slices.Contains(Classes, strings.ToLower(prop.value)):
			return r.errorAt(prop.offset, fmt.Errorf("the class is one of %q, not %q", Classes, prop.value))
		case prop.key == "class":
			prop.value = strings.ToLower(prop.value)
		}
		*field = strings.TrimSpace(*field + " " + prop.value)
	}
	return nil
}
