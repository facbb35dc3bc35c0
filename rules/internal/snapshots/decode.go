package snapshots

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

type factDecoder struct {
	*Plant
	byKey map[string]facts.Element
	made  []reflect.Value // the facts, made first so that they can point to each other
}

func newFactDecoder(p *Plant, saved []StoredFact, types factTypes) (*factDecoder, error) {
	d := &factDecoder{Plant: p, byKey: map[string]facts.Element{}}
	for _, element := range p.Elements {
		d.byKey[nodeKey(element.Node())] = element
	}
	seen := map[string]bool{}
	for _, entry := range saved {
		switch t := types[entry.Type]; {
		case t != nil:
			d.made = append(d.made, reflect.New(t()))
		case entry.Type != elementType:
			return nil, fmt.Errorf("facts of type %q are not known", entry.Type)
		case d.byKey[entry.Element] == nil:
			return nil, fmt.Errorf("the station has no %s", entry.Element)
		default:
			seen[entry.Element] = true
			d.made = append(d.made, reflect.ValueOf(d.byKey[entry.Element]))
		}
	}
	if want := len(p.Station.Elements) + len(p.Station.Sections); len(seen) < want {
		return nil, fmt.Errorf("it has %d elements and sections, and the station has %d", len(seen), want)
	}
	return d, nil
}

func (d *factDecoder) decode(number int, saved StoredFact) (fact any, err error) {
	fact, content := d.made[number].Interface(), d.made[number].Elem()
	if element, ok := fact.(facts.Element); ok {
		content = reflect.ValueOf(element.Record()).Elem()
	}
	return fact, d.fill(content, saved.Fields)
}

func (d *factDecoder) fill(v reflect.Value, data json.RawMessage) error {
	switch kind := v.Kind(); {
	case kind == reflect.Pointer, kind == reflect.Interface:
		return d.fillReference(v, data)
	case kind == reflect.Slice, kind == reflect.Array:
		return d.fillList(v, data)
	case kind == reflect.Struct && v.Type() != typeOf[time.Time]():
		return d.fillStruct(v, data)
	}
	return json.Unmarshal(data, v.Addr().Interface())
}

func (d *factDecoder) fillList(v reflect.Value, data json.RawMessage) error {
	var items []json.RawMessage
	if err := json.Unmarshal(data, &items); err != nil {
		return err
	}
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	}
	if len(items) > v.Len() {
		return fmt.Errorf("%d items are too many for a %v", len(items), v.Type())
	}
	for i, item := range items {
		if err := d.fill(v.Index(i), item); err != nil {
			return err
		}
	}
	return nil
}

func (d *factDecoder) fillStruct(v reflect.Value, data json.RawMessage) error {
	var object map[string]json.RawMessage
	if err := json.Unmarshal(data, &object); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(object)) {
		field := v.FieldByName(name)
		if !field.CanSet() {
			return fmt.Errorf("field %q is not known", name)
		}
		if err := d.fill(field, object[name]); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func (d *factDecoder) fillReference(v reflect.Value, data json.RawMessage) error {
	var (
		name   string
		number int
		target reflect.Value
	)
	switch {
	case v.Type() == typeOf[*facts.Route]() && bytes.HasPrefix(data, []byte("{")):
		var way unlistedRoute
		if err := d.fill(reflect.ValueOf(&way).Elem(), data); err != nil {
			return err
		}
		if way.Start != nil && way.Goal != nil {
			target = reflect.ValueOf(&facts.Route{Name: way.Name, Shunting: way.Shunting, Start: way.Start, Goal: way.Goal, Decisions: way.Decisions})
		}
	case json.Unmarshal(data, &name) != nil:
		if json.Unmarshal(data, &number) == nil && number >= 0 && number < len(d.made) {
			target = d.made[number]
		}
	case v.Type() == typeOf[*facts.Route]():
		target = reflect.ValueOf(d.RoutesByName[name])
	case d.byKey[name] == nil:
	case v.Type() == typeOf[*facts.Node]():
		target = reflect.ValueOf(d.byKey[name].Node())
	default:
		target = reflect.ValueOf(d.byKey[name])
	}
	if !target.IsValid() || target.IsNil() || !target.Type().AssignableTo(v.Type()) {
		return fmt.Errorf("%s is no %v of this station", data, v.Type())
	}
	v.Set(target)
	return nil
}
