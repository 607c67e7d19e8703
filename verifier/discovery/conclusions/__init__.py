"""What `try` and `discover` may say, given certificates that the kernel proved. Trusted.

The rest of discovery guesses. Nothing here imports it, or takes its word for what a certificate is
about, so a wrong guess can lose an answer but cannot make a false one.
"""
