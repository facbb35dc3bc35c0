package journal

import (
	"strings"
	"testing"
)

func TestJSONTypedByHandIsShownTheForm(t *testing.T) {
	for line, want := range map[string]string{
		`{"status":{"element":"W1","position":"Left"}}`: `write {"position":{"left":true}}`,
		`{"status":{"element":"A","aspect":"dark"}}`:    `write {"aspect":{}}`,
		`{"status":{"element":"A","lamps":"failed"}}`:   `some of the keys degraded, failed`,
		`{"status":{"element":"T2","occupancy":true}}`:  `some of the keys free, occupied`,
		`{"status":{"element":"T2","occupied":true}}`:   `as in {"occupancy":{"occupied":…}}`,
		`{"element":"T2"}`:                                          `as in {"status":{"element":…}}`,
		`{"status":"T2 free"}`:                                      `write {"status":{"element":"T2","occupancy":{"free":true}}}`,
		`{"command":"route A-N"}`:                                   `write {"command":{"verb":"VERB_ROUTE","route":"A-N"}}`,
		`{"all clear":true}`:                                        `write {"all_clear":{}}`,
		`{"command":{"verb":"rout"}}`:                               `"rout" is no verb; did you mean "route"?`,
		`{"command":{"verb":"set"}}`:                                `write one of asd, subsidiary`,
		`{"command":{"train":{"sections":"T1"}}}`:                   `write {"sections":["T1"]}`,
		`{"status":{"element":12}}`:                                 `"element" takes text in double quotes`,
		`{"status":{"element":"T","occupancy":{"occupied":"yes"}}}`: `"occupied" takes true or false`,
		`{"timestamp":"2026-03-01 12:00","tick":{}}`:                `{"time_unix_nano":"1772366400000000000"}`,
		`{"time_unix_nano":"2026-03-01T13:00:00+01:00","tick":{}}`:  `{"time_unix_nano":"1772366400000000000"}`,
		`{"tick":{}},`:                                              `no comma comes after a line`,
		`{'tick':{}}`:                                               `straight double quotes`,
		`{"tick":{}}` + "\n" + `status T2 free`:                     `line 2: each line must be one object`,
	} {
		log, err := NewReader(strings.NewReader(line))
		for err == nil {
			_, err = log.Next()
		}
		if !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", line, err, want)
		}
	}
}
