package main

import (
	"actc/agent/data"
)

func _() {
	{
		var v data.Func
		_ = &v
		_ = (*(func(iteration int, u []float64) (d float64, ok bool)))(&v)
		exactly[func(iteration int, u []float64) (float64, bool)](zero[data.Func]().Sample)
	}
	{
		var v data.Source
		_ = &v
		v = *new(interface {
			Sample(iteration int, u []float64) (d float64, ok bool)
		})
		exactly[func(iteration int, u []float64) (d float64, ok bool)](zero[data.Source]().Sample)
	}
}
