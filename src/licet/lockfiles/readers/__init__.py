"""One module per format, each with `read(document: Document) -> Graph`. The table in `formats` lists them."""
