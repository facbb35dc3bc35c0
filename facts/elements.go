package facts

// The element types differ only in their capabilities. Kinds that have the same
// capabilities share a type, and Node().Kind tells them apart.
type (
	track struct {
		element
		goAcross
		running
	}
	shuntingSignal struct {
		element
		goAcross
		singleLocking
		signalling
	}
	trainSignal struct { // main or protection
		element
		goAcross
		singleLocking
		signalling
		authorising
	}
	virtualSignal struct {
		element
		goAcross
	}
	point struct { // or a slip, or a derailer
		element
		running
		singleLocking
		interlocking
		moving
	}
	crossing struct {
		element
		goAcross
		running
		singleLocking
		interlocking
	}
	section struct {
		element
		running
		monitoring
	}
	trackEnd struct{ element }
)

type element struct {
	node   *Node
	record Record
}

func (e *element) Node() *Node       { return e.node }
func (e *element) State() State      { return e.record.State() }
func (e *element) Undefined() Groups { return e.node.Kind.Groups() &^ e.State().defined() }
func (e *element) Record() *Record   { return &e.record }

// String names the element in explanations.
func (e *element) String() string { return e.node.Kind.String() + " " + e.node.Name }

// NewElement makes the live element of a node, with every state undefined.
func NewElement(node *Node) Element {
	switch kind := node.Kind; {
	case kind.IsTrack():
		t := &track{element: element{node: node}}
		t.goAcross.of, t.running.of = &t.element, &t.element
		return t
	case kind == KindShuntingSignal:
		s := &shuntingSignal{element: element{node: node}}
		e := &s.element
		s.goAcross.of, s.singleLocking.of, s.signalling.of = e, e, e
		return s
	case kind.IsSignal():
		s := &trainSignal{element: element{node: node}}
		e := &s.element
		s.goAcross.of, s.singleLocking.of, s.signalling.of, s.authorising.of = e, e, e, e
		return s
	case kind == KindVirtualSignal:
		s := &virtualSignal{element: element{node: node}}
		s.goAcross = goAcross{&s.element}
		return s
	case kind.Moves():
		p := &point{element: element{node: node}}
		e := &p.element
		p.running.of, p.singleLocking.of, p.interlocking.of, p.moving.of = e, e, e, e
		return p
	case kind == KindCrossing:
		c := &crossing{element: element{node: node}}
		e := &c.element
		c.goAcross.of, c.running.of, c.singleLocking.of, c.interlocking.of = e, e, e, e
		return c
	case kind == KindSection:
		s := &section{element: element{node: node}}
		s.running.of, s.monitoring.of = &s.element, &s.element
		return s
	}
	return &trackEnd{element{node: node}}
}
