"""An accepted proof, written out as a short mathematical argument.

Each module imports only from the lines below its own:

    explaining                   the entry point
    argument, formats/           the outline of the text; the text as plain, Markdown or LaTeX
    narrator                     the walk down a derivation
    rules/                       the words for each kernel rule, and the table that finds them
    narration                    the interface between the narrator and `rules/`
    cases, sum_display, lemmas   case distinctions, printed sums, and the general facts cited
    notation                     terms in the author's names
    document, sums               the text as data; formulas with their sums left open
"""
