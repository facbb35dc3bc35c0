package engine

import "unsafe"

// Tuples, buckets and entries are little but pointers to each other, and for the garbage collector to
// trace them takes twice as long as it takes to build them. So they live in arenas, which it does not
// look into, and their links are written with set.
//
// That is sound because such a record points only to what its session holds anyway: records in pools
// and arenas, indexes, and the rule base. A test keeps it so. And every block points to its session,
// so whoever has one record keeps all the others alive.

// An arena is a pool whose records the collector does not trace.
type arena[T any] struct {
	session *Session
	free    *freeRecord
	live    int
	blocks  []*arenaBlock
	opened  int // how many of the blocks have been carved from
	block   []T // the last of those
	used    int // of its records
}

type arenaBlock struct {
	session *Session
	words   [4094]uint64 // with the allocator's header, the block is 32 KiB
}

// A freeRecord is zero but for this first word.
type freeRecord struct {
	next *freeRecord
}

// get returns a zeroed record.
func (a *arena[T]) get() *T {
	if record := a.reuse(); record != nil {
		return record
	}
	a.live++
	return a.carve()
}

// reuse is the part of get that is small enough to be inlined. It returns nil if no record is free.
func (a *arena[T]) reuse() *T {
	record := a.free
	if record != nil {
		a.live++
		set(&a.free, record.next)
		set(&record.next, nil)
	}
	return (*T)(unsafe.Pointer(record))
}

func (a *arena[T]) put(record *T) {
	clear(unsafe.Slice((*byte)(unsafe.Pointer(record)), unsafe.Sizeof(*record)))
	a.live--
	freed := (*freeRecord)(unsafe.Pointer(record))
	set(&freed.next, a.free)
	set(&a.free, freed)
}

// carve returns a record that has not been used yet.
func (a *arena[T]) carve() *T {
	if a.used == len(a.block) {
		if a.opened == len(a.blocks) {
			a.blocks = append(a.blocks, &arenaBlock{session: a.session})
		}
		words := &a.blocks[a.opened].words
		first := (*T)(unsafe.Pointer(words))
		a.block, a.used = unsafe.Slice(first, unsafe.Sizeof(*words)/unsafe.Sizeof(*first)), 0
		a.opened++
	}
	a.used++
	return &a.block[a.used-1]
}

// rewind takes all records back at once.
func (a *arena[T]) rewind() {
	for i, block := range a.blocks[:a.opened] {
		words := block.words[:]
		if i == a.opened-1 {
			words = words[:(a.used*int(unsafe.Sizeof(*new(T)))+7)/8]
		}
		clear(words)
	}
	a.free, a.live, a.opened, a.block, a.used = nil, 0, 0, nil, 0
}

func (a *arena[T]) usage() usage {
	return usage{a.live * int(unsafe.Sizeof(*new(T))), len(a.blocks) * int(unsafe.Sizeof(arenaBlock{}))}
}

// set is *field = record without the write barrier, by which a running collector would look at the old
// and the new record. The session must hold both by other means.
func set[T any](field **T, record *T) {
	*(*uintptr)(unsafe.Pointer(field)) = uintptr(unsafe.Pointer(record))
}

// newSlots makes a hash table's slots, which the collector does not trace either. Write them with set.
func newSlots[T any](bits uint8) []*T {
	words := make([]uintptr, 1<<bits)
	return unsafe.Slice((**T)(unsafe.Pointer(&words[0])), len(words))
}
