//go:build !amd64 || purego

package vec

func detect() level { return portable }

// The portable level calls none of these.

const noAssembly = "vec: no assembly for this processor"

func addAVX2(_, _, _ *float64, _ int, _, _ float64, _ *[Lanes]float64) { panic(noAssembly) }
func belowAVX2(*int32, *float64, int, float64) int                     { panic(noAssembly) }
func roundAVX2(_, _ *float64, _ int, _, _ float64)                     { panic(noAssembly) }
func multiplesAVX2(*float64, int, float64) bool                        { panic(noAssembly) }
func extentAVX2(*float64, int, *[3][4]float64) bool                    { panic(noAssembly) }
func costsAVX2(_, _, _ *float64, _ int, _ *rule)                       { panic(noAssembly) }
func costsAVX512(_, _, _ *float64, _ int, _ *rule)                     { panic(noAssembly) }
func pointsAVX2(*Probe, *float64, *Group) uint32                       { panic(noAssembly) }
func boxesAVX2(_ *Probe, _ *Group, _, _ *float64, _ *Group) uint32     { panic(noAssembly) }
func planesAVX2(_ *Probe, _ *Group, _, _, _ *float64) uint32           { panic(noAssembly) }

func blankAVX2(_, _, _ *float64, _ int, _, _ float64) { panic(noAssembly) }
