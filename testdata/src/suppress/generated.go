// Code generated for a test. DO NOT EDIT.

package suppress

func generated(s []int) int { return s[len(s)] }
