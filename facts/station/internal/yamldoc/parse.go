// Package yamldoc reads YAML as a tree in which every value knows its place.
// All scalars are text, so that a name such as 007 or "no" stays as written.
package yamldoc

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	located "github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/parser"
	"go.yaml.in/yaml/v3"

	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// A value takes some 200 bytes in memory, so YAML has limits of its own.
const (
	maxBytes  = 64 << 20
	maxValues = 5_000_000 // with aliases expanded
)

// Document keeps the first error of reading, so that a reader checks once.
type Document struct {
	file string
	root *yaml.Node
	err  error
}

// Parse reads a file that holds one document.
func Parse(in draft.Input) (*Document, error) {
	whole := draft.Location{File: in.Name}
	if len(in.Data) > maxBytes {
		return nil, whole.Errorf("larger than the limit of %d bytes for YAML", maxBytes)
	}
	text, err := textfile.Decode(in.Data)
	if err != nil {
		return nil, whole.Errorf("%w", err)
	}
	text = tabbedBlankLine.ReplaceAll(text, nil)
	if separators(text) > maxValues {
		return nil, whole.Errorf("more than the limit of %d values", maxValues)
	}
	var first, second yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	if err := decoder.Decode(&first); errors.Is(err, io.EOF) {
		return nil, whole.Errorf("the file is empty")
	} else if err != nil {
		return nil, syntaxError(in.Name, text, err)
	}
	d := &Document{file: in.Name, root: first.Content[0]}
	if err := decoder.Decode(&second); err == nil && !d.value(second.Content[0]).Missing() {
		return nil, d.value(&second).At().Errorf("a second YAML document begins here; a file holds one")
	} else if err != nil && !errors.Is(err, io.EOF) {
		return nil, syntaxError(in.Name, text, err)
	}
	budget := maxValues
	d.measure(d.root, 0, &budget)
	return d, d.err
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
	case depth > draft.MaxNesting:
		d.value(node).Failf("nested deeper than the limit of %d levels", draft.MaxNesting)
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

var syntaxMessage = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)`)

// syntaxError names the place. The parser that we read with is linear but gives
// no column, so a file of hand-written size goes to one that does.
func syntaxError(file string, text []byte, err error) error {
	at, message := draft.Location{File: file}, err.Error()
	if parts := syntaxMessage.FindStringSubmatch(message); parts != nil {
		at.Line, _ = strconv.Atoi(parts[1]) // no line gives 0
		message = parts[2]
	}
	if strings.Contains(message, "max depth") {
		return at.Errorf("nested deeper than the limit of %d levels", draft.MaxNesting)
	}
	const handWritten = 64 << 10
	if len(text) <= handWritten {
		var precise located.Error
		if _, err := parser.ParseBytes(text, 0, parser.AllowDuplicateMapKey()); errors.As(err, &precise) && precise.GetToken() != nil {
			position := precise.GetToken().Position
			at.Line, at.Column, message = position.Line, position.Column, precise.GetMessage()
		}
	}
	if lines := bytes.SplitN(text, []byte("\n"), at.Line+1); at.Line > 0 && at.Line <= len(lines) {
		if line := lines[at.Line-1]; bytes.HasPrefix(bytes.TrimLeft(line, " "), []byte("\t")) {
			message = "this line is indented with a tab; YAML needs spaces"
		} else if bytes.ContainsRune(line, '\u00a0') {
			message = "this line has a no-break space; YAML needs ordinary ones"
		}
	}
	return at.Errorf("not valid YAML: %s", message)
}
