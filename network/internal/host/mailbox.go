package host

import "github.com/asynkron/protoactor-go/actor"

// A queue is the one mailbox that all agents of a host share, first in, first out.
// Only the host's own turn touches it, so it needs none of the locks, atomics and
// goroutines that make up most of the cost of an ordinary actor's message.
type queue struct {
	waiting, spare []delivery
}

type delivery struct {
	to      actor.MessageInvoker
	message any
}

// run delivers messages until none is left, which it reports, or about limit have gone.
func (q *queue) run(limit int) (empty bool) {
	for len(q.waiting) > 0 && limit > 0 {
		due := q.waiting
		q.waiting = q.spare[:0]
		for _, d := range due {
			d.to.InvokeUserMessage(d.message)
		}
		q.spare, limit = due, limit-len(due)
	}
	return len(q.waiting) == 0
}

// A mailbox is one agent's door to the queue.
type mailbox struct {
	queue   *queue
	invoker actor.MessageInvoker
}

func (m *mailbox) PostUserMessage(message any) {
	m.queue.waiting = append(m.queue.waiting, delivery{m.invoker, message})
}

// PostSystemMessage acts at once: only the host starts and stops agents, between their turns.
func (m *mailbox) PostSystemMessage(message any) { m.invoker.InvokeSystemMessage(message) }

func (m *mailbox) RegisterHandlers(invoker actor.MessageInvoker, _ actor.Dispatcher) {
	m.invoker = invoker
}

func (m *mailbox) Start() {}

func (m *mailbox) UserMessageCount() int { return len(m.queue.waiting) }
