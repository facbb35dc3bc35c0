// Package facts is Tappet's model of a railway.
//
// A [Station] is engineering data and never changes once loaded: [Node] values
// joined port to port, and the [Route] values over them. Level crossings and
// other [Equipment] stand beside the track. An [Element] is the live state of one node.
// Rules see elements through capability interfaces such
// as [Moving] and [AnySignal], and leave working facts such as [Movement] and
// [Token] beside them.
//
// The zero value of every state is undefined, and undefined permits nothing.
package facts
