package diagram

import "github.com/tappet-rail/tappet/facts"

// Symbols are drawn for trains that run to the right, with the origin on the rail.
// Each holds the signs of all its states, and diagram.css shows those that apply.

const mast = `<path class="mast" d="M-24 9v10m0-5h10"/>`

// aspects are drawn round the origin, inside a head.
const aspects = `<path class="sign if-stop" d="M0-4v8"/>` +
	`<path class="sign if-proceed" d="M-2-3.5l3.5 3.5-3.5 3.5"/>` +
	`<path class="sign dots if-yellow" d="M0 0h0"/>` +
	`<path class="sign dots if-double-yellow" d="M-2.4 0h0M2.4 0h0"/>` +
	`<path class="sign if-shunt" d="M-3 3l6-6"/>` +
	`<path class="sign dots if-subsidiary" d="M2.6 0h0M-1.8-2.6h0M-1.8 2.6h0"/>` +
	`<path class="sign if-dark" d="M-3-3l6 6m0-6l-6 6"/>`

// rings are drawn round the origin, outside a head or the centre of a junction.
const rings = `<circle class="glow" r="14"/>` +
	`<path class="if-flank" d="M-12 0l12-12 12 12-12 12z"/>` +
	`<circle class="if-consent" r="9.5"/>` +
	`<circle class="if-unjudged" r="10"/>` +
	`<path class="if-barred" d="M-9-9h18v18h-18zl18 18"/>`

// badges stand upright, whichever way their symbol is turned.
const badges = `<text class="if-undefined" y="3.6">?</text>` +
	`<g class="if-single-lock" transform="translate(10 8)"><path d="M-2.2-1v-2a2.2 2.2 0 0 1 4.4 0v2"/><rect x="-4" y="-1" width="8" height="6"/></g>`

// warningSign is a triangle for danger, and a disc for any other alarm.
const warningSign = `<path d="M0-9l9 15h-18z"/><circle cy="0.5" r="6.5"/><text y="4.3">!</text>`

// These take a transform.
const (
	joint  = `<path class="joint" transform="%s" d="M0-5.5v11"/>`
	bridge = `<g transform="%s"><path class="cutting" d="M-18-7.5h36m-36 15h36"/><path class="parapet" d="M-15-9l3 3h24l3-3m-30 18l3-3h24l3 3"/></g>`
)

// continuation takes x, y and a letter.
const continuation = `<g class="continuation" transform="translate(%s %s)"><g class="grows"><circle r="8.5"/><text y="3.5">%s</text></g></g>`

const pivot = `<circle class="pivot" r="5.5"/><rect class="if-interlocked" x="-4.5" y="-4.5" width="9" height="9"/>` +
	`<path class="sign if-trailed" d="M-3-3l6 6m0-6l-6 6"/>`

const (
	road = `<path class="road" d="M-5-13v26m10 0v-26"/><path class="barrier" d="M-10-10h20m-20 20h20"/>` +
		`<circle class="pivot" r="5.5"/><path class="sign if-trailed" d="M-3-3l6 6m0-6l-6 6"/>`
	plate = `<rect class="head" x="-11" y="-7" width="22" height="14" rx="3"/>`
	key   = `<path class="emblem key" d="M-2 0a2.7 2.7 0 1 0 0 .1h10m-1 0v3.5m-3-3.5v2.5"/>`
	ways  = `<path class="emblem if-outgoing" d="M-7 0h13m-4-4l4 4-4 4"/><path class="emblem if-incoming" d="M7 0h-13m4-4l-4 4 4 4"/>` +
		`<path class="emblem if-no-direction" d="M-4 0h8"/>`
)

func signalWith(head string) string {
	return `<rect class="target" x="-27" y="5" width="28" height="19"/>` + mast +
		`<g transform="translate(-8 14)"><g class="grows">` + rings + head + aspects + `</g></g>`
}

// symbolOf gives the markup of a node's symbol.
func symbolOf(node *facts.Node) string {
	const target = `<circle class="target" r="11"/>`
	switch node.Kind {
	case facts.KindMainSignal:
		return signalWith(`<circle class="head" r="6.5"/>`)
	case facts.KindShuntingSignal:
		return signalWith(`<rect class="head" x="-5.5" y="-5.5" width="11" height="11"/>`)
	case facts.KindProtectionSignal:
		return signalWith(`<path class="head" d="M-6-6h6a6 6 0 0 1 0 12h-6z"/>`)
	case facts.KindDistantSignal:
		return signalWith(`<path class="head" d="M-7.5 0l7.5-7.5 7.5 7.5-7.5 7.5z"/>`)
	case facts.KindVirtualSignal:
		return signalWith(`<path class="outline" d="M-6-5.5l11 5.5-11 5.5z"/>`)
	case facts.KindDerailer:
		return target + rings + `<path class="wedge" d="M-8-5h16v-8z"/><path class="if-on" d="M-15 7h23v-19z"/>` + pivot
	case facts.KindLevelCrossing:
		return target + rings + road
	case facts.KindKeyLock:
		return target + rings + plate + key
	case facts.KindLineBlock:
		return target + rings + plate + ways
	case facts.KindTrackEnd:
		if node.Open {
			return target + rings + `<path class="arrow" d="M-1-6l9 6-9 6z"/>`
		}
		return target + rings + `<path class="buffer" d="M5-7h-5v14h5"/>`
	}
	return target + `<g class="grows">` + rings + pivot + `</g>`
}
