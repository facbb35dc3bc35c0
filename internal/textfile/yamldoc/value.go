package yamldoc

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// Value is a scalar, a list or a mapping. Asking for the wrong one fails the
// document and gives a zero result. The zero Value is a key that was left out.
type Value struct {
	doc  *Document
	node *yaml.Node
}

func (d *Document) value(node *yaml.Node) Value {
	if node.Alias != nil {
		node = node.Alias
	}
	return Value{d, node}
}

// At is where the value begins.
func (v Value) At() textfile.Location {
	return textfile.Location{File: v.doc.file, Line: v.node.Line, Column: v.node.Column}
}

// Failf fails the document at this value, unless it has failed before.
func (v Value) Failf(format string, args ...any) {
	if v.doc.err != nil {
		return
	}
	v.doc.err = v.At().Errorf(format, args...)
	if at, found := noBreakSpaceIn(v.doc.file, v.doc.text, v.node.Line, v.node.Line); found {
		v.doc.err = at.Errorf("not valid YAML: %s", noBreakSpace)
	}
}

// Failed tells whether the document has failed, so that a reader can spare itself work.
func (v Value) Failed() bool { return v.doc.err != nil }

// Given tells whether the key is there, even with nothing after it.
func (v Value) Given() bool { return v.node != nil }

// Missing tells a key that is left out or has nothing after it.
func (v Value) Missing() bool {
	return v.node == nil || v.IsText() && v.node.Value == "" && v.node.Style == 0
}

// IsText tells a scalar.
func (v Value) IsText() bool { return v.node != nil && v.node.Kind == yaml.ScalarNode }

// IsList tells a list.
func (v Value) IsList() bool { return v.node != nil && v.node.Kind == yaml.SequenceNode }

// IsMapping tells a mapping.
func (v Value) IsMapping() bool { return v.node != nil && v.node.Kind == yaml.MappingNode }

// Text is a scalar as written; "" if it is missing.
func (v Value) Text() string {
	if v.Missing() {
		return ""
	}
	if !v.IsText() {
		v.Failf("expected a name or a word here, not a list or a mapping")
	}
	return v.node.Value
}

// Keyword is a scalar in lower case.
func (v Value) Keyword() string { return strings.ToLower(strings.TrimSpace(v.Text())) }

// Number is a finite number; 0 if it is missing.
func (v Value) Number() float64 {
	if v.Missing() {
		return 0
	}
	number, err := strconv.ParseFloat(v.Text(), 64)
	if err != nil || math.IsInf(number, 0) || math.IsNaN(number) {
		v.Failf("%q is not a number; write it like 12.5, without a unit", v.Text())
		return 0
	}
	return number
}

// Bool is false if it is missing.
func (v Value) Bool() bool {
	value, ok := textfile.ParseBool(v.Text())
	if !ok && v.Keyword() != "" {
		v.Failf("%q is neither true nor false", v.Text())
	}
	return value
}

// Duration is a time such as 90s or 7d; 0 if it is missing.
func (v Value) Duration() time.Duration {
	if v.Missing() {
		return 0
	}
	duration, err := textfile.ParseDuration(v.Text())
	if err != nil {
		v.Failf("%q is no time; %w", v.Text(), err)
	}
	return duration
}

// IsNull tells a value that is missing, or written as null or ~.
func (v Value) IsNull() bool { return v.Missing() || v.IsText() && v.node.Tag == "!!null" }

// List gives a list's items. Anything else is a list of one, and null a list of none.
func (v Value) List() []Value {
	switch {
	case v.IsNull():
		return nil
	case v.node.Kind != yaml.SequenceNode:
		return []Value{v}
	}
	items := make([]Value, len(v.node.Content))
	for i, item := range v.node.Content {
		items[i] = v.doc.value(item)
	}
	return items
}

// Entry is one key of a mapping and its value.
type Entry struct{ Key, Value Value }

// Entries gives a mapping in the file's order. No key may stand twice.
func (v Value) Entries() []Entry {
	if v.IsNull() || v.node.Kind == yaml.SequenceNode && len(v.node.Content) == 0 {
		return nil
	}
	if !v.IsMapping() {
		v.Failf("expected a mapping here, such as {name: value}")
		return nil
	}
	var entries []Entry
	firstLine := map[string]int{}
	for pair := range slices.Chunk(v.node.Content, 2) {
		key := v.doc.value(pair[0])
		if line, twice := firstLine[key.Text()]; twice {
			key.Failf("duplicate name %q; it is first used on line %d", key.Text(), line)
			continue
		}
		firstLine[key.Text()] = key.node.Line
		entries = append(entries, Entry{key, v.doc.value(pair[1])})
	}
	return entries
}

// Fields gives a mapping by its keywords, in any letter case. Any other key fails.
func (v Value) Fields(keywords ...string) map[string]Value {
	fields, others := v.SomeFields(keywords...)
	if len(others) > 0 && !v.Failed() {
		hint := textfile.Suggest(others[0].Text(), keywords)
		if _, err := strconv.Atoi(others[0].Text()); err == nil {
			hint = "; if that follows a decimal comma, write a point, as in 6.5"
		} else if hint == "" {
			hint = "; expected one of " + strings.Join(keywords, ", ")
		}
		others[0].Failf("unknown key %q%s", others[0].Text(), hint)
	}
	return fields
}

// SomeFields is Fields for a mapping that may have other keys, which it returns.
func (v Value) SomeFields(keywords ...string) (fields map[string]Value, others []Value) {
	fields = map[string]Value{}
	for _, entry := range v.Entries() {
		switch keyword := entry.Key.Keyword(); {
		case !slices.Contains(keywords, keyword):
			others = append(others, entry.Key)
		case fields[keyword].Given():
			entry.Key.Failf("the key %q stands twice", keyword)
		default:
			fields[keyword] = entry.Value
		}
	}
	return fields, others
}
