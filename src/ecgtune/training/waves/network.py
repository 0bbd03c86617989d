"""The layout and the loss of the U-Net that labels waves."""

import torch
from torch.nn import functional

from ecgtune.delineators.unet.inputs import CHANNELS, CLASSES, P_FALL, P_RISE
from ecgtune.training.networks.architecture import Layout
from ecgtune.training.waves.labels import ALLOWED, BAG

# The levels run from 125 Hz down to 4 Hz. Each position of the first labels two samples.
LAYOUT = Layout(
    CHANNELS, CLASSES, widths=(16, 32, 32, 48, 48, 48), stride=2, first_taps=10, decoding_taps=5,
    top_level=0, repeats=2,
)  # fmt: skip
# Past about 0.8 the network learns to see no wave at all.
_LENIENCE = 0.5
# A P wave that lies somewhere in a bag lasts this many samples at least, and weighs as a marked one.
_SHORTEST_P, _USUAL_P = 13, 25
_BITS = 1 << torch.arange(CLASSES, dtype=torch.uint8)[:, None]


def loss(logits: torch.Tensor, targets: torch.Tensor, warmth: float) -> torch.Tensor:
    """Generalised cross-entropy (Zhang and Sabuncu 2018), in which stray marks weigh little.

    It takes the probability of any allowed class: 1, and so no loss, where nothing is known.
    Of a bag, it takes the stretch that is most likely a P wave.
    """
    lenience = _LENIENCE * warmth
    probabilities = logits.softmax(dim=1)
    allowed = (probabilities * ((targets[:, ALLOWED, None] & _BITS) > 0)).sum(dim=1)
    p_waves = probabilities[:, P_RISE] + probabilities[:, P_FALL]
    lasting = functional.avg_pool1d(p_waves, _SHORTEST_P, 1, _SHORTEST_P // 2)
    bags = targets[:, BAG].long()
    certain = torch.ones(len(bags), int(bags.max()) + 1)
    bagged = certain.scatter_reduce(1, bags, lasting, "amax", include_self=False)[:, 1:]
    samples, stretches = ((1 - (p + 1e-4).pow(lenience)).sum() for p in (allowed, bagged))
    return (samples + _USUAL_P * stretches) / allowed.numel() / lenience
