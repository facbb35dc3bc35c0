package journal

import (
	"unicode/utf8"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/tappet-rail/tappet/messages"
)

// statusDecoder reads status notifications, which are nearly all of a log, into
// one message that it reuses. That is several times as fast as proto.Unmarshal,
// to which it leaves whatever is unusual. A fuzz test holds the two equal.
type statusDecoder struct {
	input        messages.Input
	body         messages.Input_Status
	status       messages.Status
	occupancy    messages.OccupancyBits
	position     messages.PositionBits
	aspect       messages.AspectBits
	lamps        messages.LampBits
	singleLock   messages.SingleLockBits
	interlock    messages.InterlockBits
	interdiction messages.InterdictionBits
	routeUsage   messages.RouteUsageBits
}

// The one-byte tags of the fields in input.proto.
const (
	tagSequence       = 1<<3 | byte(protowire.VarintType)
	tagTime           = 2<<3 | byte(protowire.VarintType)
	tagSource         = 4<<3 | byte(protowire.BytesType)
	tagSourceSequence = 5<<3 | byte(protowire.VarintType)
	tagStatus         = 6<<3 | byte(protowire.BytesType)

	tagElement      = 1<<3 | byte(protowire.BytesType)
	tagOccupancy    = 3<<3 | byte(protowire.BytesType)
	tagPosition     = 4<<3 | byte(protowire.BytesType)
	tagAspect       = 5<<3 | byte(protowire.BytesType)
	tagLamps        = 6<<3 | byte(protowire.BytesType)
	tagSingleLock   = 7<<3 | byte(protowire.BytesType)
	tagInterlock    = 8<<3 | byte(protowire.BytesType)
	tagInterdiction = 9<<3 | byte(protowire.BytesType)
	tagRouteUsage   = 10<<3 | byte(protowire.BytesType)
)

// wire is the unread part of a message. A field that is absent or malformed stays unread.
type wire []byte

// at is a quick look at the next tag, since most groups are absent.
func (w *wire) at(tag byte) bool { return len(*w) > 0 && (*w)[0] == tag }

func (w *wire) number(tag byte) uint64 {
	if len(*w) < 2 || (*w)[0] != tag {
		return 0
	}
	value, size := protowire.ConsumeVarint((*w)[1:])
	if size > 0 {
		*w = (*w)[1+size:]
	}
	return value
}

// short reads a field of fewer than 128 bytes; nil if there is none.
func (w *wire) short(tag byte) wire {
	b := *w
	if len(b) < 2 || b[0] != tag || b[1] >= 0x80 || int(b[1]) > len(b)-2 {
		return nil
	}
	*w = b[2+b[1]:]
	return b[2 : 2+b[1]]
}

// bits reads a group whose fields 1, 2, … are booleans.
func (w *wire) bits(tag byte, bits ...*bool) bool {
	before := *w
	group := w.short(tag)
	if group == nil {
		return false
	}
	for i, bit := range bits {
		*bit = group.number(byte(i+1)<<3) != 0
	}
	if len(group) > 0 {
		*w = before
	}
	return true
}

func ifPresent[G any](group *G, present bool) *G {
	if present {
		return group
	}
	return nil
}

// decode returns nil for anything but a plain status with its fields in order.
func (d *statusDecoder) decode(w wire) *messages.Input {
	in, s := &d.input, &d.status
	in.Sequence, in.TimeUnixNano = w.number(tagSequence), int64(w.number(tagTime))
	source := w.short(tagSource)
	in.SourceSequence = w.number(tagSourceSequence)
	body := w.short(tagStatus)
	if body == nil || len(w) > 0 {
		return nil
	}
	element := body.short(tagElement)
	s.Occupancy = ifPresent(&d.occupancy,
		body.at(tagOccupancy) && body.bits(tagOccupancy, &d.occupancy.Free, &d.occupancy.Occupied))
	s.Position = ifPresent(&d.position,
		body.at(tagPosition) && body.bits(tagPosition, &d.position.Left, &d.position.Right, &d.position.Trailed))
	s.Aspect = ifPresent(&d.aspect,
		body.at(tagAspect) && body.bits(tagAspect, &d.aspect.Stop, &d.aspect.Proceed, &d.aspect.Shunt, &d.aspect.Subsidiary))
	s.Lamps = ifPresent(&d.lamps,
		body.at(tagLamps) && body.bits(tagLamps, &d.lamps.Degraded, &d.lamps.Failed))
	s.SingleLock = ifPresent(&d.singleLock,
		body.at(tagSingleLock) && body.bits(tagSingleLock, &d.singleLock.Locked))
	s.Interlock = ifPresent(&d.interlock,
		body.at(tagInterlock) && body.bits(tagInterlock, &d.interlock.Reserved, &d.interlock.Locked))
	s.Interdiction = ifPresent(&d.interdiction,
		body.at(tagInterdiction) && body.bits(tagInterdiction, &d.interdiction.Blocked))
	usage := &d.routeUsage
	s.RouteUsage = ifPresent(usage,
		body.at(tagRouteUsage) && body.bits(tagRouteUsage, &usage.TrainRoute, &usage.ShuntingRoute, &usage.Overlap))
	if len(body) > 0 || !utf8.Valid(element) || !utf8.Valid(source) {
		return nil
	}
	if in.Source != string(source) {
		in.Source = string(source)
	}
	s.Element, d.body.Status, in.Body = string(element), s, &d.body
	return in
}
