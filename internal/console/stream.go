package console

import (
	"encoding/json"
	"fmt"
	"net/http"
	"time"
)

const (
	// pulsePause is the longest that the page waits for a frame, so that it can tell silence from a dead link.
	pulsePause     = 500 * time.Millisecond
	writeTimeout   = 10 * time.Second
	entriesAtATime = 100
)

// streamFrames sends server-sent events. Each frame holds what has changed since
// the last that this browser got, so a slow one just gets fewer, and nothing queues up.
func (s *server) streamFrames(w http.ResponseWriter, r *http.Request) {
	d, err := s.deskOf(r)
	if err != nil {
		http.Error(w, err.Error(), http.StatusNotFound)
		return
	}
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no") // for a proxy in between
	fmt.Fprintf(w, "event: plan\ndata: %s\n\n", d.picture().plan.Hash)

	ticker := time.NewTicker(framePause)
	defer ticker.Stop()
	var sent *sighting
	var sentAt time.Time
	shown := &sighting{} // the last that was not stale
	for {
		if now := d.live.look(d.picture()); now != sent || time.Since(sentAt) >= pulsePause {
			f := now.frame
			if f.Stale == "" {
				if now.era != shown.era {
					shown = &sighting{}
				}
				f.Parts = changedParts(shown.classes, now.classes)
				f.Entries = mapped(d.live.recent.noteworthy(shown.frame.Step, f.Step, entriesAtATime), entryOf)
				shown = now
			}
			if writeEvent(w, f) != nil {
				return
			}
			sent, sentAt = now, time.Now()
		}
		select {
		case <-ticker.C:
		case <-r.Context().Done():
			return
		}
	}
}

func writeEvent(w http.ResponseWriter, f frame) error {
	data, err := json.Marshal(f)
	if err != nil {
		return err
	}
	control := http.NewResponseController(w)
	if err := control.SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
		return err
	}
	if _, err := fmt.Fprintf(w, "data: %s\n\n", data); err != nil {
		return err
	}
	return control.Flush()
}
