package agent

// alone is no cooperation at all:
//
//	w = psi
//
// No iteration is a round, so its method is never asked for more than its rule.
func alone() Strategy {
	return Strategy{Name: "alone", Paced: true, Silent: true, method: differences{}}
}
