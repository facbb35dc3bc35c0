// Package snapshots is the codec of a working memory: facts to JSON, and back.
//
// It owns no fact and has no rule. It reads every fact that outlasts a step.
package snapshots
