package snapshots

import (
	"encoding/json"
	"fmt"
	"reflect"
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// Facts point to elements, routes and each other, which JSON cannot say. This file
// and snapshot_decode.go write a node or route as its name and a fact as its number.

// factTypes gives fact types the names that they are saved by.
type factTypes map[string]func() reflect.Type

func typeOf[T any]() reflect.Type { return reflect.TypeFor[T]() }

const elementType = "element"

// nodeKey tells a section from an element of the same name.
func nodeKey(node *facts.Node) string {
	if node.Kind == facts.KindSection {
		return "s:" + node.Name
	}
	return "e:" + node.Name
}

// savedFields lists the exported fields, also those of embedded structs, as JSON would.
func savedFields(t reflect.Type) (fields []reflect.StructField, err error) {
	for _, field := range reflect.VisibleFields(t) {
		switch {
		case field.Anonymous && field.Type.Kind() == reflect.Struct:
		case field.IsExported():
			fields = append(fields, field)
		default:
			return nil, fmt.Errorf("field %s of %v is not exported, and would be lost", field.Name, t)
		}
	}
	return fields, nil
}

// unlistedRoute is a followed way that the route table lacks, and that so has no name to go by.
type unlistedRoute struct {
	Name        string
	Shunting    bool
	Start, Goal *facts.Node
	Decisions   []facts.Setting
}

type factEncoder struct {
	plant   *Plant
	names   map[reflect.Type]string
	numbers map[any]int
	fields  map[reflect.Type][]reflect.StructField
	err     error
}

func newFactEncoder(p *Plant, memory []SavedFact) *factEncoder {
	e := &factEncoder{plant: p, names: map[reflect.Type]string{}, numbers: map[any]int{}, fields: map[reflect.Type][]reflect.StructField{}}
	for name, t := range LastingFacts {
		e.names[t()] = name
	}
	for i, entry := range memory {
		e.numbers[entry.Fact] = i
	}
	return e
}

func (e *factEncoder) encode(fact any) (saved StoredFact, err error) {
	content := reflect.ValueOf(fact).Elem()
	if element, ok := fact.(facts.Element); ok {
		saved.Type, saved.Element, content = elementType, nodeKey(element.Node()), reflect.ValueOf(element.Record()).Elem()
	} else if saved.Type = e.names[content.Type()]; saved.Type == "" {
		return saved, fmt.Errorf("a %v has outlasted its step", content.Type())
	}
	tree := e.plain(content)
	if e.err != nil {
		return saved, e.err
	}
	saved.Fields, err = json.Marshal(tree)
	return saved, err
}

// plain turns a value into one that encoding/json can write. Zero fields are left out.
func (e *factEncoder) plain(v reflect.Value) any {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return e.reference(v.Interface())
	case reflect.Slice, reflect.Array:
		list := make([]any, v.Len())
		for i := range list {
			list[i] = e.plain(v.Index(i))
		}
		return list
	case reflect.Struct:
		if moment, ok := v.Interface().(time.Time); ok {
			return moment
		}
		if e.fields[v.Type()] == nil && e.err == nil {
			e.fields[v.Type()], e.err = savedFields(v.Type())
		}
		object := map[string]any{}
		for _, field := range e.fields[v.Type()] {
			if value := v.FieldByIndex(field.Index); !value.IsZero() {
				object[field.Name] = e.plain(value)
			}
		}
		return object
	}
	return v.Interface()
}

func (e *factEncoder) reference(target any) any {
	switch target := target.(type) {
	case facts.Element:
		return nodeKey(target.Node())
	case *facts.Node:
		return nodeKey(target)
	case *facts.Route:
		if e.plant.RoutesByName[target.Name] == target {
			return target.Name
		}
		return e.plain(reflect.ValueOf(unlistedRoute{target.Name, target.Shunting, target.Start, target.Goal, target.Decisions}))
	}
	number, known := e.numbers[target]
	if !known {
		e.err = fmt.Errorf("a fact points to a %T that is not in working memory", target)
	}
	return number
}
