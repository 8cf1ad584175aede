package host

import "github.com/asynkron/protoactor-go/actor"

// A mailbox hands an agent's actor each message at once. Only its worker writes to it, and
// never from within that actor's turn, so it needs none of the queues, atomics and
// goroutines that make up most of the cost of an ordinary actor's message.
type mailbox struct{ invoker actor.MessageInvoker }

func (m *mailbox) PostUserMessage(message any)   { m.invoker.InvokeUserMessage(message) }
func (m *mailbox) PostSystemMessage(message any) { m.invoker.InvokeSystemMessage(message) }
func (m *mailbox) Start()                        {}
func (m *mailbox) UserMessageCount() int         { return 0 }

func (m *mailbox) RegisterHandlers(invoker actor.MessageInvoker, _ actor.Dispatcher) {
	m.invoker = invoker
}
