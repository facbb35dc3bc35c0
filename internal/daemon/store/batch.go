package store

import (
	"sync"
	"time"
)

const (
	// batchSize is enough entries for the channel to fetch their records side by side.
	batchSize = 64
	// batchWait bounds the wait for entries that the server announced and then did not send.
	batchWait = time.Millisecond
)

// A batcher gathers the entries of a backlog. An entry with none behind it never waits.
type batcher struct {
	handle func([]Entry)

	mu      sync.Mutex
	entries []Entry
	timer   *time.Timer
}

func (b *batcher) add(entry Entry, moreFollow bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.entries = append(b.entries, entry)
	switch {
	case !moreFollow || len(b.entries) == batchSize:
		b.handOver()
	case b.timer == nil:
		b.timer = time.AfterFunc(batchWait, b.giveUpWaiting)
	}
}

func (b *batcher) giveUpWaiting() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.timer = nil
	if len(b.entries) > 0 {
		b.handOver()
	}
}

func (b *batcher) handOver() {
	b.handle(b.entries)
	b.entries = b.entries[:0]
}
