"""Terms, their specificity, taxonomies, category links and topics."""
