// Package linearize reasons about polynomials over polyhedra.
//
// [Prove] shows that a polynomial is not negative.
//
// See Maréchal and Périn, "A Linearization Technique for Multivariate Polynomials Using
// Convex Polyhedra Based on Handelman-Krivine's Theorem".
package linearize
