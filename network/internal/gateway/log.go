package gateway

import "time"

// queuedLines is how many lines may wait for the log. Further ones are dropped.
const queuedLines = 256

// A logger hands lines to a function that may block, as on a stalled disk, without holding up the node.
type logger struct {
	lines        chan string
	stop, closed chan struct{}
}

func newLogger(write func(string)) *logger {
	l := &logger{lines: make(chan string, queuedLines), stop: make(chan struct{}), closed: make(chan struct{})}
	go func() {
		defer close(l.closed)
		for {
			select {
			case line := <-l.lines:
				write(line)
			case <-l.stop:
				for range len(l.lines) {
					write(<-l.lines)
				}
				return
			}
		}
	}()
	return l
}

func (l *logger) print(line string) {
	select {
	case l.lines <- line:
	default:
	}
}

// close writes the last lines, if that takes no longer than the time given.
func (l *logger) close(within time.Duration) {
	close(l.stop)
	select {
	case <-l.closed:
	case <-time.After(within):
	}
}
