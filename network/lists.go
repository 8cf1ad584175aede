package network

import "slices"

// mapped applies f to each value.
func mapped[From, To any](values []From, f func(From) To) []To {
	out := make([]To, len(values))
	for i, value := range values {
		out[i] = f(value)
	}
	return out
}

func convert[To, From int | uint32](values []From) []To {
	return mapped(values, func(value From) To { return To(value) })
}

// appendOnce adds the items that are new, up to maxRecorded in all.
func appendOnce(list []string, more ...string) []string {
	for _, item := range more {
		if len(list) < maxRecorded && !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
