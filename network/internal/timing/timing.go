// Package timing holds every wait between hosts, each with its reason. Those that depend on
// the link are functions of what was measured on it, so that no flag need describe a link.
package timing

import "time"

// Making a connection.
const (
	// Wait is the default for nodes that start after their coordinator.
	Wait = 10 * time.Second
	// Knock is how long a probe waits for TCP's handshake before it says so. The attempt goes on
	// for the next probe to find.
	Knock = 3 * time.Second
	// Connect bounds TCP's own handshake to a new peer. After that its retries are so far
	// apart that a fresh attempt does better.
	Connect = 20 * time.Second
	// Handshake bounds a client's way to the greeting. It is 5 kB, which at 9.6 kbit/s may
	// wait in the same queue as those of all the host's neighbours.
	Handshake = 2 * time.Minute
)

// Mute is how long a probe bears silence once it is connected, given the round trip of TCP's
// handshake. TLS first sends a full packet each way, and each takes 2.5 s over two links of 9.6 kbit/s.
func Mute(roundTrip time.Duration) time.Duration { return 8*time.Second + 10*roundTrip }

// Redial parts two dials of an address that has been out of reach for so long: a restart is
// found at once, and a peer that is away for days costs little.
func Redial(away time.Duration) time.Duration {
	return min(max(away/4, 100*time.Millisecond), 5*time.Second)
}

// Keeping one. Nothing is sent to ask whether a peer lives; it acknowledges what it is sent.
const (
	// PromptAck is how long the acknowledgement of much data waits for a packet to ride on.
	PromptAck = 200 * time.Millisecond
	// LazyAck is the same for little data. It is longer than the pause between the messages
	// of a slow stream, which so needs none.
	LazyAck = time.Minute
	// KeepAlive parts TCP's probes of an idle connection. Many NATs forget one after five minutes.
	KeepAlive = 4 * time.Minute
	// KeepAliveRetry parts the probes after one that got no answer.
	KeepAliveRetry = 30 * time.Second
)

// The bounds of [Patience].
const (
	// MinPatience rides out a garbage collection, a busy machine, and a few lost packets in a row.
	MinPatience = 5 * time.Second
	MaxPatience = 2 * time.Minute
)

// Patience is how long a peer that owes an answer may be silent. The handshake takes three
// round trips and some kilobytes, so it measures both delay and rate. It does so on an empty
// link; a full one has seconds of queue, through which a lost packet must go again.
func Patience(handshake time.Duration) time.Duration {
	return min(max(40*handshake, MinPatience), MaxPatience)
}

// Deadline stretches the patience for a link that has filled up since its handshake, as the slowest
// of its recent answers shows.
func Deadline(patience, slowest time.Duration) time.Duration {
	return min(max(patience, 4*slowest), MaxPatience)
}

// Fade forgets a slow answer, by a second in every minute that passes.
func Fade(slowest, passed time.Duration) time.Duration { return max(slowest-passed/60, 0) }

// Ping is the silence after which a coordinator asks for a sign of life. It leaves most of the
// deadline for the answer, and a run that keeps reporting is never asked.
func Ping(deadline time.Duration) time.Duration { return min(deadline/4, 15*time.Second) }

// Tick is the step of a coordinator's clock.
func Tick(deadline time.Duration) time.Duration { return min(deadline, MinPatience) / 20 }

// Stall is how long two nodes may fail to hear each other. A dead node looks the same to its
// neighbours, so its silence must be judged first.
func Stall(deadline time.Duration) time.Duration { return 2 * deadline }

// Rest is how long a node that only some can reach stays out, since each return holds up the run.
func Rest(last, deadline time.Duration) time.Duration {
	return min(max(2*last, Stall(deadline)), 12*deadline)
}

// Grace is how long a node keeps a run after the connection to its coordinator has ended.
func Grace(deadline time.Duration) time.Duration {
	return min(max(2*deadline, 2*time.Second), time.Hour)
}

// Close is how long a coordinator waits for a node to confirm the end. One that is not told
// keeps the run for its grace.
func Close(deadline time.Duration) time.Duration { return min(deadline/5, 10*time.Second) }

// Write is how long a node waits for its disk to take a checkpoint, before it sends it to the
// coordinator instead. A worn SD card does 1 MB/s.
func Write(bytes int) time.Duration { return 2*time.Second + time.Duration(bytes)*time.Microsecond }

// Read is how long a node may take to read and work through files before its disk counts as
// stalled. The pace is 50 kB/s, to allow for a wide, compressed table on a small machine.
func Read(bytes int64) time.Duration {
	return 20*time.Second + time.Duration(bytes)*20*time.Microsecond
}

// Stopping. Each wait has room for those above it.
const (
	// Leave is how long a stopping node waits for its coordinators to take a checkpoint.
	Leave = 5 * time.Second
	// Drain is how long a stopping coordinator waits for its nodes' last window and checkpoint.
	Drain = 6 * time.Second
	// Farewell is how long it then waits for them to confirm the end, and a node for its log.
	Farewell = time.Second
)

// Stop is how long a stopping run may wait for anything, such as its own disk. A large network
// needs time to finish its window and save it.
func Stop(window time.Duration) time.Duration { return 10*time.Second + min(3*window, 5*time.Minute) }
