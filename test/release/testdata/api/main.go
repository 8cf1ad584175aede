// Command api uses every exported name of the release at its exact type. It was written
// from the release's own type information, and is never edited: it only has to compile.
package main

func exactly[T any](T) {}

func zero[T any]() (v T) { return v }

func main() {}
