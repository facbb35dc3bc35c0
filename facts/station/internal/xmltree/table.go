package xmltree

import (
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts/station/internal/draft"
)

// Table is all that an importer knows of its format. Whatever else a file holds is
// named in a note, so that a prohibition which nobody foresaw is at least seen.
type Table struct {
	// Value is the child in which a field keeps its value, in a format that has one.
	Value string
	// Everywhere holds for every object, and between them.
	Everywhere Fields
	// Objects are those that the importer uses, by their element's name.
	Objects map[string]Fields
}

// Fields are the names of attributes and of elements at any depth, with spaces between.
type Fields struct {
	// Read are those that the importer acts on, or counts in a note of its own.
	Read string
	// Harmless do not bear on safety, nor does anything inside them. An entry may be
	// NAME=VALUE for one value alone, or end in * for any name that begins so.
	Harmless string
}

// Unread is a kind of object that an interlocking acts on and that Tappet has no place for.
type Unread struct {
	Kind, What string
	Severity   draft.Severity
}

// mostUnknownNames keeps a file from making a report of any length.
const mostUnknownNames = 200

// NoteUnknown counts in the draft what the table lacks, in some elements and all that they hold.
func (t Table) NoteUnknown(d *draft.Draft, elements ...*Element) {
	s := &survey{value: t.Value, everywhere: t.Everywhere.index(), objects: map[string]*fieldIndex{}}
	for name, fields := range t.Objects {
		s.objects[strings.ToLower(name)] = fields.index()
	}
	for _, e := range elements {
		s.element(e, "", &fieldIndex{})
	}
	named := map[string]bool{}
	for _, u := range s.unknown {
		if len(named) >= mostUnknownNames && !named[u.path] {
			u.path = "of further names"
		}
		named[u.path] = true
		d.Skipped(draft.Warning, "unknown data "+u.path, u.at.At())
	}
}

type fieldIndex struct {
	read, harmless map[string]bool
	prefixes       []string
}

func (f Fields) index() *fieldIndex {
	x := &fieldIndex{read: map[string]bool{}, harmless: map[string]bool{}}
	for name := range strings.FieldsSeq(strings.ToLower(f.Read)) {
		x.read[name] = true
	}
	for name := range strings.FieldsSeq(strings.ToLower(f.Harmless)) {
		if prefix, open := strings.CutSuffix(name, "*"); open {
			x.prefixes = append(x.prefixes, prefix)
		}
		x.harmless[name] = true
	}
	return x
}

func (x *fieldIndex) excuses(name, value string) bool {
	return x.harmless[name] || slices.ContainsFunc(x.prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) }) ||
		x.harmless[name+"="+strings.ToLower(value)]
}

type unknown struct {
	path string
	at   *Element
}

type survey struct {
	value      string
	everywhere *fieldIndex
	objects    map[string]*fieldIndex
	unknown    []unknown
}

func (s *survey) reads(in *fieldIndex, name string) bool {
	return in.read[name] || s.everywhere.read[name]
}

func (s *survey) excuses(in *fieldIndex, name, value string) bool {
	return in.excuses(name, value) || s.everywhere.excuses(name, value)
}

// element tells whether the table knows e, or anything in it.
func (s *survey) element(e *Element, path string, in *fieldIndex) (known bool) {
	const longestName = 80
	name := strings.ToLower(e.name)
	path += strings.ToValidUTF8(e.name[:min(len(e.name), longestName)], "")
	switch object := s.objects[name]; {
	case object != nil && e.Attr("ref") == "":
		s.content(e, e.name, object)
	case s.reads(in, name):
		s.content(e, path, in)
	case s.excuses(in, name, e.Child(s.value).Text()):
	case len(e.attributes) > 0 || e.text != "" || e.Child(s.value).Text() != "":
		s.unknown = append(s.unknown, unknown{path, e})
		return false
	case len(e.children) == 0 && s.value == "" && !strings.HasSuffix(name, "s"): // not an empty list, so a flag
		s.unknown = append(s.unknown, unknown{path, e})
		return false
	default: // a mere group. If nothing in it is known, its first field stands for it
		before := len(s.unknown)
		if !s.content(e, path, in) {
			s.unknown = append(s.unknown[:before], alike(s.unknown[before:])...)
			return false
		}
	}
	return true
}

// alike keeps those with the path of the first.
func alike(found []unknown) []unknown {
	return slices.DeleteFunc(slices.Clone(found), func(u unknown) bool { return u.path != found[0].path })
}

func (s *survey) content(e *Element, path string, in *fieldIndex) (known bool) {
	for _, a := range e.attributes {
		if name := strings.ToLower(a.name); !s.reads(in, name) && !s.excuses(in, name, a.value) && !strings.HasPrefix(name, "xmlns") {
			s.unknown = append(s.unknown, unknown{path + "/@" + a.name, e})
		}
	}
	for _, child := range e.children {
		if !child.Is(s.value) && s.element(child, path+"/", in) {
			known = true
		}
	}
	return known
}
