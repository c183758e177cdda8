"""Integration in a tower of differential fields, floor by floor."""
