package corridor

// blockKind is what a block is for.
type blockKind uint8

const (
	yard   blockKind = iota // beyond an end of the line, with room for any number of trains
	single                  // the single line
	main                    // the main track beside a siding
	siding
)

// block is a piece of track that one train may use at a time.
type block struct {
	number     int // from 1 in the west; 0 for a yard
	kind       blockKind
	west, east float64 // in miles from the west end
	// zone counts from the west: the yard is 0, a stretch of single line is
	// odd, and a siding and its main track share the even number between.
	zone int

	beside *block    // a main track's siding
	next   [2]*block // by class: straight ahead for that class's direction
}

// line is the track from yard to yard.
type line struct {
	blocks []*block  // by number, without the yards
	origin [2]*block // by class: the yard that it starts from
}

func newLine(c Config) *line {
	west := &block{kind: yard}
	l := &line{}
	last := west
	// extend lays a block east of the last one.
	extend := func(kind blockKind, miles float64, zone int) *block {
		b := &block{kind: kind, west: last.east, east: last.east + miles, zone: zone}
		b.next[empty], last.next[loaded] = last, b
		if last.beside != nil {
			last.beside.next[loaded] = b
		}
		if last = b; kind != yard {
			l.number(b)
		}
		return b
	}

	sidings := float64(c.Sidings)
	end, between := c.EndMiles, 0.0
	if c.Sidings == 1 {
		end = (c.Miles - c.SidingMiles) / 2
	} else {
		between = (c.Miles - 2*end - sidings*c.SidingMiles) / (sidings - 1)
	}
	extend(single, end, 1)
	for i := 1; i <= c.Sidings; i++ {
		track := extend(main, c.SidingMiles, 2*i)
		loop := *track
		loop.kind, track.beside = siding, &loop
		l.number(&loop)
		for j := 0; j < c.Blocks && i < c.Sidings; j++ {
			extend(single, between/float64(c.Blocks), 2*i+1)
		}
	}
	extend(single, end, 2*c.Sidings+1)
	l.origin[loaded], l.origin[empty] = west, extend(yard, 0, 2*c.Sidings+2)
	return l
}

func (l *line) number(b *block) {
	l.blocks = append(l.blocks, b)
	b.number = len(l.blocks)
}
