package maps

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"time"
)

func heapInUse() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestSorterOrdersManyRunsInFlatMemory(t *testing.T) {
	const count = 6*runLength + 7
	random, before := rand.New(rand.NewPCG(1, 2)), heapInUse()
	var s sorter
	defer s.close()
	for line := range uint32(count) {
		when := random.Int64N(100_000)
		if err := s.add(change{when, line, uint32(when) + 1, line + 2}); err != nil {
			t.Fatal(err)
		}
	}
	if grown := heapInUse() - before; grown > 2*runLength*changeBytes {
		t.Errorf("%d changes take %d bytes", count, grown)
	}
	if err := s.finish(); err != nil {
		t.Fatal(err)
	}
	last := change{time: -1}
	for range count {
		c := must(s.next())
		if c.time < last.time || c.time == last.time && c.line <= last.line || c.asset != uint32(c.time)+1 || c.value != c.line+2 {
			t.Fatalf("%v after %v", c, last)
		}
		last = c
	}
	if _, err := s.next(); !errors.Is(err, io.EOF) {
		t.Errorf("after the last: %v", err)
	}
}

func BenchmarkRecording(b *testing.B) {
	var text strings.Builder
	text.WriteString("asset,dt,transition\n")
	for i := range 100_000 {
		when := time.Unix(1772431200+int64(i), 0).UTC().Format("2006-01-02T15:04:05.000")
		fmt.Fprintf(&text, "T%d TR,%s,%s\n", i%50, when, []string{"UP to DN", "DN to UP"}[i/50%2])
	}
	m := relayMap()
	b.SetBytes(int64(text.Len()))
	for b.Loop() {
		recording := must(Open(strings.NewReader(text.String()), m, Options{}))
		for _, err := recording.Next(); err == nil; _, err = recording.Next() {
			continue
		}
		recording.Close()
	}
}
