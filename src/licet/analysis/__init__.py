"""Further questions about checked projects: explanations, outbound licenses, lists and notices."""
