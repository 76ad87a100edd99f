package partition

// Options tune the functions of this package. The zero value gives every edge
// the weight 1 and picks the method, on all cores.
type Options struct {
	// Threads caps the cores used; 0 means all. It never changes the result.
	Threads int
	// Progress, if set, is told now and then how much of the work is done. The
	// total is 0 where it is unknown. Calls never overlap.
	Progress func(done, total int64)
}
