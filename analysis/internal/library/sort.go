package library

import "go/types"

// SortLength is the method of sort.Interface that bounds the indexes which the other two get.
const SortLength = "Len"

// The other two methods of sort.Interface.
const (
	SortLess = "Less"
	SortSwap = "Swap"
)

// TakesSortIndexes reports whether the method of sort.Interface with this name is passed two indexes.
func TakesSortIndexes(method string) bool { return method == SortLess || method == SortSwap }

// IsSortMethod reports whether sort.Interface has a method of this name.
func IsSortMethod(method string) bool { return method == SortLength || TakesSortIndexes(method) }

// IsSortInterface reports whether t is sort.Interface.
func IsSortInterface(t types.Type) bool { return types.Unalias(t).String() == "sort.Interface" }

// OnlySorts reports whether obj does nothing with a sort.Interface but call its methods before it returns.
func OnlySorts(obj types.Object) bool {
	return isOneOf(obj, "sort.Sort", "sort.Stable", "sort.IsSorted")
}

// ReversesOrder reports whether obj does nothing with a sort.Interface but return it in a wrapper.
func ReversesOrder(obj types.Object) bool { return isOneOf(obj, "sort.Reverse") }
