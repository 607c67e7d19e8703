"""How large a file may be. `docs/language.md` lists the same figures."""

FILE_BYTES = 1_000_000
TOKENS = 200_000  # Names, numbers and signs in one file.
PROBLEM_CHAIN = 32  # Files that `problem` leads through, the first included.
NESTING = 100  # Brackets, signs and exponents inside one another.
DEPTH = 200  # Operations inside one another, with abbreviations expanded.
NUMBER_BITS = 100_000  # Bits in a numerator or a denominator; also bounds a formula's degree.
NUMBER_DIGITS = 30_000  # Digits in a number as it is written.
WORK_BITS = 200_000_000  # Bits in all the constants that reading one file computes.
