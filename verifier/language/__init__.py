"""From `.cert` text to a `Certificate`, and back to text. Trusted.

`reader` is the way in. `layout` cuts the text into sections and statements, `lexer` and `parser`
read each statement, and `scope` and `statements` resolve its names and check its meaning. `syntax`
and `certificate` define the result, `tree` walks it, and `printer` writes it out.
"""
