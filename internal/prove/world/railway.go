package world

import (
	"fmt"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

// Physics is what the world assumes beyond the station's data.
type Physics struct {
	StopTime       time.Duration // for which a train may run on after a signal has dropped
	StopDistance   float64       // in metres, within which a train relies on a clear signal
	SubsidiaryTime time.Duration // for which the primary shows a subsidiary signal
	DetectionFault bool          // one section may fail, once
}

// Line is an input to Tappet.
type Line struct {
	Text  string
	Input *messages.Input
}

// Railway is a station as the world sees it. Nothing changes it, so searches may share it.
type Railway struct {
	Physics
	Routes []*Route

	points    []*point
	signals   []*signal
	sections  []*section
	stretches []*stretch
	guards    []*guard
	guardOf   map[*facts.Node]*guard
	pointOf   map[string]*point
	signalOf  map[string]*signal
	sectionOf map[*facts.Node]*section
	routeOf   map[string]*Route

	err error // the first line that could not be written
}

type point struct {
	node    *facts.Node
	number  int
	partner *point
	fouled  []fouling
	report  [facts.InMotion + 1]*Line
	throw   [facts.Right + 1]*Line
}

// driven tells a point that Tappet can ever let move. Any other is worked by hand.
func (p *point) driven() bool { return len(p.node.Sections) > 0 && p.node.KeyLock == nil }

type fouling struct {
	section    *section
	protectors []setting
}

type setting struct {
	point    *point
	position facts.Position
}

type signal struct {
	node         *facts.Node
	number       int
	report       [facts.Subsidiary + 1]*Line // all nil for a virtual signal
	lock, unlock *Line
}

func (s *signal) virtual() bool { return !s.node.Kind.IsSignal() }

func (s *signal) hasSubsidiary() bool { return !s.virtual() && s.node.Kind != facts.KindShuntingSignal }

type section struct {
	node           *facts.Node
	number         int
	fouls          []*point
	free, occupied *Line
	block, unblock *Line
}

// maxRoutes is what an aspect can number.
const maxRoutes = 1<<15 - 1

// New surveys a station.
func New(station *facts.Station, physics Physics) (*Railway, error) {
	if len(station.Routes) > maxRoutes {
		return nil, fmt.Errorf("the station has %d routes, and the limit is %d", len(station.Routes), maxRoutes)
	}
	r := &Railway{Physics: physics, pointOf: map[string]*point{}, signalOf: map[string]*signal{},
		sectionOf: map[*facts.Node]*section{}, routeOf: map[string]*Route{}, guardOf: map[*facts.Node]*guard{}}
	for _, node := range station.Sections {
		r.addSection(node)
	}
	for _, node := range station.Elements {
		if node.Kind.Moves() {
			r.addPoint(node)
		} else if node.Kind.IsSignal() || node.Kind == facts.KindVirtualSignal {
			r.addSignal(node)
		}
	}
	for _, p := range r.points {
		r.addNeighbours(p)
	}
	r.addGuards(station)
	track := newSurvey(r, station)
	for _, route := range station.Routes {
		if err := r.addRoute(route, track); err != nil {
			return nil, fmt.Errorf("route %s %w", route.Name, err)
		}
	}
	return r, r.err
}

func (r *Railway) line(verb, name string, words ...string) *Line {
	text := strings.Join(append([]string{verb, journal.Quote(name)}, words...), " ")
	input, err := journal.ParseInput(text)
	if err != nil && r.err == nil {
		r.err = fmt.Errorf("%s: %w", text, err)
	}
	return &Line{text, input}
}

func (r *Railway) addSection(node *facts.Node) {
	name := node.Name
	s := &section{node: node, number: len(r.sections), free: r.line("status", name, "free"), occupied: r.line("status", name, "occupied"),
		block: r.line("block", name), unblock: r.line("unblock", name)}
	r.sections, r.sectionOf[node] = append(r.sections, s), s
}

func (r *Railway) addPoint(node *facts.Node) {
	p := &point{node: node, number: len(r.points)}
	for position := facts.Left; position <= facts.InMotion; position++ {
		if p.report[position] = r.line("status", node.Name, position.String()); position.IsEnd() {
			p.throw[position] = r.line("throw", node.Name, position.String())
		}
	}
	r.points, r.pointOf[node.Name] = append(r.points, p), p
}

func (r *Railway) addSignal(node *facts.Node) {
	s := &signal{node: node, number: len(r.signals)}
	if !s.virtual() {
		for shown := facts.Stop; shown <= facts.Subsidiary; shown++ {
			s.report[shown] = r.line("status", node.Name, shown.String())
		}
		s.lock, s.unlock = r.line("lock", node.Name), r.line("unlock", node.Name)
	}
	r.signals, r.signalOf[node.Name] = append(r.signals, s), s
}

func (r *Railway) addNeighbours(p *point) {
	if p.node.Coupled != nil {
		p.partner = r.pointOf[p.node.Coupled.Name]
	}
	for _, declared := range p.node.Fouling {
		foul := fouling{section: r.sectionOf[declared.Section]}
		for _, protector := range declared.Protectors {
			foul.protectors = append(foul.protectors, setting{r.pointOf[protector.Node.Name], protector.Position})
		}
		p.fouled, foul.section.fouls = append(p.fouled, foul), append(foul.section.fouls, p)
	}
}
