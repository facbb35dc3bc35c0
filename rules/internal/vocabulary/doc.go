// Package vocabulary holds the working facts of the railway rules, and the words that
// more than one room uses of them. It has no rule. The rooms dot-import it, so that a rule
// reads like its requirement.
package vocabulary
