package swtbahn

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/textfile"
)

const maxConfigBytes = 16 << 20

type category string

const (
	segment  category = "segment"
	signal   category = "signal"
	point    category = "point"
	crossing category = "crossing"
	block    category = "block"
)

// declaration is one named thing of a layout.
type declaration struct {
	name     token
	category category
	metres   float64 // of a segment
	style    string  // of a signal: entry, distant, composite and so on
	platform bool    // of a block
	parts    []token // the segments from down to up, or the signals of a composite
}

// connector is one side of a line of the layout. A signal has no port.
type connector struct{ name, port token }

// config is a config.bahn as written.
type config struct {
	*scanner
	draft        *draft.Draft
	declarations []*declaration
	byName       map[string]*declaration
	joints       [][2]connector
}

func parseConfig(in draft.Input, d *draft.Draft) (*config, error) {
	if len(in.Data) > maxConfigBytes {
		return nil, draft.Location{File: in.Name}.Errorf("larger than the limit of %d bytes for a layout", maxConfigBytes)
	}
	text, err := textfile.Decode(in.Data)
	if err != nil {
		return nil, draft.Location{File: in.Name}.Errorf("%w", err)
	}
	c := &config{scanner: newScanner(in.Name, string(text)), draft: d, byName: map[string]*declaration{}}
	for c.next.text != "" && !c.next.is("module") { // signal types and functions may come first
		c.take()
	}
	c.expect("module")
	d.Station.Name = c.name().text
	for c.more() {
		c.property()
	}
	if c.next.text != "" && !c.next.is("def") {
		c.unexpected("nothing after the module's end")
	}
	return c, c.err
}

func (c *config) property() {
	each := func(item func()) {
		for c.more() {
			item()
		}
	}
	onBoard := func(item func()) {
		c.name()
		each(item)
	}
	switch at := c.next.at; {
	case c.accept("segments"):
		onBoard(c.segment)
	case c.accept("signals"):
		onBoard(c.signal)
	case c.accept("points"):
		onBoard(c.point)
	case c.accept("blocks"):
		each(func() { c.block(false) })
	case c.accept("platforms"):
		each(func() { c.block(true) })
	case c.accept("crossings"):
		each(c.crossing)
	case c.accept("layout"):
		each(c.joint)
	case c.accept("reversers"):
		onBoard(c.reverser)
	case c.accept("boards"), c.accept("peripherals"), c.accept("trains"):
		c.skipList("features", "calibration", "peripherals")
		c.draft.Skipped(draft.Info, "lists of boards, peripherals and trains", at)
	default:
		lists := []string{"boards", "segments", "signals", "points", "peripherals", "reversers", "blocks", "platforms", "crossings", "layout", "trains"}
		c.unexpected("one of "+strings.Join(lists, ", "), lists...)
	}
}

func (c *config) declare(category category) *declaration {
	d := &declaration{name: c.name(), category: category}
	if first := c.byName[d.name.text]; first != nil {
		c.failf(d.name, "duplicate name %q; it is first used on line %d", d.name.text, first.name.at.Line)
	}
	if len(c.declarations) == draft.MaxElements {
		c.failf(d.name, "more than the limit of %d elements", draft.MaxElements)
	}
	c.byName[d.name.text] = d
	c.declarations = append(c.declarations, d)
	return d
}

var (
	quantity      = regexp.MustCompile(`^(\d+(?:\.\d+)?)(\pL*)$`)
	metresPerUnit = map[string]float64{"mm": 0.001, "cm": 0.01, "m": 1, "km": 1000}
)

func (c *config) segment() {
	d := c.declare(segment)
	c.number()
	if !c.accept("length") {
		return
	}
	length := c.number()
	parts := quantity.FindStringSubmatch(length.text)
	if parts != nil && parts[2] == "" {
		parts[2] = c.take().text
	}
	if parts == nil || metresPerUnit[strings.ToLower(parts[2])] == 0 || len(parts[1]) > 20 {
		c.failf(length, "a length is a number and mm, cm, m or km, such as 57.5cm")
		return
	}
	number, _ := strconv.ParseFloat(parts[1], 64) // the pattern admits only numbers
	d.metres = tidy(number * metresPerUnit[strings.ToLower(parts[2])])
}

// tidy drops what binary arithmetic adds to a length.
func tidy(metres float64) float64 { return math.Round(metres*1e6) / 1e6 }

func (c *config) signal() {
	style := strings.ToLower(c.name().text)
	d := c.declare(signal)
	if d.style = style; style != "composite" {
		c.number()
		return
	}
	c.expect("signals")
	for c.more() {
		d.parts = append(d.parts, c.name())
	}
}

func (c *config) point() {
	d := c.declare(point)
	c.number()
	c.expect("segment")
	d.parts = []token{c.name()}
	for c.accept("normal") || c.accept("reverse") {
		c.number()
	}
	if c.accept("initial") {
		c.name()
	}
}

func (c *config) crossing() {
	d := c.declare(crossing)
	c.expect("segment")
	d.parts = []token{c.name()}
}

func (c *config) reverser() {
	c.draft.Skipped(draft.Info, "reversers, which only switch polarity", c.name().at)
	c.number()
	c.name()
}

func (c *config) block(platform bool) {
	d := c.declare(block)
	d.platform = platform
	if c.accept("overlap") {
		d.parts = append(d.parts, c.name())
	}
	c.expect("main")
	d.parts = append(d.parts, c.name())
	for c.err == nil {
		switch at := c.next.at; {
		case c.accept("overlap"):
			d.parts = append(d.parts, c.name())
		case c.accept("reversed"): // the polarity of the rails
		case c.accept("limit"):
			c.speed()
			c.draft.Skipped(draft.Info, "speed limits", at)
		case c.accept("trains"):
			c.skipList()
			c.draft.Skipped(draft.Info, "restrictions of a block to some types of train", at)
		case c.next.is("end") || c.next.text == "" || c.beginsBlock():
			return
		default:
			d.parts = append(d.parts, c.name())
		}
	}
}

// beginsBlock tells the next block's name from one more main segment.
func (c *config) beginsBlock() bool {
	if known := c.byName[strings.Trim(c.next.text, `"`)]; known != nil {
		return known.category != segment
	}
	ahead := *c.scanner
	ahead.take()
	if ahead.accept("overlap") {
		ahead.take()
	}
	return ahead.next.is("main")
}

// speed passes over 300km/h or 5 m/s.
func (c *config) speed() {
	c.number()
	if !c.next.is("/") {
		c.take()
	}
	c.expect("/")
	c.take()
}

func (c *config) joint() {
	from := c.connector()
	if !c.next.is("--") && !c.next.is("->") {
		c.unexpected(`"--"`)
	}
	for c.err == nil && (c.next.is("--") || c.next.is("->")) {
		if arrow := c.take(); arrow.is("->") {
			c.draft.Skipped(draft.Warning, "directions of one-way joints, which become two-way", arrow.at)
		}
		to := c.connector()
		c.joints = append(c.joints, [2]connector{from, to})
		from = to
	}
}

func (c *config) connector() connector {
	name := c.name()
	if !c.accept(".") {
		return connector{name: name}
	}
	return connector{name, c.name()}
}
