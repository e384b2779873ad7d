package mechanisms

import "strings"

// Parenthesized has two different ends, so two bytes.
func Parenthesized(s string) string {
	if strings.HasPrefix(s, "(") && strings.HasSuffix(s, ")") {
		return s[1 : len(s)-1] //check:proved
	}
	return s
}

// Comment has ends that can overlap.
func Comment(s string) string {
	if strings.HasPrefix(s, "/*") && strings.HasSuffix(s, "*/") {
		return s[2 : len(s)-2] //check:fails
	}
	return s
}

// Bracketed cannot find its closing bracket where the opening one is.
func Bracketed(s string) string {
	if s == "" || s[0] != '[' {
		return s
	}
	if end := strings.IndexByte(s, ']'); end >= 0 {
		return s[1:end] //check:proved
	}
	return ""
}

// Barred can.
func Barred(s string) string {
	if s == "" || s[0] != '|' {
		return s
	}
	if end := strings.IndexByte(s, '|'); end >= 0 {
		return s[1:end] //check:unproved
	}
	return ""
}

// Tag finds two different texts.
func Tag(s string) string {
	i, j := strings.Index(s, "<"), strings.Index(s, ">")
	if i < 0 || j < i {
		return ""
	}
	return s[i+1 : j] //check:proved
}

// Value splits at what it has found.
func Value(s string) string {
	if !strings.Contains(s, "=") {
		return ""
	}
	return strings.SplitN(s, "=", 2)[1] + s[:strings.IndexByte(s, '=')] //check:proved
}

// Third counts its separators.
func Third(s string) string {
	if strings.Count(s, ".") < 2 {
		return ""
	}
	return strings.Split(s, ".")[2] //check:proved
}

// TrimmedValue splits another string than it has searched.
func TrimmedValue(s string) string {
	if !strings.Contains(s, " ") {
		return ""
	}
	s = strings.TrimSpace(s)
	return strings.Split(s, " ")[1] //check:unproved
}

// Below looks at the byte after a proper prefix.
func Below(path, dir string) bool {
	return path == dir || strings.HasPrefix(path, dir) && path[len(dir)] == '/' //check:proved
}

// BelowOther has compared with something else.
func BelowOther(path, dir, other string) bool {
	return path == other || strings.HasPrefix(path, dir) && path[len(dir)] == '/' //check:unproved
}
