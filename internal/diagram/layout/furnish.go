package layout

import (
	"github.com/tappet-rail/tappet/facts"
)

const (
	shortestPiece = 14
	legLength     = 22 // of a junction's own rail, where track follows it
	labelPadding  = 12
)

// slot is the room on a chain for a signal, or for one section's piece of a track.
type slot struct {
	facts.Place
	section *facts.Node
	width   float64
	// showy slots carry a symbol or a label, and so need level track.
	showy bool

	// equipment makes this the room for something that stands at the track, and no piece of it.
	equipment *facts.Node
	backwards bool // it faces the trains that run against the chain

	from, to float64 // along the chain's course
}

func (s slot) isSignal() bool { return s.Port == facts.Front || s.Port == facts.Back }

// stretches tells the slots that take up spare length.
func (s slot) stretches() bool { return s.Node.Kind.IsTrack() && s.equipment == nil }

func (s slot) labelledTrack() bool { return s.stretches() && s.showy }

// post is where a signal stands. Its symbol and label lie on the side from which trains come.
func (s slot) post() float64 {
	if s.Port == facts.Front {
		return s.to
	}
	return s.from
}

// slotsOf makes room for each label once, and strikes its section from unlabelled.
func slotsOf(steps []facts.Place, unlabelled map[*facts.Node]bool, along lineside) []slot {
	var slots []slot
	for _, step := range steps {
		s := slot{Place: step, width: shortestPiece}
		switch {
		case s.isSignal():
			s.width, s.showy = signalRoom(step.Node), true
		case step.Node.Kind == facts.KindDerailer:
			s.width, s.showy = max(2*shortestPiece, LabelWidth(step.Node.Name))+labelPadding, true
		}
		var pieces []slot
		for _, section := range step.Node.SectionsFrom(step.Port) {
			piece := s
			piece.section = section
			if piece.stretches() && unlabelled[section] {
				unlabelled[section] = false
				piece.width, piece.showy = LabelWidth(section.Name)+labelPadding, true
			}
			pieces = append(pieces, piece)
		}
		if pieces == nil {
			pieces = []slot{s}
		}
		slots = append(slots, along.fit(pieces)...)
	}
	shareWithSignals(slots)
	return slots
}

func signalRoom(signal *facts.Node) float64 {
	return SignalLength + LabelWidth(signal.Name) + labelPadding/2
}

// shareWithSignals shortens each track that runs on beside a signal, since its name can stand across the rail from that.
func shareWithSignals(slots []slot) {
	for i := range slots {
		shared := 0.0
		if i > 0 && slots[i-1].Port == facts.Back {
			shared = slots[i-1].width
		}
		if i+1 < len(slots) && slots[i+1].Port == facts.Front {
			shared = max(shared, slots[i+1].width)
		}
		if s := &slots[i]; s.labelledTrack() {
			s.width = max(s.width-shared, shortestPiece)
		}
	}
}

func widthOf(slots []slot) float64 {
	width := 0.0
	for _, s := range slots {
		width += s.width
	}
	return width
}

// spread lays slots between two lengths along their chain. Tracks share what is
// spare, the labelled ones if there are any. With no track, lean says how much of it goes first.
func spread(slots []slot, from, to, lean float64) {
	width := widthOf(slots)
	spare, squeeze := max(to-from-width, 0), min(max(to-from, 0)/width, 1)
	share := func(s slot) float64 {
		switch {
		case !s.stretches():
			return 0
		case s.showy:
			return 1 + s.Node.Length/float64(max(len(s.Node.Sections), 1))/200
		}
		return 0.01
	}
	shares := 0.0
	for _, s := range slots {
		shares += share(s)
	}
	if shares == 0 {
		from, shares = from+spare*lean, 1
	}
	for i := range slots {
		s := &slots[i]
		s.from, s.to = from, from+s.width*squeeze+spare*share(*s)/shares
		from = s.to
	}
}

// furnish adds a chain's strokes and marks, once its course and slots are placed.
func (p *Plan) furnish(c *chain) {
	pieces := p.cut(c)
	for i, piece := range pieces {
		stroke := Stroke{Node: piece.Node, Section: piece.section, Course: c.course.Between(piece.from, piece.to)}
		if isJunction(piece.Node) {
			stroke.Port = piece.Port
			if i > 0 || c.ends[0].junction.node == nil {
				stroke.Course = stroke.Course.reversed()
			}
		}
		p.Strokes = append(p.Strokes, stroke)
		ring := c.ends[0].junction == c.ends[1].junction && c.ends[0].junction.node == nil
		if before := pieces[(i+len(pieces)-1)%len(pieces)]; (i > 0 || ring) && before.section != piece.section {
			at, heading := c.course.At(piece.from)
			p.Joints = append(p.Joints, Mark{At: at, Heading: heading})
		}
	}
	for end, terminal := range c.ends {
		if node := terminal.junction.node; node != nil && node.Kind == facts.KindTrackEnd {
			course := c.course
			if end == 0 {
				course = course.reversed()
			}
			at, heading := course.At(course.Length())
			p.Marks = append(p.Marks, Mark{node, at, heading})
		}
	}
}

// cut divides the whole of a chain's course among its tracks and the legs of
// its junctions, and marks the signals and derailers on the way.
func (p *Plan) cut(c *chain) []slot {
	length := c.course.Length()
	var pieces, signals []slot
	add := func(next slot) {
		if len(pieces) > 0 {
			last := &pieces[len(pieces)-1]
			if next.stretches() && last.Node == next.Node && last.section == next.section { // equipment has parted them
				return
			}
			next.from = max(border(*last, signals, next, length), last.from)
			last.to = next.from
		} else {
			next.from = 0
		}
		next.to = length
		pieces, signals = append(pieces, next), nil
	}
	addLeg := func(end terminal) {
		node := end.junction.node
		// A track end has rail of its own only if nothing else reaches it.
		if node == nil || node.Kind == facts.KindTrackEnd && hasRail(c.slots) {
			return
		}
		leg := slot{Place: facts.Place{Node: node, Port: end.port}}
		if len(node.Sections) > 0 {
			leg.section = node.Sections[0]
		}
		add(leg)
	}
	addLeg(c.ends[0])
	for _, s := range c.slots {
		if s.isSignal() {
			signals = append(signals, s)
			p.Marks = append(p.Marks, signalMark(c.course, s))
			continue
		}
		if s.equipment != nil {
			p.Marks = append(p.Marks, equipmentMark(c.course, s))
			continue
		}
		if s.Node.Kind == facts.KindDerailer {
			at, heading := c.course.At((s.from + s.to) / 2)
			p.Marks = append(p.Marks, Mark{s.Node, at, heading})
		}
		add(s)
	}
	addLeg(c.ends[1])
	return pieces
}

func hasRail(slots []slot) bool {
	for _, s := range slots {
		if !s.isSignal() {
			return true
		}
	}
	return false
}

// border is where one piece of rail gives way to the next.
func border(last slot, signals []slot, next slot, length float64) float64 {
	for _, signal := range signals {
		if signal.Port == facts.Front {
			return signal.post()
		}
	}
	leg := min(legLength, length/3)
	switch {
	case len(signals) > 0:
		return signals[len(signals)-1].post()
	case last.Node.Kind == facts.KindTrackEnd && next.Node.Kind != facts.KindTrackEnd:
		return leg
	case next.Node.Kind == facts.KindTrackEnd:
		return length - leg
	case isJunction(last.Node) && isJunction(next.Node):
		return length / 2
	case isJunction(last.Node) && next.stretches():
		return min(leg, next.from)
	case isJunction(next.Node):
		return length - leg
	}
	return next.from
}

func signalMark(course Course, s slot) Mark {
	at, _ := course.At(s.post())
	if s.Port == facts.Front {
		_, heading := course.At(s.post() - 1)
		return Mark{s.Node, at, heading}
	}
	_, heading := course.At(s.post() + 1)
	return Mark{s.Node, at, facts.Spot{X: -heading.X, Y: -heading.Y}}
}
