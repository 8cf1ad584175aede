package result

// Bits counts traffic at its sender, for one run. Formula, Payload and Message are
// three measures of the same traffic and are never added.
type Bits struct {
	Formula float64 `json:"formula"`
	Payload float64 `json:"payload"`
	Message float64 `json:"message"`
	Control float64 `json:"control"`
	Socket  float64 `json:"socket,omitempty"`
	// Rows is the cost of not using actc: the rows used, as float32, sent once. Only the total of a
	// run on tables or streams has it.
	Rows float64 `json:"rows,omitempty"`
}

// A Ledger says where the bits went.
type Ledger struct {
	// ATC is what uncompressed ATC sends in as many iterations, with no period, on perfect
	// links. Its Control and Socket are not known.
	ATC   Bits       `json:"atc"`
	Kinds []KindBits `json:"kinds"`
	// Links holds each direction that carried something. A broadcast's formula and
	// payload bits go on its first link.
	Links []LinkBits `json:"links"`
	// Hosts holds the socket bits between each pair of hosts.
	Hosts []LinkBits `json:"hosts,omitempty"`
}

// KindBits is the traffic of one kind of message.
type KindBits struct {
	Kind     string  `json:"kind"`
	Messages float64 `json:"messages"`
	Bits
}

// LinkBits is the traffic from one agent, or host, to another.
type LinkBits struct {
	From     string  `json:"from"`
	To       string  `json:"to"`
	Messages float64 `json:"messages,omitempty"`
	Bits
}

// A RateCost is the payload of one iteration, paid once a broadcast or once a link.
type RateCost struct {
	BroadcastBits float64 `json:"broadcast_bits"`
	LinkBits      float64 `json:"link_bits"`
}
