//nolint:all
package suppress

func inAQuietFile(s []int) int { return s[len(s)] }
