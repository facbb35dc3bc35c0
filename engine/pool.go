package engine

import "unsafe"

// A pool recycles a session's records, so that a session in a steady state allocates nothing. It holds
// on to all its blocks for as long as the session lives.
type pool[T any] struct {
	free   []*T
	blocks [][]T
	arena  *Session // set if the records go in arena blocks
}

// get returns a zeroed record.
func (p *pool[T]) get() *T {
	if len(p.free) == 0 {
		p.refill()
	}
	record := p.free[len(p.free)-1]
	p.free = p.free[:len(p.free)-1]
	return record
}

func (p *pool[T]) put(record *T) {
	var zero T
	*record = zero
	p.free = append(p.free, record)
}

func (p *pool[T]) refill() {
	var block []T
	if p.arena != nil {
		block = newArenaBlock[T](p.arena)
	} else {
		block = make([]T, 8<<min(len(p.blocks), 5))
	}
	p.blocks = append(p.blocks, block)
	for i := len(block) - 1; i >= 0; i-- {
		p.free = append(p.free, &block[i])
	}
}

// An arenaBlock is memory that the garbage collector does not look into. Tuples, buckets and entries are
// little but pointers to each other, and tracing those would take twice as long as building them.
//
// That is sound because such a record points only to what its session holds anyway: pooled records,
// indexes and the rule base. A test keeps it so. And a pointer into any block keeps the session alive.
type arenaBlock struct {
	session *Session
	words   [1022]uint64 // with the allocator's header, the block is 8 KiB
}

func newArenaBlock[T any](s *Session) []T {
	block := &arenaBlock{session: s}
	first := (*T)(unsafe.Pointer(&block.words))
	return unsafe.Slice(first, unsafe.Sizeof(block.words)/unsafe.Sizeof(*first))
}
