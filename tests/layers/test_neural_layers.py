import itertools

import pytest
import torch
from torch import nn

from hanlex.models.layers.encoder import Encoder
from hanlex.models.layers.label_decoder import LabelDecoder


def test_the_encoder_equals_torchs_packed_bidirectional_lstm():
    torch.manual_seed(0)
    encoder, packed = Encoder(4, 3, layers=1, dropout=0.5).eval(), nn.LSTM(4, 3, bidirectional=True, batch_first=True)
    backwards = {f"{name}_reverse": value for name, value in encoder.leftward[0].state_dict().items()}
    packed.load_state_dict(encoder.rightward[0].state_dict() | backwards)
    inputs, lengths = torch.randn(3, 5, 4), torch.tensor([5, 3, 1])
    outputs, _ = packed(nn.utils.rnn.pack_padded_sequence(inputs, lengths, batch_first=True))
    for row, expected in enumerate(nn.utils.rnn.unpack_sequence(outputs)):
        torch.testing.assert_close(encoder(inputs, lengths)[row, : lengths[row]], expected)


def test_reading_leftward_is_reading_the_mirror_image():
    decoder = LabelDecoder(labels=3, size=4, dropout=0.0)
    inputs = torch.randn(1, 5, 4), torch.randn(1, 5, 3), torch.tensor([[2, 0, 1, 1, 0]])
    mirrored = decoder(*(part[:, :3].flip(1) for part in inputs)).flip(1)
    torch.testing.assert_close(decoder(*inputs, leftward_from=torch.tensor([3]))[:, :3], mirrored)


def test_a_wide_beam_scores_every_labelling_as_training_does():
    torch.manual_seed(0)
    decoder = LabelDecoder(labels=3, size=4, dropout=0.5).eval()
    context, direct, lengths = torch.randn(2, 3, 4), torch.randn(2, 3, 3), torch.tensor([3, 1])
    paths = decoder.search(context, direct, lengths, beam=27)
    for row, length in enumerate(lengths.tolist()):
        expected = {}
        for labels in itertools.product(range(3), repeat=length):
            logits = decoder(context[None, row, :length], direct[None, row, :length], torch.tensor([labels]))
            expected[labels] = logits[0].log_softmax(1)[range(length), labels].sum().item()
        live = paths.scores[row].isfinite()
        labellings = map(tuple, paths.labels[row, live, :length].tolist())
        assert dict(zip(labellings, paths.scores[row, live].tolist(), strict=True)) == pytest.approx(expected, abs=1e-5)


def test_paths_that_share_their_steps_score_as_each_does_alone():
    torch.manual_seed(0)
    decoder = LabelDecoder(labels=3, size=4, dropout=0.5).eval()
    context, direct, lengths = torch.randn(3, 4, 4), torch.randn(3, 4, 3), torch.tensor([4, 1, 2])
    rows, labels = torch.tensor([0, 2]).repeat_interleave(20), torch.randint(3, (40, 4))
    alone = decoder(context[rows], direct[rows], labels).log_softmax(2).gather(2, labels[..., None])[..., 0]
    expected = torch.stack([own[:length].sum() for own, length in zip(alone, lengths[rows], strict=True)])
    with torch.no_grad():
        torch.testing.assert_close(decoder.path_scores(context, direct, lengths, rows, labels), expected)
