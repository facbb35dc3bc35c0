package machine

import (
	"encoding/binary"
	"reflect"
	"slices"
	"time"
	"unsafe"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
)

// A form is the content of a fact without its variables: its links to other working facts, its
// tickets and its deadlines. Equal forms are one form.
type form struct {
	number uint32
	// identity is what other facts know it by: its type, and the parts of the station that it names.
	identity uint32
	logical  bool
	fields   []field
	sample   reflect.Value // a copy of the first fact of this form
	isLink   []bool        // for each pointer or interface
	owner    *entry        // the permanent fact that alone can have this form

	links, tickets, times int
}

// An entry follows one fact in the session.
type entry struct {
	fact    reflect.Value
	form    *form
	atRest  *form // of a permanent fact, whose form is left out of a key while it is this one
	links   []*entry
	tickets []facts.Ticket
	times   []int64 // 0 for the zero time

	changed, listed, gone bool
	variables             []uint32 // as the last key had them
}

// memory mirrors a session, and reads again only the facts that have changed.
type memory struct {
	session    *engine.Session
	aside      func(fact any) bool
	entries    map[unsafe.Pointer]*entry
	listed     []*entry // the working facts, and the permanent ones that may not be at rest
	forms      []*form
	formByText map[string]*form
	identities map[string]uint32
	types      map[reflect.Type]uint32

	text, identity []byte // scratch
	isLink         []bool
}

// watch starts on a session. The permanent facts are never retracted, and are at rest as they are now.
func watch(session *engine.Session, permanent []any, aside func(fact any) bool) (*memory, error) {
	m := &memory{session: session, aside: aside, entries: map[unsafe.Pointer]*entry{},
		formByText: map[string]*form{}, identities: map[string]uint32{}, types: map[reflect.Type]uint32{}}
	var resting []*entry
	for _, fact := range slices.DeleteFunc(permanent, aside) {
		e := &entry{fact: reflect.ValueOf(fact), atRest: &form{}}
		m.entries[e.fact.UnsafePointer()], resting = e, append(resting, e)
	}
	for _, fact := range session.Facts() {
		m.changed(fact)
	}
	for _, e := range resting {
		if err := m.read(e); err != nil {
			return nil, err
		}
		e.atRest = e.form
	}
	session.SetListener(&engine.Listener{Inserted: m.changed, Modified: m.changed, Retracted: m.retracted})
	return m, nil
}

func (m *memory) changed(fact any) {
	value := reflect.ValueOf(fact)
	e := m.entries[value.UnsafePointer()]
	if e == nil {
		if m.aside(fact) {
			return
		}
		e = &entry{fact: value}
		m.entries[value.UnsafePointer()] = e
	}
	e.changed, e.gone = true, false
	if !e.listed {
		e.listed, m.listed = true, append(m.listed, e)
	}
}

func (m *memory) retracted(fact any) {
	at := reflect.ValueOf(fact).UnsafePointer()
	e := m.entries[at]
	switch {
	case e == nil:
	case e.atRest != nil:
		m.changed(fact)
		e.gone = true
	default:
		e.gone = true
		delete(m.entries, at)
	}
}

// read finds an entry's form and variables.
func (m *memory) read(e *entry) error {
	t := e.fact.Type().Elem()
	fields, err := layoutOf(t)
	if err != nil {
		return err
	}
	if m.types[t] == 0 {
		m.types[t] = uint32(len(m.types) + 1)
	}
	logical := m.session.IsLogical(e.fact.Interface())
	m.identity = binary.LittleEndian.AppendUint32(m.identity[:0], m.types[t])
	if e.atRest != nil {
		m.identity = appendAddress(m.identity, e.fact.UnsafePointer())
	}
	m.text = append(append(m.text[:0], m.identity...), flag(logical))
	e.changed, e.links, e.tickets, e.times, m.isLink = false, e.links[:0], e.tickets[:0], e.times[:0], m.isLink[:0]
	eachField(fields, e.fact.UnsafePointer(), func(f *field, at unsafe.Pointer) { m.readField(e, f, at) })

	if e.form = m.formByText[string(m.text)]; e.form == nil {
		e.form = m.newForm(e, fields, logical)
	}
	return nil
}

func (m *memory) readField(e *entry, f *field, at unsafe.Pointer) {
	switch f.kind {
	case plainField:
		m.text = append(m.text, unsafe.Slice((*byte)(at), f.size)...)
	case textField:
		m.text = append(binary.AppendUvarint(m.text, uint64(len(*(*string)(at)))), *(*string)(at)...)
	case sliceField:
		m.text = binary.AppendUvarint(m.text, uint64(f.value(at).Len()))
	case ticketField:
		e.tickets = append(e.tickets, *(*facts.Ticket)(at))
	case timeField:
		var nanoseconds int64
		if moment := (*time.Time)(at); !moment.IsZero() {
			nanoseconds = moment.UnixNano()
		}
		e.times = append(e.times, nanoseconds)
	case pointerField, interfaceField:
		target := f.target(at)
		other := m.entries[target]
		isLink := other != nil && other.atRest == nil
		m.isLink, m.text = append(m.isLink, isLink), append(m.text, flag(isLink))
		if isLink {
			e.links = append(e.links, other)
			return
		}
		m.text = appendAddress(m.text, target)
		if e.atRest == nil {
			m.identity = appendAddress(m.identity, target)
		}
	}
}

func (m *memory) newForm(e *entry, fields []field, logical bool) *form {
	if m.identities[string(m.identity)] == 0 {
		m.identities[string(m.identity)] = uint32(len(m.identities) + 1)
	}
	f := &form{number: uint32(len(m.forms)), identity: m.identities[string(m.identity)], logical: logical,
		fields: fields, sample: reflect.New(e.fact.Type().Elem()), isLink: slices.Clone(m.isLink),
		links: len(e.links), tickets: len(e.tickets), times: len(e.times)}
	if e.atRest != nil {
		f.owner = e
	}
	// The sample also keeps alive whatever the text has the address of.
	copyFact(fields, f.sample, e.fact)
	m.forms, m.formByText[string(m.text)] = append(m.forms, f), f
	return f
}

func appendAddress(text []byte, at unsafe.Pointer) []byte {
	return binary.LittleEndian.AppendUint64(text, uint64(uintptr(at)))
}

func flag(set bool) byte {
	if set {
		return 1
	}
	return 0
}
