package textfile

import (
	"testing"
	"time"
)

func TestParseDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"7d": 168 * time.Hour, "7 Days": 168 * time.Hour, "1w 1d": 192 * time.Hour, "1.5d": 36 * time.Hour,
		"2\u00a0min": 2 * time.Minute, "1,5 s": 1500 * time.Millisecond, " 1h 30m ": 90 * time.Minute, "0": 0, "5us": 5000,
	} {
		if got, err := ParseDuration(text); err != nil || got != want {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "12", "1 5s", "1,500s", "1M", "3 months", "d", "1h30", "99999999w", "15000w 15000w"} {
		if got, err := ParseDuration(text); err == nil {
			t.Errorf("%q is read as %v", text, got)
		}
	}
}

func TestUngrouped(t *testing.T) {
	for text, want := range map[string]string{"100,000": "100000", "1\u202f000\u202f000": "1000000", "1'000": "1000", "1,5": "1,5", "1.000": "1.000"} {
		if got := Ungrouped(text); got != want {
			t.Errorf("%q: got %q", text, got)
		}
	}
}
