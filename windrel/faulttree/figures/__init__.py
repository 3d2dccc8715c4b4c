"""Drawings of fault trees and of their decision diagrams."""
