"""The exit statuses of every command."""

SUCCESS = 0
UNEXPECTED_VERDICT = 1
BAD_INPUT = 2
CROSS_CHECK_DISAGREES = 3
# As a shell reports the signal: 128 and its number.
INTERRUPTED = 130
PIPE_CLOSED = 141
