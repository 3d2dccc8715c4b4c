"""Readers: parameters and files in, checked values out."""
