package store

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestBatchesKeepTheOrderAndHoldNothingBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var last, added uint64
		b := &batcher{handle: func(entries []Entry) {
			for _, entry := range entries {
				if last++; entry.Sequence != last {
					t.Errorf("entry %d came as number %d", entry.Sequence, last)
				}
			}
		}}
		add := func(count int, moreFollow bool) {
			for range count {
				added++
				b.add(Entry{Sequence: added}, moreFollow)
			}
		}
		want := func(when string, handled uint64) {
			b.mu.Lock()
			defer b.mu.Unlock()
			if last != handled {
				t.Errorf("%s: %d handled, want %d", when, last, handled)
			}
		}
		add(1, false)
		want("an entry alone", 1)
		add(batchSize+3, true)
		want("a backlog", 1+batchSize)
		add(1, false)
		want("its end", added)
		for range 2 {
			add(2, true)
			time.Sleep(batchWait)
			synctest.Wait()
			want("entries announced that never come", added)
		}
	})
}
