package cluster

import "context"

// A Job is this process's place in an MPI job.
type Job interface {
	Comm
	// Leave waits until every rank has called it, whatever they were doing before,
	// and returns the status that rank 0 gave. If ctx ends first, only Abort is left.
	Leave(ctx context.Context, status int) (int, error)
	// Abort ends every rank with the given exit status.
	Abort(status int)
}
