import random
from itertools import accumulate

import pytest
import torch

from hanlex.models.layers.window_cuts import WindowCuts
from hanlex.text.longest_match import cut_longest


@pytest.mark.parametrize("backward", [False, True])
def test_every_window_is_cut_as_it_would_be_alone(backward):
    generator = random.Random(0)
    text = "".join(generator.choices("abc", k=60))
    words = ["ab", "abc", "ca", "bb", "cab", "bcab", "a"]
    found = [
        (at, len(word), number) for number, word in enumerate(words) for at in range(60) if text.startswith(word, at)
    ]
    cuts = WindowCuts(60, *torch.tensor(found).T)
    windows = [(*sorted(generator.sample(range(61), 2)), generator.randrange(-1, len(words))) for _ in range(200)]
    for (first, stop, left_out), bounds in zip(windows, cuts.bounds(*torch.tensor(windows).T, backward), strict=True):
        kept = {word for number, word in enumerate(words) if number != left_out}
        expected = accumulate(map(len, cut_longest(text[first:stop], kept, 4, backward)), initial=0)
        assert bounds.nonzero()[:, 0].tolist() == list(expected)
