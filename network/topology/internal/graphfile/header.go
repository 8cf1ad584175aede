package graphfile

import (
	"slices"
	"strings"

	"actc/internal/table/cell"
	"actc/internal/table/label"
)

// maxHeadingRows is how far down a file its header may stand, under a title.
const maxHeadingRows = 8

var (
	sourceHeadings = []string{"source", "from", "src", "sender", "fromnodeid", "fromnode", "origin"}
	targetHeadings = []string{"target", "to", "dst", "dest", "destination", "receiver", "tonodeid", "tonode"}
	nodeHeadings   = []string{"node", "agent", "site", "station", "sensor", "vertex"}
	// endings tell the two ends of a link apart, after a stem that they share.
	endings = [][2]string{
		{"1", "2"}, {"a", "b"}, {"u", "v"}, {"i", "j"}, {"start", "end"}, {"tail", "head"}, {"head", "tail"},
		{"parent", "child"}, {"child", "parent"}, {"von", "nach"},
	}
)

// namedEnds returns the columns that a header calls source and target, or -1 twice.
func namedEnds(header row) (source, target int) {
	source, target = header.column(sourceHeadings...), header.column(targetHeadings...)
	if source < 0 || target < 0 {
		return -1, -1
	}
	return source, target
}

// ends returns the columns of a link's ends under a header, and whether the header is clear about them.
func ends(header row) (source, target int, certain bool) {
	if source, target = namedEnds(header); source >= 0 {
		return source, target, true
	}
	first := indexColumns(header)
	switch {
	case isPair(header, first):
		return first, first + 1, true
	case isPair(header, first+1) && header.column(nodeHeadings...) != first: // "node, n1, n2" lists neighbours
		return first + 1, first + 2, true
	}
	return first, first + 1, first > 0
}

// isPair reports whether the heading of a column goes with the next, as "site_a" does with "site_b".
func isPair(header row, column int) bool {
	a, b := label.Key(header.field(column)), label.Key(header.field(column+1))
	for _, pair := range endings {
		if stem, ok := strings.CutSuffix(a, pair[0]); ok && b == stem+pair[1] {
			return true
		}
	}
	return false
}

// indexColumns counts the leading columns that are headed as pandas and R head a row index,
// short of the last two, which ends or coordinates need.
func indexColumns(header row) int {
	count := 0
	for _, heading := range header.fields[:max(len(header.fields)-2, 0)] {
		key := label.Key(heading)
		if !strings.HasPrefix(key, "unnamed:") && !slices.Contains([]string{"", "index", "idx", "level0", "...1"}, key) {
			break
		}
		count++
	}
	return count
}

// cutEdgeHeading drops a header, all above it, and units below it. Unless it has an index's empty heading,
// a row is never dropped if it opens with two numbers, or if a later row names one of its agents.
func (s sheet) cutEdgeHeading() (header row, body []row) {
	body, found := s.rows, false
	for i, r := range s.rows[:min(len(s.rows)-1, maxHeadingRows)] {
		source, target, _ := ends(r)
		if found {
			source, target, _ = ends(header)
		}
		below := s.rows[i+1:]
		indexed := !found && indexColumns(r) > 0 && r.field(source) != "" && r.field(target) != ""
		if !indexed && (r.isNumeric(0) && r.isNumeric(1) || mentioned(r, below, source, target)) {
			break
		}
		switch named, _ := namedEnds(r); {
		case found && !isUnits(r, below[0], source, target):
			return header, body
		case found:
			body = below
		case indexed || named >= 0:
			header, body, found = r, below, true
		case len(r.fields) == 1 && !r.isNumeric(0):
			body = below
		case looksLikeHeader(r, below[0]):
			header, body = r, below
		case isTitle(r, below):
			body = below
		}
	}
	if source, _ := namedEnds(s.comment); header.fields == nil && source >= 0 && len(s.comment.fields) == len(body[0].fields) {
		header = s.comment
	}
	return header, body
}

// mentioned reports whether one of the rows below names an end of r, and is no copy of a header.
func mentioned(r row, below []row, source, target int) bool {
	from, to := r.field(source), r.field(target)
	return slices.ContainsFunc(below, func(later row) bool {
		has := func(name string) bool {
			return name != "" && (strings.EqualFold(later.field(source), name) || strings.EqualFold(later.field(target), name))
		}
		return (has(from) || has(to)) && !slices.Equal(later.fields, r.fields)
	})
}

// isTitle reports whether r has more fields than the next row, is no link with a weight, and shares none with the rows below.
func isTitle(r row, below []row) bool {
	words := map[string]bool{}
	for _, field := range r.fields {
		words[field] = true
	}
	shares := func(later row) bool {
		return slices.ContainsFunc(later.fields, func(field string) bool { return words[field] })
	}
	return len(r.fields) > len(below[0].fields) && !r.isNumeric(2) && !slices.ContainsFunc(below, shares)
}

// isUnits reports whether r, which stands under a header, has units or blanks where a link has names.
func isUnits(r, next row, source, target int) bool {
	noName := func(i int) bool {
		field := r.field(i)
		return isBlank(field) || strings.ContainsAny(field[:1], "[(")
	}
	return noName(source) && noName(target) || wordOverNumber(r, next) && (r.field(source) == r.field(target) || next.isNumeric(source))
}

func wordOverNumber(r, next row) bool {
	for i, field := range r.fields[:min(len(r.fields), 4)] {
		if kindOf(field) == cell.Word && isQuantity(next.field(i)) {
			return true
		}
	}
	return false
}

// looksLikeHeader reports whether r has words where the next row has numbers, or calls its columns as headers do.
func looksLikeHeader(r, next row) bool {
	// "node1 node2" is a header above "paris rome", but a link above "node3 node4".
	generic := func(r row) bool { return r.column(nodeHeadings...) == 0 || r.column("id", "name", "u") == 0 }
	stem := label.Key(r.field(0))
	paired := len(stem) > 1 && isPair(r, 0) && !strings.HasPrefix(label.Key(next.field(0)), stem[:len(stem)-1])
	return !r.isNumeric(0) && (wordOverNumber(r, next) || generic(r) && !generic(next) || paired)
}

// withoutCopies drops the copies of header that joined files hold.
func withoutCopies(header row, rows []row) []row {
	isCopy := func(r row) bool { return slices.Equal(r.fields, header.fields) }
	if !slices.ContainsFunc(rows, isCopy) {
		return rows
	}
	return slices.DeleteFunc(slices.Clone(rows), isCopy)
}
