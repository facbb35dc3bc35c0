package engine

// A pool recycles a session's records, so that a session in a steady state allocates nothing.
type pool[T any] struct {
	free []*T
	made int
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

// refill allocates a block: one object for the collector to track, and neighbours in the cache.
func (p *pool[T]) refill() {
	block := make([]T, min(max(p.made, 8), 512))
	p.made += len(block)
	for i := len(block) - 1; i >= 0; i-- {
		p.free = append(p.free, &block[i])
	}
}
