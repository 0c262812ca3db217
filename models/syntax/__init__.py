"""Parsers, and the splitter of long sentences."""
