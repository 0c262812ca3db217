"""What the tests of the span tasks share."""

from hanlex.text.sentences import sentence_of


def cut(model, text, **settings):
    """The texts of the spans that the model finds under these settings, with | between them."""
    model.module.adjust(settings)
    return "|".join(span["text"] for span in model.predict([text])[0]["spans"])


def tagged(text):
    """A sentence from `word/TAG word/TAG`."""
    return sentence_of(*zip(*(token.rsplit("/", 1) for token in text.split()), strict=True))
