"""The error and the warning that ecgtune raises about its input."""


class EcgtuneError(ValueError):
    """Input that ecgtune cannot use. The message names the cause and the remedy."""


class EcgtuneWarning(UserWarning):
    """Something about the input that makes the result doubtful or incomplete."""
