// Package yamldoc reads YAML as a tree in which every value knows its place.
// All scalars are text, so that a name such as 007 or "no" stays as written.
package yamldoc

import (
	"bytes"
	"errors"
	"io"
	"regexp"

	"go.yaml.in/yaml/v3"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// A value takes some 200 bytes in memory, so YAML has limits of its own.
const (
	maxBytes     = 64 << 20
	maxValues    = 5_000_000 // with aliases expanded
	maxNesting   = 100
	maxDocuments = 1000
)

// ErrEmpty is the error for a file with nothing but comments and blank lines.
var ErrEmpty = errors.New("the file is empty")

// Document keeps the first error of reading, so that a reader checks once.
type Document struct {
	file   string
	text   []byte
	begins textfile.Location
	root   *yaml.Node
	err    error
}

// Parse reads a file that holds one document, in any encoding. The name is for messages.
func Parse(file string, data []byte) (*Document, error) {
	documents, err := ParseAll(file, data)
	if err != nil {
		return nil, err
	}
	if len(documents) == 0 {
		return nil, textfile.Location{File: file}.Errorf("%w", ErrEmpty)
	}
	for _, later := range documents[1:] {
		if !later.Root().Missing() {
			return nil, later.begins.Errorf("a second YAML document begins here; a file holds one")
		}
	}
	return documents[0], nil
}

// ParseAll reads a file of any number of documents.
func ParseAll(file string, data []byte) ([]*Document, error) {
	whole := textfile.Location{File: file}
	if len(data) > maxBytes {
		return nil, whole.Errorf("larger than the limit of %d bytes for YAML", maxBytes)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, whole.Errorf("%w", err)
	}
	text = tabbedBlankLine.ReplaceAll(text, nil)
	text = bytes.Replace(append([]byte("\n"), text...), []byte("\n%YAML 1.2"), []byte("\n%YAML 1.1"), 1)[1:] // the parser refuses the number, not the syntax
	if separators(text) > maxValues {
		return nil, whole.Errorf("more than the limit of %d values", maxValues)
	}
	var documents []*Document
	decoder, budget := yaml.NewDecoder(bytes.NewReader(text)), maxValues
	for len(documents) < maxDocuments {
		var node yaml.Node
		if err := decoder.Decode(&node); errors.Is(err, io.EOF) {
			return documents, nil
		} else if err != nil {
			return nil, syntaxError(file, text, err)
		}
		d := &Document{file: file, text: text, root: node.Content[0]}
		d.begins = d.value(&node).At()
		if d.measure(d.root, 0, &budget); d.err != nil {
			return nil, d.err
		}
		documents = append(documents, d)
	}
	return nil, whole.Errorf("more than the limit of %d documents", maxDocuments)
}

// Root is the document's value.
func (d *Document) Root() Value { return d.value(d.root) }

// Err is the first failure of any value.
func (d *Document) Err() error { return d.err }

// tabbedBlankLine is blank to a person, and a syntax error to the parser.
var tabbedBlankLine = regexp.MustCompile(`(?m)^ *\t[ \t]*$`)

// separators estimates the number of values before any is parsed.
func separators(text []byte) int {
	count := 0
	for _, separator := range []string{",", "- ", "-\n", ": ", ":\n", "? "} {
		count += bytes.Count(text, []byte(separator))
	}
	return count
}

// measure holds the tree to the limits as a reader will see it, through its aliases.
func (d *Document) measure(node *yaml.Node, depth int, budget *int) {
	*budget--
	switch {
	case d.err != nil:
	case depth > maxNesting:
		d.value(node).Failf("nested deeper than the limit of %d levels", maxNesting)
	case *budget < 0:
		d.value(node).Failf("more than the limit of %d values, with aliases expanded", maxValues)
	case node.Alias != nil:
		d.measure(node.Alias, depth+1, budget)
	default:
		for _, child := range node.Content {
			d.measure(child, depth+1, budget)
		}
	}
}
