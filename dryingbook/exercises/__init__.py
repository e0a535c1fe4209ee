"""The answers to the exercises, one module a chapter, and the checking of a reader's own."""
