package runner

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"
	"pgregory.net/rapid"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/messages"
)

func reply(id string, sentences ...string) *messages.Output {
	return &messages.Output{Body: &messages.Output_Reply{Reply: &messages.Reply{Id: id, Verdict: messages.Verdict_VERDICT_REJECTED, Sentences: sentences}}}
}

// Processes come and go, each having computed any number of steps. The record must still be each output once.
func TestEachOutputIsRecordedOnceWhoeverWrites(t *testing.T) {
	ballast := strings.Repeat("x", wire.MaxMessage/jsonGrowth/3)
	rapid.Check(t, func(t *rapid.T) {
		var steps []step
		var want, record []*messages.Output
		for i, count := range rapid.SliceOfN(rapid.IntRange(1, 6), 1, 8).Draw(t, "outputs per step") {
			s := step{place: place{uint64(2*i + 1), int64(i / 2)}}
			for j := range count {
				s.outputs = append(s.outputs, reply(fmt.Sprint(i, j), ballast[:rapid.SampledFrom([]int{0, len(ballast)}).Draw(t, "size")]))
			}
			steps, want = append(steps, s), append(want, s.outputs...)
		}
		var marks []mark
		for last := (mark{}); len(record) < len(want); {
			// It has started from a mark that may be old, and learns the last one when it claims.
			o := outbox{told: ledgerOf(nil, nil), recorded: rapid.SampledFrom(append(marks, mark{})).Draw(t, "known")}
			computed := rapid.IntRange(0, len(steps)).Draw(t, "computed at the claim")
			for _, s := range steps[:computed] {
				o.add(s)
			}
			o.advance(last)
			for _, s := range steps[computed:] {
				o.add(s)
			}
			for writes := rapid.IntRange(1, 3).Draw(t, "writes"); writes > 0 && len(o.steps) > 0; writes-- {
				batch := nextBatch(o.steps, wire.MaxMessage)
				if size := proto.Size(batch); size > 1<<20-1024 || len(batch.GetOutputs()) == 0 {
					t.Fatalf("a batch of %d bytes", size)
				}
				record, last = append(record, batch.GetOutputs()...), markOf(batch)
				marks = append(marks, last)
				o.advance(last)
			}
			if len(o.steps) == 0 {
				break
			}
		}
		if !slices.Equal(record, want) {
			t.Fatalf("%d outputs are recorded for %d", len(record), len(want))
		}
	})
}

func TestOutputTooLargeForAMessageKeepsItsVerdictAndSaysItIsCut(t *testing.T) {
	huge := reply("id", slices.Repeat([]string{"a sentence"}, 1_000_000)...)
	got := nextBatch([]step{{outputs: []*messages.Output{huge}}}, wire.MaxMessage).GetOutputs()[0].GetReply()
	if proto.Size(got) > wire.MaxMessage || got.GetVerdict() != messages.Verdict_VERDICT_REJECTED || got.GetFindings()[0].GetKind() != "cut-short" {
		t.Errorf("%d bytes, %v, %v", proto.Size(got), got.GetVerdict(), got.GetFindings())
	}
	if len(huge.GetReply().GetSentences()) != 1_000_000 {
		t.Error("the channel's own output was changed")
	}
}
