package main

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"
)

func encodeJSON(value any) ([]byte, error) {
	encoded, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return nil, fmt.Errorf("cannot write the result as JSON: %w", err)
	}
	// Terminals also obey the control characters that encoding/json leaves as they are.
	for control := rune(0x7f); control <= 0x9f; control++ {
		if raw := []byte(string(control)); bytes.Contains(encoded, raw) {
			encoded = bytes.ReplaceAll(encoded, raw, fmt.Appendf(nil, `\u%04x`, control))
		}
	}
	return append(encoded, '\n'), nil
}

func showJSON(command *cobra.Command, value any) error {
	encoded, err := encodeJSON(value)
	if err != nil {
		return failed(err)
	}
	return show(command, string(encoded))
}
