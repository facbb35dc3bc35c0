// Package world is the railway that the search explores: trains, points, signals, and an operator.
// It shares no logic with the rules. It speaks to Tappet in lines of scenario text, does what
// Tappet consents to, and judges accidents by where its own trains and points are.
//
// A [Railway] is what never changes, a [State] is a moment, and a [Scope] says which moves may
// follow a moment.
package world
