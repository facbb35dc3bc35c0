// Package survey restates a station and its practice as facts, so that rules can join on them.
//
// It owns Boundary, Turn, Detector, Coupling, Fouling, Protector, Site, Following and Working,
// none of which ever changes. It has no rule.
package survey
