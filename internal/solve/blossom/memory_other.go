//go:build !linux

package blossom

func preferHugePages([]byte) {}
