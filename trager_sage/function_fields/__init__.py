"""Sage's own fields and function fields, in the terms of the layers below."""
