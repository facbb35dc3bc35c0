package engine

import (
	"reflect"
	"testing"
)

// The collector does not see the pointers in an arena block, so they may lead only to what the session
// holds by other means.
func TestArenaRecordsPointOnlyToWhatTheSessionHolds(t *testing.T) {
	held := map[reflect.Type]bool{reflect.TypeFor[node](): true, reflect.TypeFor[index](): true}
	var inArena []reflect.Type
	for _, field := range reflect.ValueOf(new(RuleBase).NewSession(Options{})).Elem().Fields() {
		if field.Kind() != reflect.Struct || !field.FieldByName("arena").IsValid() {
			continue
		}
		record := field.FieldByName("free").Type().Elem().Elem()
		held[record] = true
		if !field.FieldByName("arena").IsNil() {
			inArena = append(inArena, record)
		}
	}
	if len(inArena) == 0 {
		t.Fatal("found no arena pools")
	}
	var check func(path string, typ reflect.Type)
	check = func(path string, typ reflect.Type) {
		switch kind := typ.Kind(); {
		case kind == reflect.Struct:
			for field := range typ.Fields() {
				check(path+"."+field.Name, field.Type)
			}
		case kind == reflect.Pointer && typ.Elem().Kind() == reflect.Pointer:
			check(path, typ.Elem())
		case kind == reflect.Pointer && held[typ.Elem()], kind <= reflect.Uint64:
		default:
			t.Errorf("%s is a %v, which the collector could free", path, typ)
		}
	}
	for _, record := range inArena {
		check(record.Name(), record)
	}
}
