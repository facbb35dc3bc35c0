package console

import (
	"bytes"
	"errors"
	"fmt"
	"maps"

	"github.com/klauspost/compress/s2"
	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

const (
	// reelSteps bounds the steps that a seek runs again, however long the log.
	reelSteps = 1000
	// maxRecordingBytes bounds the memory of a recording.
	maxRecordingBytes = 1 << 30
)

// Recording is a log in memory, cut into reels that each begin with a snapshot.
// Its steps are numbered from 1, and step 0 is the state before the first.
type Recording struct {
	station *facts.Station
	config  rules.Config
	channel *rules.Channel // after the last input

	reels  []reel
	open   bytes.Buffer // the inputs of the last reel
	steps  uint64
	bytes  int
	alarms []alarmMark // the first of each step that raises any
}

type reel struct {
	snapshot, inputs []byte // compressed
	time             int64
	counts           map[string]uint64
}

type alarmMark struct {
	Step uint64 `json:"step"`
	Line string `json:"line"`
}

// NewRecording follows a channel that is in the state before a log's first input.
func NewRecording(station *facts.Station, config rules.Config, channel *rules.Channel) (*Recording, error) {
	r := &Recording{station: station, config: config, channel: channel}
	return r, r.beginReel(0)
}

// Add records the step that the channel has just taken. It must not be called once the recording is being served.
func (r *Recording) Add(in *messages.Input, outputs []*messages.Output) error {
	if r.bytes > maxRecordingBytes {
		return fmt.Errorf("the first %d inputs fill the console's limit of %d MiB; stop earlier with --until", r.steps, maxRecordingBytes>>20)
	}
	if _, err := protodelim.MarshalTo(&r.open, in); err != nil {
		return err
	}
	r.steps++
	for _, out := range outputs {
		if out.GetAlarm() != nil && !out.GetAlarm().GetCleared() {
			mark := alarmMark{r.steps, journal.FormatOutput(out)}
			r.alarms, r.bytes = append(r.alarms, mark), r.bytes+len(mark.Line)
			break
		}
	}
	if r.steps%reelSteps != 0 {
		return nil
	}
	full := &r.reels[len(r.reels)-1]
	full.inputs = r.keep(r.open.Bytes())
	r.open.Reset()
	return r.beginReel(in.GetTimeUnixNano())
}

func (r *Recording) beginReel(unixNano int64) error {
	snapshot, err := r.channel.Snapshot()
	if err != nil {
		return err
	}
	counts := r.channel.Stats().Firings
	const bytesPerCount = 32
	r.reels, r.bytes = append(r.reels, reel{snapshot: r.keep(snapshot), time: unixNano, counts: counts}), r.bytes+bytesPerCount*len(counts)
	return nil
}

func (r *Recording) keep(data []byte) []byte {
	compressed := bytes.Clone(s2.Encode(nil, data)) // Encode leaves spare room
	r.bytes += len(compressed)
	return compressed
}

// playback is a channel somewhere in a reel.
type playback struct {
	reel    reel
	channel *rules.Channel
	inputs  *bytes.Reader
	played  []step
	number  uint64
	time    int64
}

// playTo runs the reel that holds a step, up to an earlier step or the same.
func (r *Recording) playTo(number, within uint64) (*playback, error) {
	if within > r.steps {
		return nil, fmt.Errorf("the log has only %d steps", r.steps)
	}
	index := (max(within, 1) - 1) / reelSteps
	p := &playback{reel: r.reels[index], number: index * reelSteps, time: r.reels[index].time}
	snapshot, err := s2.Decode(nil, p.reel.snapshot)
	if err != nil {
		return nil, err
	}
	inputs := r.open.Bytes()
	if p.reel.inputs != nil {
		if inputs, err = s2.Decode(nil, p.reel.inputs); err != nil {
			return nil, err
		}
	}
	p.inputs = bytes.NewReader(inputs)
	p.channel, err = rules.RestoreChannel(r.station, r.config, snapshot)
	for err == nil && p.number < number {
		var next step
		if next, err = p.next(); err == nil {
			next.outputs = p.channel.Step(next.input)
			p.played = append(p.played, next)
		}
	}
	return p, err
}

func (p *playback) next() (step, error) {
	in := &messages.Input{}
	err := protodelim.UnmarshalOptions{MaxSize: -1}.UnmarshalFrom(p.inputs, in)
	p.number, p.time = p.number+1, max(p.time, in.GetTimeUnixNano())
	return step{number: p.number, input: in}, err
}

func (r *Recording) firings(number uint64) ([]firing, error) {
	if number == 0 {
		return nil, errors.New("steps are counted from 1")
	}
	p, err := r.playTo(number-1, number)
	if err != nil {
		return nil, err
	}
	next, err := p.next()
	if err != nil {
		return nil, err
	}
	_, firings := trace(p.channel, next.input)
	return firings, nil
}

func (r *Recording) after(number uint64) (*rules.Channel, int64, error) {
	p, err := r.playTo(number, number)
	if err != nil {
		return nil, 0, err
	}
	return p.channel, p.time, nil
}

func (r *Recording) counts(number uint64) (map[string]uint64, error) {
	p, err := r.playTo(number, number)
	if err != nil {
		return nil, err
	}
	counts := maps.Clone(p.reel.counts)
	for name, count := range p.channel.Stats().Firings {
		counts[name] += count
	}
	return counts, nil
}
