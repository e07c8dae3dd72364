"""The record of a layout: layout JSON is this, and a marker SVG holds it packed."""
