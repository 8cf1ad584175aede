package ledger

import (
	"strings"

	"actc/messages"
)

var kindNames = func() (names [Kinds]string) {
	for kind := range names {
		names[kind] = strings.ReplaceAll(strings.ToLower(strings.TrimPrefix(messages.Kind(kind).String(), "KIND_")), "_", "-")
	}
	return names
}()

// KindName is how results and traces spell a kind of message.
func KindName(kind messages.Kind) string { return kindNames[uint32(kind)%uint32(Kinds)] }
