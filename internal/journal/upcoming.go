package journal

import "encoding/binary"

// lookahead is how many inputs at a time a player announces before it plays them.
const lookahead = 64

// upcoming appends the elements that the next notifications name, as far as a binary log has them in its
// buffer. They are only a hint, unchecked, and valid until the next read.
func (r *Reader) upcoming(names [][]byte) [][]byte {
	log, ok := r.records.(*binaryReader)
	if !ok {
		return names
	}
	buffered, _ := log.in.Peek(log.in.Buffered()) // cannot fail, and never waits for more
	for inputs := 0; inputs < lookahead && len(buffered) >= headSize; {
		size := headSize + int64(binary.LittleEndian.Uint32(buffered[1:])) + checkSize
		if size > int64(len(buffered)) {
			break
		}
		if buffered[0] == frameInput {
			inputs++
			if name := reportedElement(buffered[headSize : size-checkSize]); name != nil {
				names = append(names, name)
			}
		}
		buffered = buffered[size:]
	}
	return names
}

func reportedElement(input wire) []byte {
	input.number(tagSequence)
	input.number(tagTime)
	input.short(tagSource)
	input.number(tagSourceSequence)
	status := input.short(tagStatus)
	return status.short(tagElement)
}

func (s *playing) lookAhead(log *Reader) {
	if s.Prefetch != nil && s.Inputs >= s.announced {
		s.names, s.announced = log.upcoming(s.names[:0]), s.Inputs+lookahead
		s.Prefetch(s.names)
	}
}
