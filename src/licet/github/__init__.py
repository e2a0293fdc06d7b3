"""licet in a workflow run: the inputs, the event's commits, and where the report is posted."""
