package maps

import (
	"strings"
	"testing"
	"time"
)

func TestTimes(t *testing.T) {
	const usual = "2026-03-02T18:04:05.25Z"
	for _, c := range []struct{ keys, texts, want string }{ // the last of the texts counts
		{"", "2026-03-02T18:04:05.250", usual},
		{"", "2026-03-02 18:04:05,25", usual},
		{"", "2026-03-02T19:04:05.25+01:00", usual},
		{"", "2026-03-02 13:04:05.25 -0500", usual},
		{"", "2026/3/2 18:04:05.25 UTC", usual},
		{"", "02.03.2026 18.04.05,25", usual},
		{"", "2.3.26, 18:04:05:250", usual},
		{"", "02-Mar-26 18:04:05.25", usual},
		{"", "2. März 2026 18:04:05.25", usual},
		{"", "Monday, March 2nd, 2026 6:04:05.25 PM", usual},
		{"", "20260302T180405.25Z", usual},
		{"", "20260302180405250", usual},
		{"", "2026-03-02 12:04 AM", "2026-03-02T00:04:00Z"},
		{"", "28/02/2026 00:00|02/03/2026 18:04:05.25", usual},
		{"", "02/28/2026 00:00|03/02/2026 18:04:05.25", usual},
		{"format: DD/MM/YYYY", "02/03/2026 18:04:05.25", usual},
		{"format: DD/MM/YYYY", "2026-03-02 18:04:05.25", usual},
		{"format: MM/DD/YY hh:mm", "3/2/26 18:04:05.25", usual},
		{"format: YYMMDD", "26-03-02 18:04:05.25", usual},
		{"format: DDMMYYYY", "02032026 180405.25", usual},
		{"format: unix", "1772474645.25", usual},
		{"format: unix-ms, zone: Asia/Tokyo", "1772474645250", usual},
		{"format: unix-ns", "1772474645250000000", usual},
		{"format: spreadsheet, zone: Europe/Berlin", "46083,79450520833", usual},
		{"zone: Europe/Berlin", "2026-03-02 19:04:05.25", usual},
		{"zone: -03:30", "2026-03-02 14:34:05.25", usual},
		{"zone: Europe/Berlin", "2026-10-25 02:10|2026-10-25 02:50", "2026-10-25T00:50:00Z"},
		{"zone: Europe/Berlin", "2026-10-25 02:30|2026-10-25 02:20", "2026-10-25T01:20:00Z"},
		{"zone: Europe/Berlin", "2026-10-25 02:30|2026-10-25 02:20|2026-10-25 02:50", "2026-10-25T01:50:00Z"},
		{"zone: Europe/Berlin", "2026-10-30 02:30|2026-10-25 02:20", "2026-10-25T00:20:00Z"},

		{"zone: Europe/Berlin", "2026-03-29 02:30", "does not exist in Europe/Berlin"},
		{"", "02/03/2026 18:04", "could have the day or the month first"},
		{"", "01/01/2026 18:04|02/01/2026 18:04", "could have the day or the month first"},
		{"", "26/03/02 18:04", "could have the day or the month first"},
		{"", "28/02/2026 00:00|02/28/2026 00:00", "is not on the calendar"},
		{"", "2026-02-30 18:04", "is not on the calendar"},
		{"", "2026-03-02 18:04:61", "is not on the calendar"},
		{"", "2026-03-02 18:04 CST", "ends in no zone"},
		{"", "2026-03-02", "is no date with a time of day"},
		{"", "1772474645", "if it is a number"},
		{"", "9999-03-02 18:04:05", "is not between the years"},
		{"format: unix", "1772474645250", "too large"},
		{"format: spreadsheet", "0.5", "is not between the years"},
	} {
		m := mapOf("time: {column: t, " + c.keys + "}\nassets: [{match: x, name: y, states: {1: free}}]")
		reader, got := clock{clockFormat: m.layout.clock}, ""
		for text := range strings.SplitSeq(c.texts, "|") {
			when, err := reader.read(text)
			if got = time.Unix(0, when).UTC().Format(time.RFC3339Nano); err != nil {
				got = err.Error()
			}
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s with {%s}: got %s, want %s", c.texts, c.keys, got, c.want)
		}
	}
}
