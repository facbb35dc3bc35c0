// Package advice answers questions about traffic: which routes a train could take, and whether
// two trains could meet. It runs on a working memory of its own, and can change no verdict.
//
// It owns Train and the facts of a question. It reads the elements' states, and asks the channel
// for its set routes and admission checks. It fires in the phases screen to answer.
package advice
