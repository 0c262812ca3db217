"""A glossary from a translation memory."""
