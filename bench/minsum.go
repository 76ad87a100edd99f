package main

// minsumInstances are the large sparse graphs on which message passing is held to LEMON's time.
func (b *bench) minsumInstances() []instance {
	n, triangles := b.scale(100_000, 100), b.scale(10_000, 10)
	return []instance{delaunayInstance(n), sparseInstance(n), chainInstance(triangles, 1), chainInstance(triangles, 3)}
}
