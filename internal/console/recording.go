package console

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"sync"

	"github.com/klauspost/compress/s2"
	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/plain"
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

	reels []reel
	open  bytes.Buffer // the inputs of the last reel
	steps uint64
	bytes int
	err   error

	chronicle
	casebook casebook
}

type reel struct {
	snapshot, inputs []byte // compressed
	time             int64
	counts           map[string]uint64
	changes          func() ([]uint64, error)
}

func reelOf(number uint64) uint64 { return (max(number, 1) - 1) / reelSteps }

// NewRecording takes over a channel that is in the state before a log's first input.
func NewRecording(station *facts.Station, config rules.Config, channel *rules.Channel) (*Recording, error) {
	r := &Recording{station: station, config: config, channel: channel}
	r.casebook = casebook{folder: plain.NewIncidents(station), told: map[[2]string]bool{}}
	return r, r.beginReel(0)
}

// Step is the channel's Step, and records it. It must not be called once the recording is being served.
//
// Each deadline passes in a step of its own. In a log with no ticks, an alarm would otherwise
// be shown only with the next report, when its cause may be over.
func (r *Recording) Step(in *messages.Input) (outputs []*messages.Output) {
	for {
		deadline, pending := r.channel.NextDeadline()
		if !pending || deadline >= in.GetTimeUnixNano() || deadline <= r.timeOf(r.steps) {
			return append(outputs, r.record(in, pending && deadline <= in.GetTimeUnixNano())...)
		}
		tick := &messages.Input{Sequence: in.GetSequence(), TimeUnixNano: deadline, Body: &messages.Input_Tick{Tick: &messages.Tick{}}}
		outputs = append(outputs, r.record(tick, true)...)
	}
}

// Err tells why the recording can take no more steps.
func (r *Recording) Err() error { return r.err }

func (r *Recording) record(in *messages.Input, due bool) []*messages.Output {
	r.steps++
	taken := step{r.steps, in, r.channel.Step(in)}
	r.add(taken, due)
	r.casebook.add(taken)
	r.err = cmp.Or(r.err, r.store(in))
	return taken.outputs
}

func (r *Recording) store(in *messages.Input) error {
	if r.bytes += bytesPerStamp; r.bytes > maxRecordingBytes {
		return fmt.Errorf("the first %d inputs fill the console's limit of %d MiB; stop earlier with --until", r.steps, maxRecordingBytes>>20)
	}
	if _, err := protodelim.MarshalTo(&r.open, in); err != nil || r.steps%reelSteps != 0 {
		return err
	}
	full := &r.reels[len(r.reels)-1]
	full.inputs = r.keep(r.open.Bytes())
	r.open.Reset()
	return r.beginReel(r.timeOf(r.steps))
}

func (r *Recording) beginReel(unixNano int64) error {
	snapshot, err := r.channel.Snapshot()
	if err != nil {
		return err
	}
	index, counts := uint64(len(r.reels)), r.channel.Stats().Firings
	changes := sync.OnceValues(func() ([]uint64, error) { return r.changesIn(index) })
	const bytesPerCount = 32
	r.reels, r.bytes = append(r.reels, reel{snapshot: r.keep(snapshot), time: unixNano, counts: counts, changes: changes}), r.bytes+bytesPerCount*len(counts)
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
	index := reelOf(within)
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
