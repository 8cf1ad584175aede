//go:build !amd64 || purego

package compress

func packLevels(payload []byte, x []float64, scale float64, rate int, key uint64) {
	packLevelsGo(payload, x, scale, rate, key)
}

func unpackLevels(dst []float64, payload []byte, step float64, rate int) bool {
	return unpackLevelsGo(dst, payload, step, rate)
}
