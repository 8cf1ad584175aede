package dataset

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"actc/internal/lists"
	"actc/internal/table"
	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/internal/input"
	"actc/network/internal/ledger"
	"actc/network/internal/session"
	"actc/network/scenario"
)

// Files are the tables that a scenario names, and the hosts that have them.
type Files struct {
	Data scenario.Data
	// Names are as the hosts know them, and Hashes as the last survey found them.
	Names, Hashes []string
	// BooleansAreText is as in [table.Options].
	BooleansAreText bool

	// Traffic is what the exchanges about whole tables have cost.
	Traffic []ledger.Packet

	seed    uint64
	pins    []int   // by file: the only host to read it from, or -1
	holders [][]int // by file: the nodes that have it
}

// NameFiles splits FILE@HOST, which tells apart files of one name on several nodes.
func NameFiles(v *experiment.Variant, hosts []string) (*Files, error) {
	f, seen := &Files{Data: v.Scenario.Data, seed: v.Seed}, map[string]bool{}
	for _, name := range f.Data.Files {
		if seen[filepath.Clean(name)] {
			return nil, input.Bad(fmt.Errorf("%s is named twice; name each file once", text.Name(name)))
		}
		seen[filepath.Clean(name)] = true
		pin := slices.IndexFunc(hosts, func(address string) bool { return strings.HasSuffix(name, "@"+address) })
		if pin >= 0 {
			name = strings.TrimSuffix(name, "@"+hosts[pin])
		}
		f.Names, f.pins = append(f.Names, name), append(f.pins, pin)
	}
	return f, nil
}

// Pin is the only host that may read a file, or -1.
func (f *Files) Pin(file int) int { return f.pins[file] }

// Nowhere is the error of a file that no host has.
func (f *Files) Nowhere(file int) error {
	if f.Names[file] == text.Stdin {
		return input.Bad(errors.New("standard input cannot feed --hosts, since rows are never sent; write them to a file in a node's --data folder, and name that"))
	}
	return input.Bad(fmt.Errorf("no host has %s under its --data folder; rows are never sent, so put the file "+
		"in the folder of the node that should learn from it, and name it relative to that", f.Data.Files[file]))
}

// Options say how the files are to be read.
func (f *Files) Options() table.Options {
	return table.Options{
		Target: f.Data.Target, Features: f.Data.Features, Site: f.Data.Site, Missing: f.Data.Missing, Sheet: f.Data.Sheet,
		BooleansAreText: f.BooleansAreText,
	}
}

// order tells a host of the files that it may read.
func (f *Files) order(h int) *messages.Tables {
	order := &messages.Tables{
		Files: slices.Clone(f.Names), Holdout: f.Data.Holdout, HoldoutSeed: f.seed,
		Options: Encode(f.Options()),
	}
	for i, pin := range f.pins {
		if pin >= 0 && pin != h {
			order.Files[i] = ""
		}
	}
	return order
}

// Encode is for values that hold only strings and finite numbers, and so cannot fail.
func Encode(value any) []byte {
	encoded, err := json.Marshal(value)
	if err != nil {
		panic(fmt.Sprintf("dataset: encoding a %T: %v", value, err))
	}
	return encoded
}

// exchange gives each host an order, and counts the bytes each way.
func (f *Files) exchange(s *session.Session, give func(host int) *messages.Order) ([]*messages.Reply, error) {
	count := func(kind messages.Kind, h, bytes int) {
		f.Traffic = append(f.Traffic, ledger.Packet{Kind: kind, Host: h, Bytes: bytes})
	}
	replies, err := s.Exchange(func(h int) *messages.Order {
		order := give(h)
		count(messages.Kind_KIND_ORDER, h, order.SizeVT())
		return order
	})
	for h, reply := range replies {
		count(messages.Kind_KIND_REPORT, h, reply.GetReport().SizeVT())
	}
	return replies, err
}

// Survey finds each file's holders.
func (f *Files) Survey(s *session.Session) ([]table.Survey, error) {
	s.Resize(1) // in one process, one host has every file
	s.Readmit() // a host needs no setup to survey
	replies, err := f.exchange(s, func(h int) *messages.Order {
		return &messages.Order{Task: &messages.Order_Survey{Survey: f.order(h)}}
	})
	if err != nil {
		return nil, err
	}
	surveys := make([]table.Survey, len(f.Names))
	f.holders, f.Hashes = make([][]int, len(f.Names)), make([]string, len(f.Names))
	for i, name := range f.Names {
		for h, reply := range replies {
			files := reply.GetReport().GetFiles()
			if i >= len(files) || !files[i].Found {
				continue
			}
			var survey table.Survey
			if err := json.Unmarshal(files[i].Survey, &survey); err != nil {
				return nil, fmt.Errorf("host %s described %s in a form that cannot be read: %w", s.Address(h), name, err)
			}
			if f.holders[i] = append(f.holders[i], h); len(f.holders[i]) == 1 {
				surveys[i], f.Hashes[i] = survey, survey.Hash
			} else if first := s.Address(f.holders[i][0]); survey.Hash != f.Hashes[i] {
				return nil, input.Bad(fmt.Errorf("%s differs between hosts %s and %s; to use both, name them %s@%s and %s@%s",
					name, first, s.Address(h), name, first, name, s.Address(h)))
			}
		}
		if len(f.holders[i]) == 0 {
			return nil, f.Nowhere(i)
		}
	}
	return surveys, nil
}

// fileAgent names an agent after its file, without folder and extensions.
func (f *Files) fileAgent(i int) string {
	if f.Names[i] == text.Stdin {
		return "stdin"
	}
	base := strings.TrimSuffix(filepath.Base(f.Names[i]), ".gz")
	return cmp.Or(strings.TrimSuffix(base, filepath.Ext(base)), base) + strings.TrimPrefix(f.Data.Files[i], f.Names[i])
}

// nearRows moves each agent to a host that has all its files, if it is not on one.
func (f *Files) nearRows(hostOf []int, pinned map[int]bool, selections []*messages.Share, agents, addresses []string) error {
	load := make([]int, len(addresses))
	for k, selection := range selections {
		var able []int
		for h := range addresses {
			if !slices.ContainsFunc(selection.Files, func(i uint32) bool { return !slices.Contains(f.holders[i], h) }) {
				able = append(able, h)
			}
		}
		files := text.List(lists.Map(selection.Files, func(i uint32) string { return f.Data.Files[i] }), 4)
		switch {
		case slices.Contains(able, hostOf[k]):
		case pinned[k]:
			return fmt.Errorf("placement puts agent %s on %s, which lacks %s; put it where its rows are", agents[k], addresses[hostOf[k]], files)
		case len(able) == 0:
			return fmt.Errorf("agent %s would need rows of %s, which no one host has; rows are never sent, so make one agent a file", agents[k], files)
		default:
			hostOf[k] = slices.MinFunc(able, func(a, b int) int { return cmp.Compare(load[a], load[b]) })
		}
		load[hostOf[k]]++
	}
	return nil
}
