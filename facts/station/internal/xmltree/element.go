// Package xmltree reads an XML station file, plain or zipped, into a tree whose
// elements know their place in the file.
//
// Namespace prefixes are dropped and names match in any case. Every method may
// be called on a nil element, so a chain of look-ups needs one check at its end.
package xmltree

import (
	"math"
	"strconv"
	"strings"

	"github.com/tappet-rail/tappet/facts/station/internal/draft"
)

// Element is one XML element.
type Element struct {
	name, text   string
	attributes   []attribute
	children     []*Element
	file         *string
	line, column int32
}

type attribute struct{ name, value string }

// Name is the element's name without its prefix.
func (e *Element) Name() string {
	if e == nil {
		return ""
	}
	return e.name
}

// Is tells whether the element has this name.
func (e *Element) Is(name string) bool { return e != nil && sameName(e.name, name) }

// Text is the content of an element without children, less surrounding space.
func (e *Element) Text() string {
	if e == nil {
		return ""
	}
	return e.text
}

// At is where the element starts.
func (e *Element) At() draft.Location {
	if e == nil {
		return draft.Location{}
	}
	return draft.Location{File: *e.file, Line: int(e.line), Column: int(e.column)}
}

// Attr is an attribute's value, less surrounding space; "" if there is none.
func (e *Element) Attr(name string) string {
	if e != nil {
		for _, a := range e.attributes {
			if sameName(a.name, name) {
				return a.value
			}
		}
	}
	return ""
}

// Keyword is an attribute's value in lower case.
func (e *Element) Keyword(name string) string { return strings.ToLower(e.Attr(name)) }

// True tells whether a boolean attribute is set.
func (e *Element) True(name string) bool { return IsTrue(e.Attr(name)) }

// Children lists the elements directly inside.
func (e *Element) Children() []*Element {
	if e == nil {
		return nil
	}
	return e.children
}

// Child follows a path of names, taking the first match at each step.
func (e *Element) Child(path ...string) *Element {
	for _, name := range path {
		var next *Element
		for _, child := range e.Children() {
			if child.Is(name) {
				next = child
				break
			}
		}
		e = next
	}
	return e
}

// All follows a path of names, taking every match at each step.
func (e *Element) All(path ...string) []*Element {
	found := []*Element{e}
	for _, name := range path {
		var next []*Element
		for _, parent := range found {
			for _, child := range parent.Children() {
				if child.Is(name) {
					next = append(next, child)
				}
			}
		}
		found = next
	}
	return found
}

// Find is the first element of this name at any depth.
func (e *Element) Find(name string) *Element {
	for _, child := range e.Children() {
		if child.Is(name) {
			return child
		}
		if found := child.Find(name); found != nil {
			return found
		}
	}
	return nil
}

// Walk visits everything inside the element, in the order of the file.
func (e *Element) Walk(visit func(*Element)) {
	for _, child := range e.Children() {
		visit(child)
		child.Walk(visit)
	}
}

// IsTrue reads an XML boolean.
func IsTrue(text string) bool { return text == "1" || strings.EqualFold(text, "true") }

// largestNumber keeps sums of lengths and coordinates finite.
const largestNumber = 1e12

// Number reads a decimal number, also one written with a comma.
func Number(text string) (float64, bool) {
	number, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil || math.IsNaN(number) || math.Abs(number) > largestNumber {
		return 0, false
	}
	return number, true
}

func sameName(a, b string) bool { return len(a) == len(b) && strings.EqualFold(a, b) }
