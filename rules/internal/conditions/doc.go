// Package conditions reads, vets and compiles the condition files (ZPZ and UMBP).
//
// It owns no fact and has no rule. The rooms that decide ask it through the desk, and do not import it.
package conditions
