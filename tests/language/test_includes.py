import pytest

from lvproof.language import InputError, read_file, read_text
from tests.language.support import mistakes, only_mistake

BASE = 'model m "Growth"\nparameters a, b\nx\' = ab*x\ndefault a = 1\nlet F = x\nclaim k\nbounded'


def test_an_include_brings_models_and_lets_but_no_blocks():
    text = 'include "base.lv"\nmodel m\nlet G = 2*F\ndefault b = 2\nclaim k\nholds G > 0'
    (section,) = read_text(text, "test.lv", {"base.lv": BASE}).sections
    assert (section.caption, [name for name, _ in section.defaults]) == ("Growth", ["a", "b"])
    assert [definition.name for definition in section.definitions] == ["F", "G"]
    assert [block.text for block in section.blocks] == ["claim k\nholds G > 0"]


def test_a_new_let_does_not_change_the_included_equations():
    source = read_text('include "base.lv"\nlet ab = 0', "test.lv", {"base.lv": BASE})
    assert source.sections[0].model == read_text(BASE, "base.lv").sections[0].model


def test_the_texts_of_a_file_replay_without_the_disk(tmp_path):
    (tmp_path / "my models").mkdir()
    (tmp_path / "papers").mkdir()
    (tmp_path / "my models" / "base.lv").write_text(BASE, encoding="utf-16")
    main = tmp_path / "papers" / "main.lv"
    main.write_text('include "../my models/base.lv"\nclaim k\nholds F = x')
    source = read_file(main, "papers/main.lv")
    assert list(source.texts) == ["papers/main.lv", "my models/base.lv"]
    assert read_text(source.texts[source.name], source.name, source.texts) == source
    with pytest.raises(InputError, match="no file"):
        read_text(main.read_text(), str(main))


def test_two_files_may_extend_one_model():
    texts = {"base.lv": BASE} | {f"{v}.lv": f'include "base.lv"\nlet {v} = x' for v in "GH"}
    source = read_text('include "G.lv"\ninclude "H.lv"', "test.lv", texts)
    assert [definition.name for definition in source.sections[0].definitions] == ["F", "G", "H"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('include "loop.lv"', "test.lv -> loop.lv -> test.lv"),
        ('include "./test.lv"', "circular"),
        ('include "missing.lv"\nmodel m\nclaim k\nbounded', "no file `missing.lv`"),
        ('include "/models/base.lv"', "absolute"),
        ('include "base.lv"\ninclude "copy.lv"', "both base.lv and copy.lv"),
        ('include "one.lv"\ninclude "two.lv"', "two included files define `G`"),
        ('include "base.lv"\nmodel m\nassume a > 0', "cannot be changed"),
        ('include "base.lv"\nmodel m\nlet F = 1', "already declared"),
        ('include "base.lv"\nmodel m\ny\' = y', "already a model `m`"),
        ('include "base.lv"\nmodel n\nclaim k\nbounded', "reopen one of m"),
    ],
)
def test_mistakes(text, expected):
    texts = {"base.lv": BASE, "copy.lv": BASE, "loop.lv": 'include "test.lv"'}
    texts |= {"one.lv": 'include "base.lv"\nlet G = 1', "two.lv": 'include "base.lv"\nlet G = 2'}
    assert expected in only_mistake(text, texts)


def test_a_mistake_is_placed_in_the_file_that_has_it():
    (found,) = mistakes('include "bad.lv"\nclaim k\nbounded', {"bad.lv": "\nx' = w"})
    assert (found.file, found.line, found.column) == ("bad.lv", 2, 6)
