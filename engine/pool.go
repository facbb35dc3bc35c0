package engine

// A pool recycles a session's records, so that a session in a steady state allocates nothing. It holds
// on to all its records, free or not, for as long as the session lives.
type pool[T any] struct {
	free   []*T
	blocks [][]T
	fresh  []T // the rest of the last block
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

// carve returns a record that has never been used.
func (p *pool[T]) carve() *T {
	if len(p.fresh) == 0 {
		p.fresh = make([]T, 8<<min(len(p.blocks), 5))
		p.blocks = append(p.blocks, p.fresh)
	}
	record := &p.fresh[0]
	p.fresh = p.fresh[1:]
	return record
}
