package railml3

import (
	"cmp"
	"strings"
)

// document indexes a file's elements, so that it does not matter how a version groups them.
type document struct {
	root     *element
	byID     map[string]*element
	byKind   map[string][]*element
	controls map[*element][]*element // the interlocking's elements, by the infrastructure element that they refer to
}

func newDocument(root *element) *document {
	d := &document{root: root, byID: map[string]*element{}, byKind: map[string][]*element{}, controls: map[*element][]*element{}}
	root.Walk(func(e *element) {
		if e.Attr("ref") != "" {
			return
		}
		kind := strings.ToLower(e.Name())
		d.byKind[kind] = append(d.byKind[kind], e)
		if id := e.Attr("id"); id != "" && d.byID[id] == nil {
			d.byID[id] = e
		}
	})
	for _, kind := range []string{"switchIL", "derailerIL", "signalIL", "levelCrossingIL", "keyLockIL"} {
		for _, control := range d.all(kind) {
			if target := d.follow(control.Child("refersTo")); target != nil {
				d.controls[target] = append(d.controls[target], control)
			}
		}
	}
	return d
}

func (d *document) all(kind string) []*element { return d.byKind[strings.ToLower(kind)] }

// follow resolves an element with a ref attribute; nil if it dangles.
func (d *document) follow(reference *element) *element { return d.byID[reference.Attr("ref")] }

// control is the first interlocking element for an infrastructure element; nil if there is none.
func (d *document) control(e *element) *element {
	if controls := d.controls[e]; len(controls) > 0 {
		return controls[0]
	}
	return nil
}

// nameOf is "" if people have no name for the element.
func nameOf(e *element) string {
	name := cmp.Or(e.Child("name"), e.Child("assetName"), e.Child("objectName"))
	return cmp.Or(name.Attr("name"), e.Child("designator").Attr("entry"))
}

func (d *document) label(e *element) string {
	return cmp.Or(nameOf(e), nameOf(d.control(e)), e.Attr("id"))
}
