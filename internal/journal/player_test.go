package journal

import (
	"bytes"
	"io"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
)

func consent(element string) *messages.Output {
	return &messages.Output{Body: &messages.Output_Consent{Consent: &messages.Consent{Element: element}}}
}

// spell is a channel that gives a consent for each letter of a status's element.
func spell(in *messages.Input) (outputs []*messages.Output) {
	for _, letter := range in.GetStatus().GetElement() {
		outputs = append(outputs, consent(string(letter)))
	}
	return outputs
}

func status(sequence uint64, element string) *messages.Input {
	return &messages.Input{Sequence: sequence, TimeUnixNano: ScenarioStart.UnixNano() + int64(sequence)*1e9,
		Body: &messages.Input_Status{Status: &messages.Status{Element: element, Lamps: &messages.LampBits{}}}}
}

func play(t *testing.T, player Player, file []byte) Summary {
	t.Helper()
	log, err := NewReader(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	summary, err := player.Play(log)
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func TestVerifyFindsTheFirstDifference(t *testing.T) {
	a, b, ab, c := consent("a"), consent("b"), status(1, "ab"), status(2, "c")
	const first, second = "status ab lamps-good", "status c lamps-good"
	later := consent("b")
	later.TimeUnixNano = 1
	for name, test := range map[string]struct {
		log  []proto.Message
		want *Difference
	}{
		"equal":             {[]proto.Message{ab, a, b, c, consent("c")}, nil},
		"swapped":           {[]proto.Message{ab, b, a}, &Difference{1, first, "consent b", "consent a"}},
		"one more recorded": {[]proto.Message{ab, a, b, b, c}, &Difference{1, first, "consent b", ""}},
		"one fewer":         {[]proto.Message{ab, a, c, consent("c")}, &Difference{1, first, "", "consent b"}},
		"none at the end":   {[]proto.Message{ab, a, b, c}, &Difference{2, second, "", "consent c"}},
		"only the time": {[]proto.Message{ab, a, later},
			&Difference{1, first, `{"time_unix_nano":"1","consent":{"element":"b"}}`, `{"consent":{"element":"b"}}`}},
	} {
		if got := play(t, Player{Step: spell, Verify: true}, written(t, Format{}, test.log)); !reflect.DeepEqual(got.Difference, test.want) {
			t.Errorf("%s: %v", name, got.Difference)
		}
	}
}

func TestOutputsLostToACutAreNoDifference(t *testing.T) {
	file := written(t, Format{}, []proto.Message{status(1, "ab"), consent("a"), consent("b")})
	got := play(t, Player{Step: spell, Verify: true}, file[:len(file)-15])
	if got.Difference != nil || got.Verified != 1 || !strings.Contains(got.CutOff, "cut off") {
		t.Errorf("%+v", got)
	}
}

func TestUntilIncludesItsMoment(t *testing.T) {
	file := written(t, Format{}, []proto.Message{status(10, "a"), status(20, "a"), status(30, "a")})
	for text, want := range map[string]int{"9": 0, "20": 2, "0s": 1, "19.9s": 2, "20s": 3,
		"2026-01-01T00:00:20Z": 2, "2026-01-01 00:00:19": 1, "2026-01-01T01:00:20+01:00": 2, "2026-01-02": 3} {
		player := Player{Step: spell}
		if err := player.Until.Set(text); err != nil {
			t.Fatal(err)
		}
		if got := play(t, player, file).Inputs; got != want {
			t.Errorf("until %s: %d inputs, want %d", text, got, want)
		}
	}
}

func TestPlayingTakesConstantMemory(t *testing.T) {
	const inputs = 10_000
	for _, format := range formats {
		reader, writer := io.Pipe()
		go func() {
			log, err := NewWriter(writer, format, Header{})
			for i := uint64(1); i <= inputs && err == nil; i++ {
				err = log.WriteInput(status(i, strings.Repeat("x", 1000)))
			}
			if err == nil {
				err = log.Close()
			}
			writer.CloseWithError(err)
		}()
		var heap []uint64
		player := Player{Step: func(in *messages.Input) []*messages.Output {
			if in.GetSequence() == inputs/2 || in.GetSequence() == inputs-1000 {
				var stats runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&stats)
				heap = append(heap, stats.HeapAlloc)
			}
			return nil
		}}
		log, err := NewReader(reader)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := player.Play(log); err != nil || len(heap) != 2 || heap[1] > heap[0]+2<<20 {
			t.Errorf("%+v: live bytes %d, with 4 MB of input in between (%v)", format, heap, err)
		}
	}
}
