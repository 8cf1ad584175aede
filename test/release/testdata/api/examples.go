package main

import (
	"actc/examples"
)

func _() {
	exactly[func() []string](examples.Names)
	exactly[func(name string) ([]byte, bool)](examples.Scenario)
}
