package corridor

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"time"
)

// The diagram's measures, in pixels.
const (
	plotLeft, plotTop       = 64.0, 64.0
	plotHeight              = 520.0
	marginRight, marginFoot = 92.0, 52.0
	pixelsPerHour           = 96.0
	narrowestPlot           = 720.0
)

// MaxDrawn is the longest window that a diagram shows.
const MaxDrawn = 31 * day

const drawingStyle = `<style>
text{font:12px sans-serif;fill:#333}.title{font-size:15px;font-weight:bold}
.grid{stroke:#e2e2e2}.frame{fill:none;stroke:#777}.band{fill:#efece2}
.loaded,.empty{fill:none;stroke-width:1.5;stroke-linejoin:round}.loaded{stroke:#0b5cad}.empty{stroke:#d2620a}
.siding{stroke-width:4.5}.queue{stroke-dasharray:2 3}
</style>`

// diagram maps time to x and miles to y, with west at the top.
type diagram struct {
	bytes.Buffer
	config Config
	width  float64
}

func (d *diagram) x(at time.Duration) float64 {
	window := d.config.Trace
	return plotLeft + d.width*float64(at-window.From)/float64(window.To-window.From)
}

func (d *diagram) y(mile float64) float64 { return plotTop + plotHeight*mile/d.config.Miles }

func (d *diagram) text(x, y float64, anchor, words string) {
	fmt.Fprintf(d, `<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`+"\n", x, y, anchor, words)
}

// Draw writes the time-distance diagram of the configuration's Trace window, as SVG.
func (r Result) Draw(w io.Writer) error {
	span := r.config.Trace.To - r.config.Trace.From
	if span <= 0 || span > MaxDrawn {
		return errors.New("the window to draw is empty or too long")
	}
	d := &diagram{config: r.config, width: max(narrowestPlot, span.Hours()*pixelsPerHour)}
	width, height := plotLeft+d.width+marginRight, plotTop+plotHeight+marginFoot
	fmt.Fprintf(d, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" role="img">`+"\n", width, height)
	fmt.Fprintf(d, "<title>Time-distance diagram</title>\n%s\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n", drawingStyle)
	d.legend()
	d.distanceAxis()
	d.timeAxis()
	fmt.Fprintf(d, `<rect class="frame" x="%g" y="%g" width="%.1f" height="%g"/>`+"\n", plotLeft, plotTop, d.width, plotHeight)
	fmt.Fprintf(d, `<clipPath id="window"><rect x="%g" width="%.1f" height="%.0f"/></clipPath><g clip-path="url(#window)">`+"\n", plotLeft, d.width, height)
	for _, t := range r.traced {
		d.train(t)
	}
	d.WriteString("</g></svg>\n")
	_, err := d.WriteTo(w)
	return err
}

func (d *diagram) legend() {
	fmt.Fprintf(d, `<text class="title" x="%g" y="22">Single line of %g miles, seed %d</text>`+"\n", plotLeft, d.config.Miles, d.config.Seed)
	for i, entry := range [][2]string{
		{"loaded", "loaded, eastbound"}, {"empty", "empty, westbound"},
		{"empty siding", "in a siding"}, {"empty queue", "waiting in the yard"},
	} {
		x := plotLeft + 170*float64(i)
		fmt.Fprintf(d, `<path class="%s" d="M%g 40h28"/>`+"\n", entry[0], x)
		d.text(x+34, 44, "start", entry[1])
	}
}

func (d *diagram) distanceAxis() {
	right, labelled := plotLeft+d.width, math.Inf(-1)
	for _, b := range newLine(d.config).blocks {
		top, bottom := d.y(b.west), d.y(b.east)
		label := fmt.Sprint(b.number)
		switch b.kind {
		case siding:
			continue
		case main:
			fmt.Fprintf(d, `<rect class="band" x="%g" y="%.1f" width="%.1f" height="%.1f"/>`+"\n", plotLeft, top, d.width, bottom-top)
			label += fmt.Sprintf(", siding %d", b.beside.number)
		}
		fmt.Fprintf(d, `<path class="grid" d="M%g %.1fH%.1f"/>`+"\n", plotLeft, top, right)
		if top-labelled >= 14 && plotTop+plotHeight-top >= 14 { // on a long line, only those that fit
			labelled = top
			d.text(plotLeft-6, top+4, "end", fmt.Sprintf("%.4g", b.west))
			d.text(right+5, (top+bottom)/2+4, "start", label)
		}
	}
	d.text(plotLeft-6, plotTop+plotHeight+4, "end", fmt.Sprintf("%.4g", d.config.Miles))
	d.text(right+5, plotTop-4, "start", "block")
	fmt.Fprintf(d, `<text transform="translate(18 %g) rotate(-90)" text-anchor="middle">miles from the west end</text>`+"\n", plotTop+plotHeight/2)
}

func (d *diagram) timeAxis() {
	window, step := d.config.Trace, time.Hour
	if window.To-window.From <= 3*time.Hour {
		step = 15 * time.Minute
	}
	for at := (window.From + step - 1).Truncate(step); at <= window.To; at += step {
		fmt.Fprintf(d, `<path class="grid" d="M%.1f %gv%g"/>`+"\n", d.x(at), plotTop, plotHeight)
		d.text(d.x(at), plotTop+plotHeight+26, "middle", fmt.Sprintf("%02d:%02d", at%day/time.Hour, at%time.Hour/time.Minute))
		if at%day == 0 || at-step < window.From {
			d.text(d.x(at), plotTop+plotHeight+42, "middle", fmt.Sprintf("day %d", at/day+1))
		}
	}
}

// train draws the course of a train's head: thick in a siding, and dotted just outside the frame while in its yard.
func (d *diagram) train(t *train) {
	start := t.course[0]
	fmt.Fprintf(d, "<g><title>%s train %d</title>", t.class, t.number)
	if start.at > t.arrived {
		outside := d.y(start.mile) - 6*float64(t.class.heading())
		fmt.Fprintf(d, `<path class="%s queue" d="M%.1f %.1fH%.1fV%.1f"/>`, t.class, d.x(t.arrived), outside, d.x(start.at), d.y(start.mile))
	}
	var whole, inSidings bytes.Buffer
	for i, p := range t.course {
		fmt.Fprintf(&whole, " %.1f,%.1f", d.x(p.at), d.y(p.mile))
		switch {
		case i > 0 && t.course[i-1].on == siding:
			fmt.Fprintf(&inSidings, "L%.1f %.1f", d.x(p.at), d.y(p.mile))
		case p.on == siding:
			fmt.Fprintf(&inSidings, "M%.1f %.1f", d.x(p.at), d.y(p.mile))
		}
	}
	fmt.Fprintf(d, `<polyline class="%s" points="%s"/>`, t.class, whole.Bytes()[1:])
	if inSidings.Len() > 0 {
		fmt.Fprintf(d, `<path class="%s siding" d="%s"/>`, t.class, inSidings.Bytes())
	}
	d.WriteString("</g>\n")
}
