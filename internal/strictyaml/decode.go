package strictyaml

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"actc/internal/text"
)

// Decode stores node in what target points to, matching keys to `yaml` tags. A null
// reads as an absent key. Any scalar is text, as written, and a whole number may be
// written 1e5 or 100_000. A fault of the document comes back as an [*Error].
func Decode(node *yaml.Node, target any) error {
	value := reflect.ValueOf(target).Elem()
	return decoder{root: value.Type()}.decode(node, value)
}

type decoder struct{ root reflect.Type }

func (d decoder) decode(node *yaml.Node, value reflect.Value) error {
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	if custom, ok := reflect.TypeAssert[yaml.Unmarshaler](value.Addr()); ok {
		return custom.UnmarshalYAML(node)
	}
	switch value.Kind() {
	case reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
		return d.decode(node, value.Elem())
	case reflect.Struct:
		return d.decodeStruct(node, value)
	case reflect.Map:
		return d.decodeMap(node, value)
	case reflect.Slice:
		return d.decodeList(node, value)
	default:
		return decodeScalar(node, value)
	}
}

// Mismatch reports that node is not the expected sort of value.
func Mismatch(node *yaml.Node, expected string) error {
	return Errorf(node, "is %s; expected %s", describe(node), expected)
}

// under adds a step to the front of err's path.
func under(step string, err error) error {
	if e, ok := errors.AsType[*Error](err); ok {
		e.Path = join(step, e.Path)
	}
	return err
}

// keys returns the key of each field of a struct, or "" for a field with none.
func keys(t reflect.Type) []string {
	names := make([]string, t.NumField())
	for i := range names {
		names[i], _, _ = strings.Cut(t.Field(i).Tag.Get("yaml"), ",")
	}
	return names
}

// rowsMark ends the tag of a second field for a key, which takes it if it is a list of lists.
const rowsMark = "[]"

func fieldOf(names []string, key string, value *yaml.Node) int {
	if i := slices.Index(names, key+rowsMark); i >= 0 && len(value.Content) > 0 && value.Content[0].Kind == yaml.SequenceNode {
		return i
	}
	return slices.Index(names, key)
}

func (d decoder) decodeStruct(node *yaml.Node, value reflect.Value) error {
	names := keys(value.Type())
	known := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" || strings.HasSuffix(name, rowsMark) })
	if node.Kind != yaml.MappingNode {
		return Mismatch(node, "a mapping with keys from "+text.List(known, len(known)))
	}
	for key, child := range pairs(node) {
		if !slices.Contains(known, key.Value) {
			return d.unknownKey(key, nearest(key.Value, value.Type(), known))
		}
		if isNull(child) {
			continue
		}
		if err := d.decode(child, value.Field(fieldOf(names, key.Value, child))); err != nil {
			return under(key.Value, err)
		}
	}
	return nil
}

// nearest prefers a field whose `like` tag lists the word, such as a symbol from a paper.
func nearest(word string, t reflect.Type, known []string) string {
	for i, name := range keys(t) {
		if slices.Contains(strings.Fields(t.Field(i).Tag.Get("like")), strings.ToLower(word)) {
			return name
		}
	}
	return text.Nearest(word, known)
}

func (d decoder) unknownKey(key *yaml.Node, nearest string) error {
	err := Errorf(key, "is an unknown key; the nearest is %s", nearest)
	if homes := d.homes(key.Value); len(homes) > 0 {
		err.Problem += fmt.Sprintf(", and %s belongs %s", key.Value, strings.Join(homes, " or "))
	}
	err.Path = describe(key)
	if err.Path == `"`+key.Value+`"` && key.Value != "" && !strings.Contains(key.Value, " ") {
		err.Path = key.Value
	}
	return err
}

// homes says where in the first two levels a key is known, for one that is badly indented.
func (d decoder) homes(name string) []string {
	if d.root.Kind() != reflect.Struct || name == "" {
		return nil
	}
	sections := keys(d.root)
	if slices.Contains(sections, name) {
		return []string{"at the top level"}
	}
	var homes []string
	for i, section := range sections {
		t := d.root.Field(i).Type
		for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
			t = t.Elem()
		}
		if t.Kind() == reflect.Struct && slices.Contains(keys(t), name) {
			homes = append(homes, "under "+section)
		}
	}
	return homes
}

func (d decoder) decodeMap(node *yaml.Node, value reflect.Value) error {
	if node.Kind != yaml.MappingNode {
		return Mismatch(node, "a mapping")
	}
	for key, child := range pairs(node) {
		if isNull(child) {
			continue
		}
		name, item := reflect.New(value.Type().Key()).Elem(), reflect.New(value.Type().Elem()).Elem()
		if err := cmp.Or(decodeScalar(key, name), d.decode(child, item)); err != nil {
			return under(key.Value, err)
		}
		if value.IsNil() {
			value.Set(reflect.MakeMap(value.Type()))
		}
		value.SetMapIndex(name, item)
	}
	return nil
}

func (d decoder) decodeList(node *yaml.Node, value reflect.Value) error {
	if node.Kind != yaml.SequenceNode {
		return Mismatch(node, "a list, in square brackets")
	}
	value.SetZero()
	value.Grow(len(node.Content))
	value.SetLen(len(node.Content))
	for i, child := range node.Content {
		if err := d.decode(child, value.Index(i)); err != nil {
			return under(index(i), err)
		}
	}
	return nil
}

var truths = map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false}

// decodeScalar relies on a list or a mapping having an empty Value.
func decodeScalar(node *yaml.Node, value reflect.Value) error {
	switch value.Kind() {
	case reflect.String:
		if node.Kind != yaml.ScalarNode {
			return Mismatch(node, "one name or piece of text")
		}
		value.SetString(node.Value)
		if node.Tag == "!!binary" && node.Decode(value.Addr().Interface()) != nil { // as a path that is not UTF-8 is written
			return Mismatch(node, "base64 after !!binary")
		}
	case reflect.Bool:
		truth, ok := truths[strings.ToLower(node.Value)]
		if !ok {
			return Mismatch(node, "true or false")
		}
		value.SetBool(truth)
	case reflect.Float64:
		x, err := strconv.ParseFloat(node.Value, 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return Mismatch(node, "a finite number, such as 0.25")
		}
		value.SetFloat(x)
	case reflect.Int:
		n, err := strconv.ParseInt(Digits(node.Value), 10, 0)
		if errors.Is(err, strconv.ErrRange) {
			return Mismatch(node, fmt.Sprintf("a whole number of at most %d digits", 9*strconv.IntSize/32))
		}
		if err != nil {
			return Mismatch(node, "a whole number")
		}
		value.SetInt(n)
	case reflect.Uint64:
		n, err := strconv.ParseUint(Digits(node.Value), 10, 64)
		if err != nil {
			return Mismatch(node, fmt.Sprintf("a whole number from 0 to %d", uint64(math.MaxUint64)))
		}
		value.SetUint(n)
	default:
		return fmt.Errorf("strictyaml: cannot decode into %s", value.Type())
	}
	return nil
}

// Digits spells out a whole number that is written 1e5, 100_000 or 2.0. It returns
// any other text as it is.
func Digits(number string) string {
	if !strings.ContainsAny(number, ".eExX") {
		return strings.ReplaceAll(number, "_", "") // exactly, past the 53 bits of a float
	}
	x, err := strconv.ParseFloat(number, 64)
	if err != nil || x != math.Trunc(x) {
		return number
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
