package text

import (
	"encoding/json"
	"fmt"
)

// Value words a value that JSON can hold: text as it is, and anything else as JSON.
func Value(value any) string {
	if text, ok := value.(string); ok {
		return text
	}
	encoded, err := json.Marshal(value)
	if err != nil {
		return fmt.Sprint(value)
	}
	return string(encoded)
}
