import pytest

from lvproof.language import Heading, InputError, read_text
from lvproof.language.formatting import format_text
from lvproof.language.printer import print_block, print_model, print_term

THEORY = """\
section "The model"
  note "One species."

model growth
  note "Of the model."
  x' = x*(1 - x)

lemma 2-a "Positivity"
  invariant x > 0

section "Limits"
  note "Where solutions go."

figure picture
  show series

lemma below
  invariant x < 1

theorem main
  on x > 0
  by 2-a, below
  by below
  limit x = 1
"""


def test_lemmas_citations_and_sections_are_read():
    source = read_text(THEORY, "a.lv")
    assert [(b.kind, b.rests_on, b.heading) for b in source.blocks] == [
        ("lemma", (), "The model"),
        ("lemma", (), "Limits"),
        ("theorem", ("2-a", "below"), ""),
    ]
    assert source.headings == (
        Heading("The model", 1, ("One species.",)),
        Heading("Limits", 11, ("Where solutions go.",)),
    )
    assert source.sections[0].notes == ("Of the model.",)
    assert "section" not in source.blocks[0].text


def test_format_keeps_them():
    typed = THEORY.replace("\n\n", "\n").replace("  ", "").replace("by 2-a, ", "BY 2-a,\n")
    assert format_text(typed, "a.lv") == THEORY


def test_printed_blocks_read_back():
    [section] = read_text(THEORY, "a.lv").sections
    text = print_model(section.model) + "".join(
        print_block(b.claim, b.id, kind=b.kind, rests_on=b.rests_on, heading=b.heading)
        for b in section.blocks
    )
    for old, new in zip(section.blocks, read_text(text, "a.lv").blocks, strict=True):
        assert (old.kind, old.rests_on, old.heading) == (new.kind, new.rests_on, new.heading)


@pytest.mark.parametrize(
    ("cited", "message"),
    [
        ("frist", "no block `frist`"),
        ("last", "comes later, on line 15"),
        ("own", "cannot rest on itself"),
        ("foreign", "another model, `two`"),
        ("picture", "is a figure"),
        ("first last", "no space"),
    ],
)
def test_only_an_earlier_block_of_the_model_can_be_cited(cited, message):
    text = (
        "model one\nx' = -x\nlemma first\nbounded\nfigure picture\nshow series\n"
        "model two\nx' = x\nlemma foreign\nunbounded\n"
        f"model one\nclaim own\nby first, {cited}\nbounded\nlemma last\nbounded\n"
    )
    with pytest.raises(InputError) as raised:
        read_text(text, "a.lv")
    [found] = raised.value.diagnostics
    assert (found.line, found.column) == (13, 11)
    assert message in found.message


def test_a_section_ends_a_block():
    with pytest.raises(InputError, match="since a `section` ends the block"):
        read_text('x\' = -x\nclaim a\nbounded\nsection "Next"\non x > 0\n', "a.lv")


@pytest.mark.parametrize("word", ["by", "lemma", "theorem", "section"])
def test_the_words_stay_free_as_names(word):
    text = (
        f"parameters a,\n{word}\nx' = a -\n{word} x\n"
        f"claim {word}\non x > 0,\n{word} x > 1\nholds (a +\n{word} a) > 0\n"
    )
    [block] = read_text(text, "a.lv").blocks
    assert print_term(block.claim.model.rates[0]) == f"a - {word}*x"
    assert (len(block.claim.region), block.rests_on) == (2, ())
