"""Viterbi and forward-backward for left-right chains, where a state can only stay or advance.

`emissions` are log-densities, sample × state. `stay` and `leave` are log-probabilities. A path
runs from the first state to the last. `skip` is a jump: the state left, the state entered and its
log-probability.
"""

import numpy as np

from ecgtune.compiled import inlined, kernel

NO_SKIP = (0, 0, -np.inf)
_NEGLIGIBLE = 20
Skip = tuple[int, int, float]


@kernel
def viterbi(
    emissions: np.ndarray, stay: np.ndarray, leave: np.ndarray, skip: Skip
) -> tuple[np.ndarray, float]:
    """Return the likeliest path and its log-probability, which is -inf if there is no path."""
    samples, states = emissions.shape
    score = np.full(states, -np.inf)
    came_from = np.zeros((samples, states), np.int16)
    score[0] = emissions[0, 0]
    for t in range(1, samples):
        jump = score[skip[0]] + skip[2]
        # Written without branches, since no processor can foresee where a path moves on.
        advanced = -np.inf
        for s in range(states):
            stayed = score[s] + stay[s]
            best = max(stayed, advanced)
            origin = s - (advanced > stayed)
            if s == skip[1] and jump > best:
                best = jump
                origin = skip[0]
            advanced = score[s] + leave[s]
            score[s] = best + emissions[t, s]
            came_from[t, s] = origin
    path = np.full(samples, states - 1)
    for t in range(samples - 1, 0, -1):
        path[t - 1] = came_from[t, path[t]]
    return path, score[-1]


@kernel
def best_path_scores(
    emissions: np.ndarray,
    stay: np.ndarray,
    leave: np.ndarray,
    skip: np.ndarray,
    jump: tuple[int, int],
) -> np.ndarray:
    """Return Viterbi's score under each of several models, all run side by side in float32.

    `emissions` is sample × (state × model), `stay` and `leave` are state × model, and `skip` is
    each model's log-probability of the `jump`.
    """
    models = stay.shape[1]
    stays = stay.ravel()
    leaves = leave.ravel()
    score = np.full(stay.size, np.float32(-np.inf))
    new = np.empty(stay.size, np.float32)
    for k in range(models):
        score[k] = emissions[0, k]
    for t in range(1, len(emissions)):
        row = emissions[t]
        later = new[models:]
        for i in range(len(new)):
            new[i] = score[i] + stays[i]
        for i in range(len(later)):
            later[i] = max(later[i], score[i] + leaves[i])
        for k in range(models):
            new[jump[1] * models + k] = max(
                new[jump[1] * models + k], score[jump[0] * models + k] + skip[k]
            )
        for i in range(len(new)):
            score[i] = new[i] + row[i]
    return score[-models:]


@kernel
def forward_backward(
    emissions: np.ndarray, stay: np.ndarray, leave: np.ndarray
) -> tuple[np.ndarray, float]:
    """Return each state's probability at each sample, and the log-likelihood over all paths."""
    samples, states = emissions.shape
    forward = np.full((samples, states), -np.inf)
    backward = np.full((samples, states), -np.inf)
    forward[0, 0] = emissions[0, 0]
    backward[-1, -1] = 0
    for t in range(1, samples):
        for s in range(states):
            advanced = forward[t - 1, s - 1] + leave[s - 1] if s else -np.inf
            forward[t, s] = _log_sum(forward[t - 1, s] + stay[s], advanced) + emissions[t, s]
    for t in range(samples - 2, -1, -1):
        for s in range(states):
            stayed = stay[s] + emissions[t + 1, s] + backward[t + 1, s]
            advanced = (
                leave[s] + emissions[t + 1, s + 1] + backward[t + 1, s + 1]
                if s + 1 < states
                else -np.inf
            )
            backward[t, s] = _log_sum(stayed, advanced)
    return np.exp(forward + backward - forward[-1, -1]), forward[-1, -1]


@kernel
def expected_moments(
    moments: np.ndarray,
    emissions: np.ndarray,
    ends: np.ndarray,
    stay: np.ndarray,
    leave: np.ndarray,
    soft: bool,
) -> tuple[np.ndarray, float]:
    """Return the sum of each state's moments, and the log-likelihood, over sequences laid end to end.

    This is the expectation step: Baum-Welch's if `soft`, else Viterbi's.
    """
    sums = np.zeros((emissions.shape[1], moments.shape[1]))
    total = 0.0
    start = 0
    for stop in ends:
        if soft:
            shares, score = forward_backward(emissions[start:stop], stay, leave)
            for t in range(stop - start):
                for state in range(len(sums)):
                    _add(sums, state, moments, start + t, shares[t, state])
        else:
            path, score = viterbi(emissions[start:stop], stay, leave, NO_SKIP)
            for t, state in enumerate(path):
                _add(sums, state, moments, start + t, 1.0)
        total = total + score
        start = stop
    return sums, total


@inlined
def _add(sums: np.ndarray, state: int, moments: np.ndarray, t: int, share: float) -> None:
    for k in range(moments.shape[1]):
        sums[state, k] += share * moments[t, k]


@inlined
def _log_sum(a: float, b: float) -> float:
    """Most pairs lie so far apart that the larger is their sum, and `logaddexp` is slow."""
    return np.logaddexp(a, b) if abs(a - b) < _NEGLIGIBLE else max(a, b)
