// Package network runs a network of agents that learn one linear model by
// adapt-compress-then-combine: a [Scenario] goes in and a [Result] comes out.
//
// [Run] carries a scenario out, in this process or on the nodes that [StartNode] serves.
// [Plan] says what it will do without running it. Through [Options] a program supplies
// its own samples and codecs.
package network
