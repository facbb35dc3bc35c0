package textfile

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEveryWayOfSavingReadsAlike(t *testing.T) {
	const clean = "Weiche Süd – 1\n\nGleis Ö\n"
	encodings := map[string]encoding.Encoding{
		"utf-8":             unicode.UTF8,
		"utf-8 with mark":   unicode.UTF8BOM,
		"utf-16le":          unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"utf-16be":          unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"utf-16le unmarked": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"utf-16be unmarked": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"utf-32le":          utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"windows-1252":      charmap.Windows1252,
	}
	for name, enc := range encodings {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			saved, err := enc.NewEncoder().String(strings.ReplaceAll(clean, "\n", lineEnd))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode([]byte(saved)); err != nil || string(got) != clean {
				t.Errorf("Decode of %s with %q: %q, %v", name, lineEnd, got, err)
			}
			got, err := io.ReadAll(NewReader(iotest.OneByteReader(strings.NewReader(saved))))
			if err != nil || string(got) != clean {
				t.Errorf("stream of %s with %q: %q, %v", name, lineEnd, got, err)
			}
		}
	}
}

func TestReadFileKeepsToItsLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "five")
	if err := os.WriteFile(path, []byte("12345"), 0o600); err != nil {
		t.Fatal(err)
	}
	if data, err := ReadFile(path, 5); err != nil || string(data) != "12345" {
		t.Errorf("at the limit: %q, %v", data, err)
	}
	if _, err := ReadFile(path, 4); err == nil || !strings.Contains(err.Error(), "limit of 4 bytes") {
		t.Errorf("past the limit: %v", err)
	}
}

func TestSuggest(t *testing.T) {
	known := []string{"subsidiary", "status", "W2", "W1"}
	for word, want := range map[string]string{
		"subsidary": `; did you mean "subsidiary"?`,
		"STAUTS":    `; did you mean "status"?`,
		"W9":        `; did you mean "W1"?`,
		"elephant":  "",
	} {
		if got := Suggest(word, known); got != want {
			t.Errorf("Suggest(%q) = %q, want %q", word, got, want)
		}
	}
}
