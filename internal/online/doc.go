// Package online is the free-running agent of a stream: it learns each row at once, and
// exchanges estimates with its neighbours in no fixed order. Like the agent of a lockstep
// run it has no clock, goroutine or link of its own. Nodes and package learner drive it.
//
// # Learning
//
// A [Filter] takes a normalised LMS step on each row, in whitened coordinates. It judges
// the row by its residual, allowing for its leverage. One that fails is clipped, in the
// step and in the sums, and the noise level grows while rows keep failing, so that a true
// jump is followed and a glitch is not.
//
// # Combining
//
// An [Agent] speaks after a period of its own rows, or once it has heard one neighbour
// three times, or when all is quiet and its estimate has moved. When l's message arrives,
// k updates its copy q_l and moves by that copy alone:
//
//	l's first message since k spoke    w_k += a_lk (q_l - w_k)
//	any later one                      w_k += a_lk (q_l - the copy before)
//
// So two neighbours pull each other equally often whatever their speeds, every row counts
// alike, and an old copy drags nobody. Messages that arrive in a burst, or that one repair
// stands for, pull as often as they would have in turn, but all toward the latest copy.
//
// # Scaling
//
// All agents must whiten alike, or they would settle on the mean of the sites' models and
// not on least squares. They need no coordinator for that. An agent whose rows outgrow the
// scaling merges them into it and gives the result the next epoch, and whoever hears of a
// later scaling takes it up and passes it on. Each merger adds weight, so the scaling
// comes to rest where it bears with every site.
package online
