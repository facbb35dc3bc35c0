package impolite

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/messages"
)

const (
	quickestThrow = 2 * time.Second
	slowestThrow  = 6 * time.Second
	slowestLamp   = 300 * time.Millisecond
)

// device is what sections, points and signals share.
type device struct {
	*link
	node   *facts.Node
	faulty bool // a fault is at work on it
}

// circuit detects the vehicles in one section.
type circuit struct {
	device
	cells    []*cell
	vehicles int  // how many cells have one, counted for each train
	deaf     bool // it shows free whatever is there
	dropped  bool // it shows occupied whatever is there
	stale    bool
	shows    bool // occupied
	freeAt   time.Duration
}

func (c *circuit) update() {
	if occupied := c.dropped || c.vehicles > 0 && !c.deaf; occupied != c.shows {
		c.shows, c.freeAt = occupied, c.Now
		c.report()
	}
}

func (c *circuit) report() {
	c.sendStatus(&messages.Status{Element: c.node.Name, Occupancy: &messages.OccupancyBits{Free: !c.shows && !c.stale, Occupied: c.shows && !c.stale}})
}

// point is a point, slip or derailer.
type point struct {
	device
	lies, shows facts.Position
	target      facts.Position
	throws      int
	grant       grant // on which it last moved
	jammed      bool
	loose       bool      // the blades stay, while the machine and its detection go on working
	blind       bool      // it shows no end position
	incident    *incident // while it is loose
}

func (p *point) report() {
	shows := p.shows
	if p.blind {
		shows = facts.InMotion
	}
	p.sendStatus(&messages.Status{Element: p.node.Name,
		Position: &messages.PositionBits{Left: shows == facts.Left, Right: shows == facts.Right, Trailed: shows == facts.Trailed}})
}

func (p *point) set(position facts.Position) {
	if !p.loose {
		p.lies = position
	}
	if p.shows != position {
		p.shows = position
		p.report()
	}
}

// drive starts the machine. Once started, it runs to the end of its travel.
func (p *point) drive(to facts.Position, on grant) {
	if p.node.KeyLock != nil || p.shows == facts.Trailed || p.target == to && (p.shows == to || !p.jammed) {
		return
	}
	p.target, p.grant = to, on
	p.throws++
	if p.set(facts.InMotion); !p.loose {
		p.checkUnderVehicles(p)
	}
	throw := p.throws
	p.After(p.Between(quickestThrow, slowestThrow), func() {
		if p.throws == throw && !p.jammed && p.shows == facts.InMotion {
			p.set(to)
		}
	})
}

// signal is a signal with lamps.
type signal struct {
	device
	aspect, ordered facts.Aspect
	row             *primary.Row // what its route indicator tells the driver
	grant           grant
	selfReplacing   bool // a treadle puts it to stop, so that this can be reported before the train is
	stuck           bool
	darkSince       time.Duration // 0 while its lamps work
	takenUntil      time.Duration
	takenBy         *train
	changedAt       time.Duration
	incident        *incident // while it clears by itself
}

func (s *signal) report() {
	status := &messages.Status{Element: s.node.Name, Aspect: &messages.AspectBits{}, Lamps: &messages.LampBits{Failed: s.darkSince > 0}}
	if s.darkSince == 0 {
		status.Aspect = s.lineside.Refine(s.node, &messages.AspectBits{Stop: s.aspect == facts.Stop, Proceed: s.aspect == facts.Proceed,
			Shunt: s.aspect == facts.Shunt, Subsidiary: s.aspect == facts.Subsidiary})
	}
	s.sendStatus(status)
	s.lineside.FollowSignals()
}

func (s *signal) order(aspect facts.Aspect) {
	s.ordered = aspect
	s.After(s.Between(0, slowestLamp), func() {
		if !s.stuck {
			s.light(s.ordered)
		}
	})
}

func (s *signal) light(aspect facts.Aspect) {
	if s.aspect != aspect {
		s.aspect, s.changedAt = aspect, s.Now
		s.report()
	}
}

// permits is false for the driver behind while the train that the aspect was for cannot yet have put it back.
func (s *signal) permits() bool {
	return s.aspect.Permits() && s.darkSince == 0 && s.takenUntil <= s.Now && (s.takenBy == nil || s.takenBy.behind != s)
}

// install shares the devices out between the controllers.
func (w *world) install() {
	for _, name := range []string{"field-1", "field-2", "field-3"} {
		w.controllers = append(w.controllers, &link{world: w, source: name, delay: w.Between(0, usualDelay)})
	}
	for _, node := range slices.Concat(w.station.Elements, w.station.Sections) {
		d := device{link: clock.Pick(w.Dice, w.controllers), node: node}
		switch {
		case node.Kind == facts.KindSection:
			w.circuits[node] = &circuit{device: d, freeAt: -time.Hour}
			d.reports = append(d.reports, w.circuits[node].report)
		case node.Kind.Moves():
			lies := facts.Left
			if partner := w.points[node.Coupled]; partner != nil && node.CoupledOpposite {
				lies = facts.Right
			}
			if node.KeyLock != nil {
				lies = facts.Decision(node.KeyLock.Equipment.Proves, node)
			}
			w.points[node] = &point{device: d, lies: lies, shows: lies, target: lies}
			if node.KeyLock == nil { // a hand point has only its key
				d.reports = append(d.reports, w.points[node].report)
			}
		case node.Kind.IsSignal():
			w.signals[node] = &signal{device: d, aspect: facts.Stop, ordered: facts.Stop, selfReplacing: w.Chance(0.5)}
			d.reports = append(d.reports, w.signals[node].report)
		}
	}
}
