"""One renderer per format. Each turns a result into text and writes nothing."""
