// Package routes keeps the record of what is held: admission, locking, approach locking and release.
//
// It owns SetRoute, Claim, Arrival and the tokens of a walk. It reads the elements, Request and
// ThrowOrder. It fires in the phases update to release.
package routes
