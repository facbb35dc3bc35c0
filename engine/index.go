package engine

// An index is a session's hash table for one alpha memory.
type index struct {
	memory     *memory
	slots      []*bucket
	bits       uint8
	size       int
	probed     bool      // since the last sweep
	passedOver []*node   // branches that have found no fact here, and have no tuple waiting
	order      *ordering // nil unless its patterns have inequalities

	// Keys that hold pointers are kept alive here, a row for each bucket.
	kept     []any
	freeRows []int
}

// A bucket holds both sides of the joins on one key: the facts that have it, and the tuples that look
// for it. Each of them points back here, so neither is ever looked up to be removed.
type bucket struct {
	key     key
	next    *bucket // in the slot
	newest  *entry
	waiting *tuple
	index   *index
	row     int   // where its key begins in the index's kept
	own     entry // room for one entry, since most keys have one fact, and a cache miss is dear
}

// An entry is a fact's place in a bucket.
type entry struct {
	fact         *handle
	older, newer *entry
	bucket       *bucket
	next         *entry // of the same fact
	memory       int
}

const initialSlotBits = 3

func newIndex(m *memory) *index {
	x := &index{memory: m, slots: newSlots[bucket](initialSlotBits), bits: initialSlotBits, probed: true}
	if m.bounds != (bounds{}) {
		x.order = &ordering{}
	}
	return x
}

func (x *index) empty() {
	clear(x.slots)
	clear(x.kept)
	x.size, x.kept, x.freeRows = 0, x.kept[:0], x.freeRows[:0]
	if x.order != nil {
		*x.order = ordering{}
	}
}

func (x *index) find(k key) *bucket {
	b := x.slots[k.slot(x.bits)]
	for b != nil && b.key != k {
		b = b.next
	}
	return b
}

// openBucket makes the bucket for a key that the index lacks.
func openBucket[T any](s *Session, x *index, k key, funcs *keyFuncs[T], from T) *bucket {
	row := 0
	if funcs.values != nil {
		row = x.takeRow()
		for i, value := range funcs.values {
			x.kept[row+i] = value(from)
		}
		// The key that gave k may have been collected since, and this one have another address.
		k = keyOf(funcs.words, from)
	}
	if x.size++; 2*x.size > len(x.slots) {
		x.grow()
	}
	b := s.bucketPool.get()
	b.key, b.row = k, row
	set(&b.index, x)
	x.place(b)
	return b
}

func (x *index) takeRow() (row int) {
	if last := len(x.freeRows) - 1; last >= 0 {
		row, x.freeRows = x.freeRows[last], x.freeRows[:last]
		return row
	}
	row = len(x.kept)
	x.kept = append(x.kept, make([]any, len(x.memory.key.values))...)
	return row
}

func (x *index) place(b *bucket) {
	slot := &x.slots[b.key.slot(x.bits)]
	set(&b.next, *slot)
	set(slot, b)
}

func (x *index) grow() {
	old := x.slots
	x.slots, x.bits = newSlots[bucket](x.bits+1), x.bits+1
	for _, b := range old {
		for b != nil {
			next := b.next
			x.place(b)
			b = next
		}
	}
}

// releaseBucket recycles a bucket once both its sides are empty.
func (s *Session) releaseBucket(b *bucket) {
	if b.newest != nil || b.waiting != nil {
		return
	}
	x := b.index
	at := &x.slots[b.key.slot(x.bits)]
	for *at != b {
		at = &(*at).next
	}
	set(at, b.next)
	x.size--
	if x.kept != nil {
		clear(x.kept[b.row:][:len(x.memory.key.values)])
		x.freeRows = append(x.freeRows, b.row)
	}
	s.bucketPool.put(b)
}

// add files an entry by age. Its fact is nearly always the newest.
func (b *bucket) add(e *entry) {
	var newer *entry
	older := b.newest
	for b.index.memory.sorted && older != nil && older.fact.stamp > e.fact.stamp {
		newer, older = older, older.older
	}
	set(&e.bucket, b)
	b.adjoin(newer, e)
	b.adjoin(e, older)
}

func (e *entry) unlink() { e.bucket.adjoin(e.newer, e.older) }

// adjoin makes two entries neighbours. Nil stands for the end of the bucket.
func (b *bucket) adjoin(newer, older *entry) {
	if newer != nil {
		set(&newer.older, older)
	} else {
		set(&b.newest, older)
	}
	if older != nil {
		set(&older.newer, newer)
	}
}

func (e *entry) moveToFront() {
	if e.newer != nil {
		e.unlink()
		e.bucket.add(e)
	}
}
