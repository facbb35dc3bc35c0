package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
)

var (
	formats    = []Format{{}, {JSON: true}, {Compressed: true}, {JSON: true, Compressed: true}}
	someHeader = Header{Station: "Süd", StationHash: "ab", RulesVersion: 1, Times: map[string]string{"grace": "2s"}, Snapshot: []byte{0, 1}}
)

func sample(t testing.TB) []proto.Message {
	var all []proto.Message
	for i, line := range slices.Sorted(maps.Keys(parsed)) {
		in, err := ParseInput(line)
		if err != nil {
			t.Fatal(err)
		}
		in.Sequence, in.TimeUnixNano = uint64(i+1), ScenarioStart.UnixNano()+int64(i)
		all = append(all, in, &messages.Output{Sequence: in.Sequence, Body: &messages.Output_Consent{Consent: &messages.Consent{Element: line}}})
	}
	return all
}

func written(t testing.TB, format Format, all []proto.Message) []byte {
	var file bytes.Buffer
	w, err := NewWriter(&file, format, someHeader)
	if err != nil {
		t.Fatal(err)
	}
	for _, message := range all {
		if in, ok := message.(*messages.Input); ok {
			err = errors.Join(err, w.WriteInput(in))
		} else {
			err = errors.Join(err, w.WriteOutput(message.(*messages.Output)))
		}
	}
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func readAll(file []byte) (Header, []proto.Message, error) {
	r, err := NewReader(bytes.NewReader(file))
	if err != nil {
		return Header{}, nil, err
	}
	defer r.Close()
	var all []proto.Message
	for {
		switch record, err := r.Next(); {
		case errors.Is(err, io.EOF):
			return r.Header, all, nil
		case err != nil:
			return r.Header, all, err
		case record.Input != nil:
			all = append(all, proto.Clone(record.Input))
		case record.Output != nil:
			all = append(all, record.Output)
		}
	}
}

func same(a, b []proto.Message) bool { return slices.EqualFunc(a, b, proto.Equal) }

func TestLogsReadBack(t *testing.T) {
	large := &messages.Input{Id: strings.Repeat("x", 3*bufferSize)}
	want := append(sample(t), large)
	for _, format := range formats {
		header, got, err := readAll(written(t, format, want))
		if err != nil || !same(got, want) || !reflect.DeepEqual(header, someHeader) {
			t.Errorf("%+v: %v, %+v", format, err, header)
		}
	}
}

func TestEveryCutIsTold(t *testing.T) {
	want := sample(t)[:8]
	for _, format := range formats {
		file := written(t, format, want)
		whole := 0
		for size := 4; size < len(file); size++ {
			_, got, err := readAll(file[:size])
			atLineEnd := format == Format{JSON: true} && (file[size] == '\n' || file[size-1] == '\n')
			if told := err != nil && strings.Contains(err.Error(), "cut off"); told == atLineEnd || len(got) < whole || !same(got, want[:len(got)]) {
				t.Fatalf("%+v cut to %d: %d records, %v", format, size, len(got), err)
			}
			whole = len(got)
		}
		if !format.Compressed && whole != len(want) {
			t.Errorf("%+v: %d records before the last byte", format, whole)
		}
	}
}

func TestEveryFlippedBitIsDamage(t *testing.T) {
	want := sample(t)[:6]
	file := written(t, Format{}, want)
	for bit := range 8 * len(file) {
		file[bit/8] ^= 1 << (bit % 8)
		if _, got, err := readAll(file); err == nil || errors.Is(err, ErrCutOff) || !same(got, want[:len(got)]) {
			t.Fatalf("bit %d: %v", bit, err)
		}
		file[bit/8] ^= 1 << (bit % 8)
	}
}

func TestALostRecordIsDamage(t *testing.T) {
	all := sample(t)
	endOf := func(n int) int { return len(written(t, Format{}, all[:n])) - headSize - checkSize }
	if _, _, err := readAll(slices.Delete(written(t, Format{}, all), endOf(1), endOf(2))); !errors.Is(err, errChecksum) {
		t.Error(err)
	}
}

func TestJSONAsPeopleWriteIt(t *testing.T) {
	want := fromText(t, &messages.Input{}, `time_unix_nano: 5 command {verb: VERB_ASD element: "Süd 1"}`)
	for _, file := range []string{
		`{"timeUnixNano": 5, "command": {"verb": "VERB_ASD", "element": "Süd 1"}}`,
		"\ufeff\r\n" + `{"INPUT": {"Time_Unix_Nano": "5", "Command": {"verb": "asd", "element": "S` + "\xfc" + `d 1"}}}` + "\r\n\r\n",
	} {
		if _, got, err := readAll([]byte(file)); err != nil || !same(got, []proto.Message{want}) {
			t.Errorf("%q: %v, %v", file, got, err)
		}
	}
}

func TestBadLogsSayWhy(t *testing.T) {
	for file, want := range map[string]string{
		`{"header":{"version":2}}`:               "format version 2",
		"{}\n\n" + `{"status":{"elemnt":"A"}}`:   `line 3: Status has no field "elemnt"; did you mean "element"?`,
		"{\n\"tick\": {}\n}":                     "line 1: the record does not end on its line",
		"{}\n" + `{"header":{"version":1}}`:      "line 2: a header belongs",
		`{"id":"a","ID":"b"}`:                    "twice",
		"[{}]":                                   "JSON array",
		"\x7fELF\x02\x01\x00\x00":                "neither",
		"asd " + strings.Repeat("x", 1<<17):      "line 1: longer than the limit",
		`{"id":"` + strings.Repeat("x", 17<<20):  "limit of 16 MiB",
		string(written(t, Format{}, nil)) + "\n": "more follows",
	} {
		if _, _, err := readAll([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", file, err, want)
		}
	}
}

func TestCreateReplacesOnlyOnClose(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.log")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, finish := range []bool{false, true} {
		w, err := Create(path, Format{}, Header{})
		if err != nil || finish && w.Close() != nil {
			t.Fatal(err)
		}
		w.Abort()
		content, _ := os.ReadFile(path)
		if files, _ := os.ReadDir(filepath.Dir(path)); len(files) != 1 || (string(content) == "old") == finish {
			t.Errorf("finished %v: %q, %v", finish, content, files)
		}
	}
}

func TestDifferences(t *testing.T) {
	other := Header{Station: "Nord", StationHash: "cd", ConditionsHash: "ef", RulesVersion: 2, Times: map[string]string{"grace": "3s"}}
	want := []string{"the station differs: recorded with Süd ab, now Nord cd", "the rules differ: recorded with version 1, now version 2",
		"the grace time differs: recorded with 2s, now 3s"}
	if got := someHeader.Differences(other); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if got := append(other.Differences(other), Header{}.Differences(other)...); got != nil {
		t.Errorf("got %q", got)
	}
}

func FuzzReader(f *testing.F) {
	for _, format := range formats {
		f.Add(written(f, format, sample(f)[:6]))
	}
	f.Add([]byte("all clear\nwait 1s\nexpect no alarm\n"))
	f.Add([]byte(`{"Command":{"verb":"collisions","assumptions":[{"STATE":"x"}]}}`))
	f.Fuzz(func(t *testing.T, file []byte) {
		_, got, _ := readAll(file)
		if _, again, err := readAll(written(t, Format{}, got)); err != nil || !same(got, again) {
			t.Fatalf("what was read does not write back: %v", err)
		}
	})
}

func FuzzStatusDecoder(f *testing.F) {
	for _, message := range sample(f) {
		payload, _ := proto.Marshal(message)
		f.Add(payload)
	}
	var decoder statusDecoder // shared, so that leftovers of an earlier message show
	f.Fuzz(func(t *testing.T, payload []byte) {
		want := &messages.Input{}
		if got := decoder.decode(payload); got != nil && (proto.Unmarshal(payload, want) != nil || !proto.Equal(got, want)) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func BenchmarkReadStatus(b *testing.B) {
	var all []proto.Message
	for i := range 100_000 {
		in, _ := ParseInput(fmt.Sprintf("from field %d status G%d occupied", i, i%10_000))
		in.Sequence, in.TimeUnixNano = uint64(i), ScenarioStart.UnixNano()
		all = append(all, in)
	}
	file := written(b, Format{}, all)
	for b.Loop() {
		r, err := NewReader(bytes.NewReader(file))
		for err == nil {
			_, err = r.Next()
		}
	}
	b.ReportMetric(float64(b.N*len(all))/b.Elapsed().Seconds(), "records/s")
}
