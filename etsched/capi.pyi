"""Typed stand-in: this module offers C functions only, declared in `capi.pxd`."""
