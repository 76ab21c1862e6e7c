// Package dialect makes MySQL's text into a syntax tree that means what MySQL means by it.
package dialect
