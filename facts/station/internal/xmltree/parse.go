package xmltree

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/textfile"
)

func newDecoder(text io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(text)
	decoder.CharsetReader = func(_ string, already io.Reader) (io.Reader, error) { return already, nil }
	return decoder
}

// meter fails a read once a single token has outgrown its limit.
type meter struct {
	io.Reader
	sinceToken, limit int
}

func (m *meter) Read(p []byte) (int, error) {
	if m.sinceToken > m.limit {
		return 0, fmt.Errorf("one tag or text is larger than the limit of %d bytes", m.limit)
	}
	n, err := m.Reader.Read(p)
	m.sinceToken += n
	return n, err
}

// builder grows the tree from tokens.
type builder struct {
	hollow   func(string) bool
	limits   limits
	file     *string
	root     *Element
	open     []*Element
	hollowAt int // the depth of the hollow element that is open; 0 if none is
	count    int
	text     []byte
	names    map[string]string // so that each is stored once
}

func parse(file string, text io.Reader, hollow func(string) bool, limits limits) (*Element, error) {
	metered := &meter{Reader: text, limit: limits.tokenSize}
	decoder := newDecoder(bufio.NewReader(metered))
	b := &builder{hollow: hollow, limits: limits, file: &file, names: map[string]string{}}
	for {
		line, column := decoder.InputPos()
		at := draft.Location{File: file, Line: line, Column: column}
		metered.sinceToken = 0
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return b.finish(at)
		}
		if err != nil {
			return nil, explain(err, at)
		}
		switch token := token.(type) {
		case xml.StartElement:
			err = b.start(token, at)
		case xml.EndElement:
			err = b.end(token, at)
		case xml.CharData:
			if b.hollowAt == 0 && len(b.text) < limits.tokenSize {
				b.text = append(b.text, token...)
			}
		}
		if err != nil {
			return nil, err
		}
	}
}

func (b *builder) start(tag xml.StartElement, at draft.Location) error {
	b.count += 1 + len(tag.Attr)
	switch {
	case len(b.open) >= draft.MaxNesting:
		return at.Errorf("nested deeper than the limit of %d levels", draft.MaxNesting)
	case b.count > b.limits.elements:
		return b.limits.errTooMany(at)
	case len(b.open) == 0 && b.root != nil:
		return at.Errorf("<%s> follows the end of the document; were two files joined?", tag.Name.Local)
	}
	element := &Element{name: b.intern(tag.Name.Local), file: b.file, line: int32(at.Line), column: int32(at.Column)}
	b.text = b.text[:0]
	b.open = append(b.open, element)
	if b.hollowAt > 0 {
		return nil
	}
	for _, a := range tag.Attr {
		name := a.Name.Local
		if a.Name.Space == "xmlns" {
			name = "xmlns:" + name
		}
		element.attributes = append(element.attributes, attribute{b.intern(name), strings.TrimSpace(a.Value)})
	}
	if b.root == nil {
		b.root = element
		return nil
	}
	parent := b.open[len(b.open)-2]
	parent.children = append(parent.children, element)
	if b.hollow != nil && b.hollow(element.name) {
		b.hollowAt = len(b.open)
	}
	return nil
}

func (b *builder) end(tag xml.EndElement, at draft.Location) error {
	if len(b.open) == 0 {
		return at.Errorf("</%s> closes nothing", tag.Name.Local)
	}
	element := b.open[len(b.open)-1]
	if !element.Is(tag.Name.Local) {
		return at.Errorf("</%s> does not close <%s> of line %d", tag.Name.Local, element.name, element.line)
	}
	if len(element.children) == 0 {
		element.text = string(bytes.TrimSpace(b.text))
	}
	if b.hollowAt == len(b.open) {
		b.hollowAt = 0
	}
	b.open, b.text = b.open[:len(b.open)-1], b.text[:0]
	return nil
}

func (b *builder) finish(at draft.Location) (*Element, error) {
	if len(b.open) > 0 {
		last := b.open[len(b.open)-1]
		return nil, at.Errorf("the file ends inside <%s> of line %d; was it cut short?", last.name, last.line)
	}
	if b.root == nil {
		return nil, at.Errorf("no XML element")
	}
	return b.root, nil
}

func (b *builder) intern(name string) string {
	if known, ok := b.names[name]; ok {
		return known
	}
	b.names[name] = name
	return name
}

func explain(err error, at draft.Location) error {
	var syntax *xml.SyntaxError
	if !errors.As(err, &syntax) {
		return at.Errorf("%w", err)
	}
	if syntax.Line != at.Line {
		at.Line, at.Column = syntax.Line, 0
	}
	switch {
	case strings.Contains(syntax.Msg, "character entity"):
		return at.Errorf("%.100s: XML entities are never expanded, and a plain & is written &amp;", syntax.Msg)
	case strings.Contains(syntax.Msg, "unexpected EOF"):
		return at.Errorf("the file ends in the middle of the XML; was it cut short?")
	}
	return at.Errorf("not well-formed XML: %.200s", syntax.Msg)
}

// Root gives the root element, without children, of the document that begins
// with head; of a zip archive, that of its first entry. It is nil if that is not XML.
func Root(head []byte) *Element {
	if IsZip(head) {
		head = firstEntry(head)
	}
	decoder := newDecoder(textfile.NewReader(bytes.NewReader(head)))
	b := &builder{limits: defaultLimits, file: new(string), names: map[string]string{}}
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return nil
		}
		switch token := token.(type) {
		case xml.StartElement:
			_ = b.start(token, draft.Location{}) // the first element is within every limit
			return b.root
		case xml.CharData:
			if len(bytes.TrimSpace(token)) > 0 {
				return nil
			}
		}
	}
}

// Version finds what follows a marker, such as "/PlanPro/", in the namespaces that an element declares.
func (e *Element) Version(marker string) string {
	if e == nil {
		return ""
	}
	for _, a := range e.attributes {
		if _, version, found := strings.Cut(a.value, marker); found && strings.HasPrefix(a.name, "xmlns") {
			return version
		}
	}
	return ""
}
