"""The live page: a form over the case file, and a local server that answers it."""
