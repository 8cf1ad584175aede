package main

import (
	"actc/agent/compress"
)

func _() {
	{
		var v compress.Codec
		_ = &v
		v = *new(interface {
			Cost(dimension int, rate int) compress.Cost
			Decode(dst []float64, payload []byte, rate int, seed uint64) error
			Encode(dst []byte, x []float64, rate int, seed uint64) []byte
			Name() string
			Rates(dimension int) (lowest int, highest int)
		})
		exactly[func(dimension int, rate int) compress.Cost](zero[compress.Codec]().Cost)
		exactly[func(dst []float64, payload []byte, rate int, seed uint64) error](zero[compress.Codec]().Decode)
		exactly[func(dst []byte, x []float64, rate int, seed uint64) []byte](zero[compress.Codec]().Encode)
		exactly[func() string](zero[compress.Codec]().Name)
		exactly[func(dimension int) (lowest int, highest int)](zero[compress.Codec]().Rates)
	}
	{
		var v compress.Cost
		_ = &v
		exactly[*float64](&v.FormulaBits)
		exactly[*float64](&v.PayloadBits)
		exactly[*float64](&v.Error)
		exactly[*float64](&v.Bound)
		_ = map[compress.Cost]bool{}
	}
	{
		var v compress.Dithered
		_ = &v
		_ = map[compress.Dithered]bool{}
		exactly[func(dimension int, rate int) compress.Cost](zero[compress.Dithered]().Cost)
		exactly[func(dst []float64, payload []byte, rate int, seed uint64) error](zero[compress.Dithered]().Decode)
		exactly[func(dst []byte, x []float64, rate int, seed uint64) []byte](zero[compress.Dithered]().Encode)
		exactly[func() string](zero[compress.Dithered]().Name)
		exactly[func(dimension int) (lowest int, highest int)](zero[compress.Dithered]().Rates)
	}
	exactly[func(name string) (compress.Codec, error)](compress.Named)
	{
		var v compress.None
		_ = &v
		_ = map[compress.None]bool{}
		exactly[func(dimension int, _ int) compress.Cost](zero[compress.None]().Cost)
		exactly[func(dst []float64, payload []byte, rate int, _ uint64) error](zero[compress.None]().Decode)
		exactly[func(dst []byte, x []float64, _ int, _ uint64) []byte](zero[compress.None]().Encode)
		exactly[func() string](zero[compress.None]().Name)
		exactly[func(int) (lowest int, highest int)](zero[compress.None]().Rates)
	}
	{
		var v compress.Quantizer
		_ = &v
		_ = map[compress.Quantizer]bool{}
		exactly[func(dimension int, rate int) compress.Cost](zero[compress.Quantizer]().Cost)
		exactly[func(dst []float64, payload []byte, rate int, _ uint64) error](zero[compress.Quantizer]().Decode)
		exactly[func(dst []byte, x []float64, rate int, seed uint64) []byte](zero[compress.Quantizer]().Encode)
		exactly[func() string](zero[compress.Quantizer]().Name)
		exactly[func(int) (lowest int, highest int)](zero[compress.Quantizer]().Rates)
	}
	{
		var v compress.Sparsifier
		_ = &v
		_ = map[compress.Sparsifier]bool{}
		exactly[func(dimension int, rate int) compress.Cost](zero[compress.Sparsifier]().Cost)
		exactly[func(dst []float64, payload []byte, rate int, seed uint64) error](zero[compress.Sparsifier]().Decode)
		exactly[func(dst []byte, x []float64, rate int, seed uint64) []byte](zero[compress.Sparsifier]().Encode)
		exactly[func() string](zero[compress.Sparsifier]().Name)
		exactly[func(dimension int) (lowest int, highest int)](zero[compress.Sparsifier]().Rates)
	}
}
