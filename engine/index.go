package engine

// An index is a session's hash table for one alpha memory.
type index struct {
	memory *memory
	slots  []*bucket
	bits   uint8
	size   int
	probed bool // since the last sweep
}

// A bucket holds both sides of the joins on one key: the facts that have it, and the tuples that look
// for it. Each of them points back here, so neither is ever looked up to be removed.
type bucket struct {
	key     key
	next    *bucket // in the slot
	newest  *entry
	waiting *tuple
	index   *index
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
	return &index{memory: m, slots: newSlots[bucket](initialSlotBits), bits: initialSlotBits, probed: true}
}

func (x *index) empty() {
	clear(x.slots)
	x.size = 0
}

func (x *index) find(k key) *bucket {
	b := x.slots[k.slot(x.bits)]
	for b != nil && b.key != k {
		b = b.next
	}
	return b
}

// bucketFor finds or makes the bucket of a key.
func (s *Session) bucketFor(x *index, k key) *bucket {
	if b := x.find(k); b != nil {
		return b
	}
	if x.size++; 2*x.size > len(x.slots) {
		x.grow()
	}
	b := s.bucketPool.get()
	b.key = k
	set(&b.index, x)
	x.place(b)
	return b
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
