package engine

import "unsafe"

// A pool recycles a session's records, so that a session in a steady state allocates nothing. It holds
// on to all its records, free or not, until the session gives up the whole pool.
type pool[T any] struct {
	free   []*T
	blocks [][]T
	opened int // how many of the blocks have been carved from
	fresh  []T // the rest of the last of those
	carved int
	room   int // for records, in all the blocks
}

// get returns a zeroed record.
func (p *pool[T]) get() *T {
	if len(p.free) == 0 {
		return p.carve()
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

// carve returns a record that has not been used yet.
func (p *pool[T]) carve() *T {
	if len(p.fresh) == 0 {
		if p.opened == len(p.blocks) {
			size := 8 << min(len(p.blocks), 5)
			p.blocks, p.room = append(p.blocks, make([]T, size)), p.room+size
		}
		p.fresh = p.blocks[p.opened]
		p.opened++
	}
	record := &p.fresh[0]
	p.fresh = p.fresh[1:]
	p.carved++
	return record
}

// rewind takes all records back at once, and has wipe make each as good as new.
func (p *pool[T]) rewind(wipe func(*T)) {
	for _, block := range p.blocks[:p.opened] {
		for i := range min(len(block), p.carved) {
			wipe(&block[i])
		}
		p.carved -= len(block)
	}
	p.free, p.opened, p.fresh, p.carved = p.free[:0], 0, nil, 0
}

func zero[T any](record *T) { *record = *new(T) }

func (p *pool[T]) inUse() int { return p.carved - len(p.free) }

func (p *pool[T]) usage() usage {
	size := int(unsafe.Sizeof(*new(T)))
	return usage{p.inUse() * size, p.room * size}
}
