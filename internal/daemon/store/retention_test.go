package store

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestRetentionIsBoundedAndKeepsTheFallbacks(t *testing.T) {
	retention := Retention{Time: 100 * time.Hour, Inputs: 1000}
	rapid.Check(t, func(t *rapid.T) {
		var kept, taken []Kept
		var now Kept
		var cutAt uint64
		for range rapid.IntRange(1, 300).Draw(t, "snapshots") {
			now.Sequence += rapid.Uint64Range(1, 50).Draw(t, "inputs")
			now.Saved = now.Saved.Add(time.Duration(rapid.IntRange(0, 5).Draw(t, "hours")) * time.Hour)
			kept, taken = append(kept, now), append(taken, now)
			drop, cut := retention.plan(kept)
			kept = slices.DeleteFunc(kept, func(k Kept) bool { return slices.Contains(drop, k) })
			cutAt = max(cutAt, cut)

			newest := taken[max(0, len(taken)-fallbacks):]
			oldest := kept[0]
			switch {
			case !slices.Equal(kept[len(kept)-len(newest):], newest):
				t.Fatal("a fallback was dropped")
			case cutAt != 0 && oldest.Sequence != cutAt:
				t.Fatal("the journal does not begin at the oldest snapshot")
			case cutAt != 0 && now.Sequence-cutAt < retention.Inputs && now.Saved.Sub(oldest.Saved) < retention.Time:
				t.Fatal("less is kept than was asked for")
			case now.Sequence-cutAt > retention.Inputs*5/4 || now.Saved.Sub(oldest.Saved) > retention.Time*5/4:
				t.Fatalf("too much is kept: from %v to %v", oldest, now)
			case len(kept) > 2*checkpoints+fallbacks+2:
				t.Fatalf("%d snapshots", len(kept))
			}
		}
	})
}

func FuzzDecodeSnapshot(f *testing.F) {
	f.Add(append([]byte("\x08\x01\x2a\x12"), compressor().EncodeAll([]byte("state"), nil)...))
	f.Fuzz(func(t *testing.T, data []byte) {
		if snapshot, err := decodeSnapshot(data); err == nil && snapshot.GetFormat() != format {
			t.Error("read another format")
		}
	})
}
