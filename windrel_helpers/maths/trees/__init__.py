"""Fault trees and their binary decision diagrams."""
