package main

import (
	"actc/network/topology"
	"gonum.org/v1/gonum/mat"
)

func _() {
	{
		var v topology.Graph
		_ = &v
		exactly[*[]string](&v.Names)
		exactly[*[][]topology.Link](&v.In)
		exactly[*[]float64](&v.Self)
		exactly[*bool](&v.Directed)
		exactly[*[][2]float64](&v.Positions)
		exactly[*[]string](&v.Notes)
		exactly[func(keep func(from int, to int) bool) [][]int](v.Components)
		exactly[func() *mat.Dense](v.Dense)
		exactly[func() [][2]float64](v.Layout)
		exactly[func() int](v.Links)
		exactly[func(sites []string) ([]int, error)](v.Match)
		exactly[func() [][]int](v.Out)
		exactly[func(parts int) []int](v.Partition)
		exactly[func() []float64](v.Perron)
	}
	{
		var v topology.Link
		_ = &v
		exactly[*int](&v.From)
		exactly[*float64](&v.Weight)
		_ = map[topology.Link]bool{}
	}
	exactly[func(names []string, seed uint64) *topology.Graph](topology.Mixing)
	{
		var v topology.Spec
		_ = &v
		exactly[*[][]string](&v.Edges)
		exactly[*string](&v.File)
		exactly[*float64](&v.Radius)
		exactly[*string](&v.Kind)
		exactly[*int](&v.Agents)
		exactly[*int](&v.Degree)
		exactly[*float64](&v.Probability)
		exactly[*int](&v.Rows)
		exactly[*[][]float64](&v.Weights)
		exactly[*bool](&v.Directed)
		exactly[*string](&v.Rule)
		exactly[*bool](&v.KeepLargest)
		exactly[func(seed uint64) (*topology.Graph, error)](zero[topology.Spec]().Build)
	}
}
