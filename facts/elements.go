package facts

// The element types differ only in their capabilities. Kinds that have the same
// capabilities share a type, and Node().Kind tells them apart. The capabilities
// come first, so that they share a cache line with the states.
type (
	track struct {
		goAcross
		running
		element
	}
	shuntingSignal struct {
		goAcross
		singleLocking
		signalling
		element
	}
	trainSignal struct { // main or protection
		goAcross
		singleLocking
		signalling
		authorising
		element
	}
	virtualSignal struct {
		goAcross
		element
	}
	point struct { // or a slip, or a derailer
		running
		singleLocking
		interlocking
		moving
		element
	}
	crossing struct {
		goAcross
		running
		singleLocking
		interlocking
		element
	}
	section struct {
		running
		monitoring
		element
	}
	trackEnd struct{ element }
)

type element struct {
	node   *Node
	groups Groups // of its kind
	record Record
}

func (e *element) Node() *Node       { return e.node }
func (e *element) State() State      { return e.record.State() }
func (e *element) Undefined() Groups { return e.groups &^ e.State().defined() }
func (e *element) Record() *Record   { return &e.record }

// String names the element in explanations.
func (e *element) String() string { return e.node.Kind.String() + " " + e.node.Name }

// NewElement makes the live element of a node, with every state undefined.
func NewElement(node *Node) Element {
	base := element{node: node, groups: node.Kind.Groups()}
	switch kind := node.Kind; {
	case kind.IsTrack():
		t := &track{element: base}
		t.goAcross.of, t.running.of = &t.element, &t.element
		return t
	case kind == KindShuntingSignal:
		s := &shuntingSignal{element: base}
		e := &s.element
		s.goAcross.of, s.singleLocking.of, s.signalling.of = e, e, e
		return s
	case kind.IsSignal():
		s := &trainSignal{element: base}
		e := &s.element
		s.goAcross.of, s.singleLocking.of, s.signalling.of, s.authorising.of = e, e, e, e
		return s
	case kind == KindVirtualSignal:
		s := &virtualSignal{element: base}
		s.goAcross = goAcross{&s.element}
		return s
	case kind.Moves():
		p := &point{element: base}
		e := &p.element
		p.running.of, p.singleLocking.of, p.interlocking.of, p.moving.of = e, e, e, e
		return p
	case kind == KindCrossing:
		c := &crossing{element: base}
		e := &c.element
		c.goAcross.of, c.running.of, c.singleLocking.of, c.interlocking.of = e, e, e, e
		return c
	case kind == KindSection:
		s := &section{element: base}
		s.running.of, s.monitoring.of = &s.element, &s.element
		return s
	case kind == KindLevelCrossing:
		return &levelCrossing{base}
	case kind == KindLineBlock:
		return &lineBlock{base}
	case kind == KindKeyLock:
		return &keyLock{base}
	case kind == KindDistantSignal:
		return &distantSignal{base}
	}
	return &trackEnd{base}
}
