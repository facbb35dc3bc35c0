package engine

import (
	"reflect"
	"strings"
	"testing"
)

// The collector does not see the pointers in an arena block, so they may lead only to what the session
// holds by other means.
func TestArenaRecordsPointOnlyToWhatTheSessionHolds(t *testing.T) {
	held := map[reflect.Type]bool{reflect.TypeFor[node](): true, reflect.TypeFor[index](): true}
	inArena := []reflect.Type{reflect.TypeFor[tuple](), reflect.TypeFor[bucket](), reflect.TypeFor[entry]()}
	for field := range reflect.TypeFor[network]().Fields() {
		if strings.HasPrefix(field.Type.Name(), "pool[") {
			held[field.Type.Field(0).Type.Elem().Elem()] = true
		}
	}
	for _, record := range inArena {
		held[record] = true
	}
	arenas := 0
	for field := range reflect.TypeFor[network]().Fields() {
		if strings.HasPrefix(field.Type.Name(), "arena[") {
			arenas++
		}
	}
	if len(inArena) != arenas {
		t.Fatalf("a session has %d arenas, and this test knows %v", arenas, inArena)
	}
	var check func(path string, typ reflect.Type)
	check = func(path string, typ reflect.Type) {
		switch kind := typ.Kind(); {
		case kind == reflect.Struct:
			for field := range typ.Fields() {
				check(path+"."+field.Name, field.Type)
			}
		case kind == reflect.Array, kind == reflect.Pointer && typ.Elem().Kind() == reflect.Pointer:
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
