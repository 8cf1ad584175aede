// Package messages is the Go form of the protobuf contract in proto/actc: what agents,
// hosts and the coordinator send, and what checkpoints hold.
package messages

//go:generate go run -C ../tools ./protogen ../proto ../messages

// Version is that of the protocol between hosts. Hosts must agree on it.
const Version = 2
