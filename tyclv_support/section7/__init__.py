"""The experiments of notebooks 7a to 7g: measuring, drawing and captioning, a figure at a time."""
