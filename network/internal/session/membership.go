package session

import "actc/messages"

// Absent reports whether a host is left out.
func (s *Session) Absent(h int) bool { return s.nodes != nil && s.nodes.list[h].absent }

// CutOff reports whether a host was left out because it and another could not reach each other, and
// has not finished a window since.
func (s *Session) CutOff(h int) bool { return s.nodes != nil && s.nodes.list[h].cutOff }

// Readmit makes present the absent hosts that answer again, and returns them. They
// need a setup before any other order.
func (s *Session) Readmit() []int {
	return s.pick(func(each *node) bool {
		back := each.back
		if back {
			each.absent, each.back = false, false
			s.nodes.events = append(s.nodes.events, &messages.HostEvent{Host: each.address, Rejoined: true})
		}
		return back
	})
}

// Leaving returns the hosts that wait for a checkpoint, and then for Dismiss.
func (s *Session) Leaving() []int { return s.pick(func(each *node) bool { return each.leaving }) }

// Dismiss lets a leaving host go. It may rejoin later.
func (s *Session) Dismiss(h int) {
	s.nodes.lose(h, "it was told to stop")
	s.nodes.send(h, &messages.Packet{Body: &messages.Packet_Close{Close: true}})
}

// TakeEvents returns the losses and returns of hosts since the last call.
func (s *Session) TakeEvents() []*messages.HostEvent {
	if s.nodes == nil {
		return nil
	}
	events := s.nodes.events
	s.nodes.events = nil
	return events
}

func (s *Session) pick(chosen func(*node) bool) []int {
	if s.nodes == nil {
		return nil
	}
	var hosts []int
	for h, each := range s.nodes.list {
		if chosen(each) {
			hosts = append(hosts, h)
		}
	}
	return hosts
}
