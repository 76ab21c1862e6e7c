// Package protocol speaks MySQL's client protocol, for package session.
//
// Each connection has one goroutine, which logs its client in and then takes one command
// after another: see commands.go. A short statement costs it one read and one write.
//
// Nothing that a client sends or fails to read can hold the server up:
//
//  1. Every wait for the client has a deadline, and a statement that is stopped cuts it short.
//  2. A command is refused, and passed over, if it is too long or there is no memory for it.
//  3. The decoders check each length against what is left, and have fuzz targets.
package protocol
