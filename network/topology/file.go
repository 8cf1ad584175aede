package topology

import "errors"

func (s Spec) fromFile() (*Graph, error) {
	return nil, errors.New("graph.file: " + s.File + " cannot be read by this version; list its links under graph.edges")
}
