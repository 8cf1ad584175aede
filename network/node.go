package network

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/asynkron/protoactor-go/actor"

	"actc/internal/files"
	"actc/internal/text"
	"actc/network/internal/actors"
	"actc/network/internal/experiment"
	"actc/network/internal/gateway"
	"actc/network/internal/host"
	"actc/network/internal/input"
	"actc/network/internal/source"
	"actc/network/internal/station"
	"actc/network/internal/summary"
	"actc/network/internal/transport"
)

// A Node hosts agents for any coordinator that may connect to it, one run after another.
type Node struct {
	gateway *gateway.Gateway
	streams *station.Node
	stop    sync.Once
}

// StartNode listens, and serves until [Node.Stop].
//
// Proto.Actor then replaces the process's gRPC logger with one that discards. That cannot be undone.
func StartNode(o NodeOptions) (*Node, error) {
	if o.Endpoint.Listen == "" {
		return nil, input.Bad(errors.New("a node needs an address to listen on, such as --listen 127.0.0.1:7000"))
	}
	resolve, err := resolveUnder(o.DataDir)
	if err == nil && o.StateDir != "" {
		err = files.MakeDir(o.StateDir)
	}
	if err != nil {
		return nil, input.Bad(err)
	}
	if o.Log == nil {
		o.Log = func(string) {}
	}
	system := actors.NewSystem()
	streams := station.NewNode(station.Config{Resolve: resolve, Codec: experiment.CodecFinder(o.Codecs), StateDir: o.StateDir})
	g, err := gateway.Start(system, gateway.Config{
		Transport: o.Endpoint.config(nil), Codecs: o.Codecs, Resolve: resolve, Log: o.Log,
		Host:    host.Config{Codec: experiment.CodecFinder(o.Codecs), StateDir: o.StateDir},
		Streams: func(link *transport.Transport, log func(string)) *actor.Props { return streams.Props(link, log) },
	})
	if err != nil {
		return nil, input.Bad(err)
	}
	return &Node{gateway: g, streams: streams}, nil
}

// Address is where the node listens.
func (n *Node) Address() string { return n.gateway.Address() }

// Stats counts what the node has done. It may be called at any time.
func (n *Node) Stats() NodeStats {
	stats, streams := n.gateway.Stats(), n.streams.Stats()
	stats.Traffic.Add(&streams.Traffic)
	return NodeStats{
		Sessions: stats.Sessions + streams.Streams, Agents: stats.Agents + streams.Agents,
		AgentSteps: stats.AgentSteps + streams.Rows, Rejected: stats.Rejected + streams.Rejected,
		Bits: summary.Bits(&stats.Traffic, 1),
	}
}

// Stop gives the node's coordinators a few seconds to take a checkpoint, and then closes it.
func (n *Node) Stop() {
	n.stop.Do(n.gateway.Stop)
}

// CheckNode shakes hands with a node, as a health check. Its error gives the cause and the remedy.
func CheckNode(ctx context.Context, address string, e Endpoint) error {
	err := transport.Check(ctx, address, e.config(nil)) // as a node, which knows its own certificate on loopback
	if errors.Is(err, transport.ErrConfig) {
		return input.Bad(err)
	}
	return err
}

func (e Endpoint) config(peers []string) transport.Config {
	return transport.Config{Listen: e.Listen, Advertise: e.Advertise, TLSDir: e.TLSDir, Insecure: e.Insecure, Peers: peers}
}

// resolveUnder finds files only inside dir, whatever dots or links their names hold.
// It treats a file outside as one that is not there, so that names cannot be probed.
func resolveUnder(dir string) (func(string) (string, error), error) {
	if dir == "" {
		return func(string) (string, error) { return "", source.ErrElsewhere }, nil
	}
	root, err := filepath.Abs(dir)
	if err == nil {
		root, err = filepath.EvalSymlinks(root)
	}
	if info, statErr := os.Stat(root); err != nil || statErr != nil || !info.IsDir() {
		return nil, fmt.Errorf("--data %s is not a folder; name the one that holds this host's tables", dir)
	}
	return func(name string) (string, error) {
		path := name
		if !filepath.IsAbs(name) {
			path = filepath.Join(root, name)
		}
		target, err := filepath.EvalSymlinks(path)
		if err != nil || name == text.Stdin {
			return "", source.ErrElsewhere
		}
		if inside, err := filepath.Rel(root, target); err != nil || !filepath.IsLocal(inside) {
			return "", source.ErrElsewhere
		}
		return target, nil
	}, nil
}
