package engine

// A pool recycles a session's records, so that a session in a steady state allocates nothing. It holds
// on to all its records, free or not, for as long as the session lives.
type pool[T any] struct {
	free   []*T
	blocks [][]T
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
	block := make([]T, 8<<min(len(p.blocks), 5))
	p.blocks = append(p.blocks, block)
	for i := len(block) - 1; i >= 0; i-- {
		p.free = append(p.free, &block[i])
	}
}
