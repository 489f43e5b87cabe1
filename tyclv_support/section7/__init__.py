"""The experiments of notebooks 7a to 7f: measuring, drawing and captioning, a figure at a time."""
