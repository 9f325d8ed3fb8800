"""Translates the mathematics between two line breaks or gaps."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from lvproof.language.diagnostics import Mistake, abridged, ambiguous
from lvproof.language.latex import commands
from lvproof.language.latex.derivatives import differential, differentiated, operand_of
from lvproof.language.latex.names import Names, label_of, letter_of
from lvproof.language.latex.pieces import Piece, Stream, flat_text, solid
from lvproof.language.latex.symbols import as_word, is_one_symbol, restyled, scripts_in
from lvproof.language.latex.tokens import bracketed, mark, outermost, with_commas
from lvproof.language.mathematics.glued import GREEK
from lvproof.language.mathematics.scope import BUILT_IN, FOREIGN_FUNCTIONS
from lvproof.language.text.lexer import OPENING, Token, tokenize

_WORDS = ("and", "or", "not", "for", "where")
_FUNCTION_AT_END = re.compile(
    r"(?:arc|a)?(?:ln|log|exp|sqrt|abs|erf|sgn|sign|max|min|(?:sin|cos|tan)h?)$"
)


@dataclass
class Context:
    """What the formulas of one text share. `compounds` are state variables such as `[ES]`."""

    text: str
    names: Names
    compounds: set[str] = field(default_factory=set)
    times: list[Token] = field(default_factory=list)


def _is_function(token: Token) -> bool:
    is_foreign = FOREIGN_FUNCTIONS.fullmatch(token.text) and not GREEK.fullmatch(token.text)
    return token.kind == "name" and (token.text in (*BUILT_IN, "√") or bool(is_foreign))


def _awaiting_argument(before: list[Token]) -> Token | None:
    """The function, with or without a power, in which the tokens end."""
    outer = list(outermost(before[-8:]))
    called = [token for token in outer if token.kind not in "^()"][-1:]
    if not any(map(_is_function, called)):
        return None
    is_raised = "^" in [token.kind for token in outer[-3:]]
    return called[0] if _is_function(before[-1]) or is_raised else None


def _starts_a_factor(piece: Piece) -> bool:
    starts = (*commands.LETTERS, *commands.FRACTIONS, *commands.UPRIGHT, r"\sqrt", r"\left", "(")
    return piece.is_letter or piece.is_digit or piece.kind == "group" or piece.text in starts


@dataclass(frozen=True)
class Translator:
    """If `is_wordy`, letters side by side are one word, as they are outside LaTeX."""

    context: Context
    is_wordy: bool = False

    def tokens(self, pieces: Sequence[Piece]) -> list[Token]:
        for index, piece in enumerate(pieces):
            if piece.text == r"\over":
                above = Piece("group", "", pieces[0].start, piece.start, tuple(pieces[:index]))
                below = Piece("group", "", piece.end, pieces[-1].end, tuple(pieces[index + 1 :]))
                return self._fraction(above, above, below, Stream(()))
        stream, found = Stream(restyled(pieces)), list[Token]()
        while stream:
            found += self._next(stream.take(), stream, found)
        return found

    def _next(self, piece: Piece, stream: Stream, before: list[Token]) -> list[Token]:
        text = piece.text
        if piece.is_blank or text in commands.IGNORED:
            return []
        if text in commands.IGNORED_WITH_ARGUMENT or text == r"\hspace":
            stream.accept("*")
            stream.argument(piece)
            return []
        if text in commands.FENCES:
            stream.accept(".")
            return []
        if piece.kind == "group":
            return self._group(piece, stream, before)
        if piece.kind == "environment":
            return self._matrix(piece)
        if text in commands.FRACTIONS:
            above, below = stream.argument(piece), stream.argument(piece)
            fraction = self._fraction(piece, above, below, stream)
            return self._after(before, self._alone_under(before, fraction, stream))
        if text == r"\sqrt":
            return self._after(before, self._root(piece, stream))
        if text == "^":
            return self._exponent(piece, stream)
        if text in commands.PROSE and (words := _words_in(stream)) is not None:
            return words
        if piece.is_digit or (text == "." and stream.next_text.isdigit()):
            return [self._number(piece, stream)]
        if text == "[" and (concentration := self._concentration(piece, stream)):
            return concentration
        if piece.kind == "command" and text in commands.SYMBOLS:
            return [mark(commands.SYMBOLS[text], piece.start, piece.end)]
        if piece.kind == "command" or piece.is_letter:
            return self._symbol(piece, stream)
        return self._signs(piece, stream)

    def _signs(self, piece: Piece, stream: Stream) -> list[Token]:
        text, end = piece.text, piece.end
        following = next(iter(stream), piece)
        if text + following.text in ("<=", ">=", "!=", "->", ":=", "**") and following is not piece:
            text, end = (text + following.text).lstrip(":"), stream.take().end
        return [token._replace(start=piece.start, end=end) for token in tokenize(text)]

    def _number(self, first: Piece, stream: Stream) -> Token:
        text, end = first.text, first.end
        while stream:
            ahead = "".join(piece.text or " " for piece, _ in zip(stream, range(3), strict=False))
            exponent = re.match(r"[eE][-+]?(?=\d)", ahead)
            if exponent and not self.is_wordy:
                message = f"`{text}{exponent[0]}` could start a power of ten, or a product with e"
                advice = r"write `\times 10^{...}`, or `\cdot` before the letter"
                raise Mistake(first.start, message, advice)
            match = re.match(r"[0-9]", ahead) or exponent
            match = match or (re.match(r"\.(?=[0-9])", ahead) if "." not in text else None)
            if match is None:
                break
            for _ in match[0]:
                text, end = text + (piece := stream.take()).text, piece.end
        return Token("number", text, first.start, end)

    def _enclosed(self, argument: Piece) -> list[Token]:
        return bracketed(self.tokens(argument.content), argument.start, argument.end)

    def _alone_under(self, before: list[Token], factor: list[Token], stream: Stream) -> list[Token]:
        """Print shows no brackets around a fraction, so a function before it may take more."""
        called = _awaiting_argument(before)
        following = next(
            (p for p in stream if not (p.is_blank or p.text in commands.IGNORED)), None
        )
        if called and following and _starts_a_factor(following):
            written = abridged(self.context.text[called.start : following.end])
            message = f"`{written}` does not show where the argument of `{called.text}` ends"
            raise Mistake(called.start, message, "put the argument in round brackets")
        return factor

    def _after(self, before: list[Token], factor: list[Token]) -> list[Token]:
        """With `*` in front, where the bracket would pass for the argument of a name."""
        kinds = [token.kind for token in factor if token.kind not in "()"]
        if before[-1:] and before[-1].kind == "number" and kinds == ["number", "/", "number"]:
            written = self.context.text[before[-1].start : factor[-1].end]
            part = "/".join(token.text for token in factor if token.kind == "number")
            whole = before[-1].text
            raise ambiguous(before[-1].start, written, f"{whole} + {part}", f"{whole}*{part}")
        if factor[0].kind != "(" or not before or before[-1].kind not in ("name", "'"):
            return factor
        for token in reversed(before[-20:]):
            if token.kind == "/" or _is_function(token) or token.text in _WORDS:
                return factor
            if token.kind not in ("name", "number", "'"):
                break
        is_keyword = self.is_wordy and type(before[-1].text) is str
        return factor if is_keyword else [mark("*", factor[0].start), *factor]

    def _group(self, group: Piece, stream: Stream, before: list[Token]) -> list[Token]:
        """Braces do not show in print, so they group only where print would agree."""
        if stream.next_text == "_" or (stream.next_text == "^" and len(solid(group.inside)) == 1):
            stream.put_back(restyled(group.inside))
            return []
        tokens = self.tokens(group.inside)
        outer = [token.kind for token in outermost(tokens)]
        if len(outer) < 2 or (len(outer) == 2 and outer[0] in OPENING):
            return tokens
        is_raised = stream.next_text == "^"
        is_argument = _awaiting_argument(before) is not None
        if (is_argument and not is_raised) or (is_raised and outer[1:] == ["^", "(", ")"]):
            return bracketed(tokens, group.start, group.end)
        is_bound = bool(before) and (before[-1].ends_operand or before[-1].kind in "-*/")
        is_followed = not re.fullmatch(r"|[-+=<>,.;)]|\\(?:right|le|ge).*", stream.next_text)
        is_divisor = bool(before) and before[-1].kind == "/"
        if is_raised or is_divisor or ({*outer} & {*"+-/"} and (is_bound or is_followed)):
            written = abridged(self.context.text[group.start : group.end])
            message = f"the braces of `{written}` do not show in print, so it has two readings"
            raise Mistake(group.start, message, "write round brackets, or take the braces out")
        return tokens

    def _root(self, command: Piece, stream: Stream) -> list[Token]:
        degree, argument = stream.option(), stream.argument(command)
        inside, end = self._enclosed(argument), argument.end
        if degree is None:
            return [Token("name", "sqrt", command.start, command.end), *inside]
        share = [mark("1", end), mark("/", end), *bracketed(self.tokens(degree), end, end)]
        return bracketed([*inside, mark("^", end), *bracketed(share, end, end)], command.start, end)

    def _exponent(self, caret: Piece, stream: Stream) -> list[Token]:
        sign = mark("^", caret.start, caret.end)
        first = stream.argument(caret)
        if first.kind == "group":
            return [sign, *self._enclosed(first)]
        if first.text == "+" or (first.text == "-" and not stream.next_text.isdigit()):
            message = f"`^{first.text}` could be a label, or the start of an exponent"
            raise Mistake(caret.start, message, "write a subscript, or the exponent in braces")
        if first.is_digit:
            number = self._number(first, stream)
            return [sign, *bracketed([number], number.start, number.end)]
        if self.is_wordy or not (first.is_letter or first.text in commands.LETTERS):
            stream.put_back([first])
            return [sign]
        if next(iter(stream), caret).is_letter and flat_text([first]) + stream.next_text in (
            word[:2] for word in self.context.names.words if len(word) > 1
        ):
            stream.put_back([first])
            return [sign]
        return [sign, *self._enclosed(first)]

    def _fraction(self, command: Piece, above: Piece, below: Piece, stream: Stream) -> list[Token]:
        top, bottom = differential(above.content), differential(below.content)
        if top and bottom and (found := self._derivative(command, top, bottom, stream)):
            return found
        quotient = [*self._enclosed(above), mark("/", below.start), *self._enclosed(below)]
        return bracketed(quotient, command.start, below.end)

    def _derivative(
        self, command: Piece, top: list[Piece], bottom: list[Piece], stream: Stream
    ) -> list[Token] | None:
        letters = replace(self, is_wordy=False)
        order = 1
        if top[1:3] and top[1].text == "^" and (digit := flat_text(top[2:3]).strip()).isdigit():
            order, top = int(digit[:2]), [top[0], *top[3:]]
        by, *power = letters.tokens(bottom[1:]) or [mark("0", 0)]
        if by.kind != "name" or [t.text for t in power] != ["^", "(", str(order), ")"] * (
            order > 1
        ):
            return None
        operand = as_word(top[1:]) or [operand_of(command, stream)]
        tokens, start, end = letters.tokens(operand), command.start, bottom[-1].end
        is_partial = top[0].text == r"\partial"
        if is_partial and (by.text != "t" or re.search(r"\\Delta|\\nabla", self.context.text)):
            if order > 1 or by.text == "t":
                raise commands.refusal_of(top[0])
            inside = [*tokens, mark(",", end), by]
            return [Token("name", "diff", start, start), *bracketed(inside, start, end)]
        self.context.times.append(by._replace(start=start))
        return differentiated(tokens, order, start, max(end, operand[-1].end))

    def _concentration(self, opening: Piece, stream: Stream) -> list[Token] | None:
        inside: list[Piece] = []
        for piece in stream:
            if piece.text == "]" or len(inside) > 20:
                break
            inside.append(piece)
        if f"[{flat_text(solid(inside))}]" not in self.context.compounds:
            return None
        closing = [stream.take() for _ in range(len(inside) + 1)][-1]
        return [self._named(label_of(inside), "[]", opening.start, closing.end)]

    def _matrix(self, matrix: Piece) -> list[Token]:
        if matrix.text not in commands.MATRICES:
            is_cases = "cases" in matrix.text
            what = "a definition by cases" if is_cases else f"the environment `{matrix.text}`"
            advice = "state each case as a model" if is_cases else "write the formulas out"
            raise Mistake(matrix.start, f"{what} is not read within a formula", advice)
        rows: list[list[list[Piece]]] = [[[]]]
        for piece in matrix.inside:
            if piece.text in commands.ROW_ENDS:
                rows.append([[]])
            elif piece.text == "&":
                rows[-1].append([])
            else:
                rows[-1][-1].append(piece)
        cells = [[self.tokens(cell) for cell in row] for row in rows if solid(row[0])]
        if all(len(row) == 1 for row in cells) or len(cells) == 1:
            return bracketed(
                with_commas([c for row in cells for c in row]), matrix.start, matrix.end
            )
        listed = [bracketed(with_commas(row), matrix.start, matrix.end, "[]") for row in cells]
        return bracketed(with_commas(listed), matrix.start, matrix.end, "[]")

    def _symbol(self, first: Piece, stream: Stream) -> list[Token]:
        """A letter with its accents, subscript and stars; or the name of a function."""
        piece, dots, look, marks = first, 0, "", ""
        while piece.text in (*commands.DOTS, *commands.ACCENTS, *commands.FONTS):
            argument = stream.argument(piece)
            content = as_word(restyled(argument.content))
            if not is_one_symbol(content):
                if piece.text not in commands.DOTS:
                    message = f"`{piece.text}` is read only on a single symbol"
                    raise Mistake(piece.start, message, "give the quantity a name of its own")
                order = commands.DOTS[piece.text]
                return differentiated(self.tokens(content), order, first.start, argument.end)
            dots += commands.DOTS.get(piece.text, 0)
            marks += f"_{commands.ACCENTS[piece.text]}" if piece.text in commands.ACCENTS else ""
            look += piece.text * (piece.text in commands.FONTS)
            stream.put_back([*content[:-1], content[-1]._replace(end=argument.end)])
            piece = stream.argument(piece)
        if piece.text in commands.FUNCTIONS:
            base = label_of([stream.argument(piece)]) if stream.accept("_") else ""
            return [Token("name", piece.text[1:] + base, piece.start, piece.end)]
        if piece.is_letter and piece is first and (word := self._word(piece, stream)):
            return [word]
        base, end = self._base(piece, stream)
        if _is_function(function := Token("name", base, first.start, end)) and base != "dt":
            return [function]
        look += piece.text * piece.text.startswith(r"\var")
        scripts, raised, end = scripts_in(stream, end)
        stream.put_back(raised)
        name = self._named(
            base + scripts + marks, look + "^" * scripts[:1].isdigit(), first.start, end
        )
        return [name, *[mark("'", end)] * dots]

    def _base(self, piece: Piece, stream: Stream) -> tuple[str, int]:
        if piece.is_letter:
            return piece.text, piece.end
        if piece.text in commands.LETTERS:
            return letter_of(piece.text), piece.end
        if piece.text not in commands.UPRIGHT:
            raise commands.refusal_of(piece)
        argument = stream.argument(piece)
        word = flat_text(argument.content).strip()
        is_prose = piece.text in commands.PROSE and (
            " " in word or word in ("if", "when", "otherwise")
        )
        if is_prose or not (label := label_of(argument.content))[:1].isalpha():
            message = f"the words `{abridged(word)}` are not read within a formula"
            raise Mistake(piece.start, message, "take them out, or move them to a comment")
        return label, argument.end

    def _named(self, name: str, look: str, start: int, end: int) -> Token:
        written = abridged(self.context.text[start:end])
        return Token("name", self.context.names.name(name, look, written, start), start, end)

    def _word(self, first: Piece, stream: Stream) -> Token | None:
        """Letters side by side are factors, unless the text has them as a word elsewhere."""
        run = [first]
        for piece in stream:
            if not (piece.is_letter or piece.is_digit or piece.text == "_") or len(run) > 200:
                break
            run.append(piece)
        written = flat_text(run)
        letters = re.match(r"[^\W\d_]*", written)
        stem = letters[0] if letters else ""
        whole = written if not written.endswith("_") else stem
        known = self.context.compounds
        compound = max((name for name in known if stem.startswith(name)), key=len, default="")
        if whole[1:] and (self.is_wordy or whole in self.context.names.words):
            taken = whole
        elif _FUNCTION_AT_END.search(stem) or (stem[2:] and GREEK.fullmatch(stem.lower())):
            taken = stem
        elif numbered := re.match(r"[^\W\d_]\d+", written):
            taken = numbered[0]
        else:
            taken = compound
        if not taken:
            return None
        end = [first, *(stream.take() for _ in taken[1:])][-1].end
        scripts, raised, end = scripts_in(stream, end)
        stream.put_back(raised)
        if taken == compound or scripts:
            return self._named(taken + scripts, "", first.start, end)
        return mark(taken, first.start, end)


def _words_in(stream: Stream) -> list[Token] | None:
    """The `and` of `\\text{ and }`."""
    group = next((piece for piece in stream if not piece.is_blank), None)
    words = flat_text(group.inside).replace(",", " , ").split() if group else ["?"]
    if group is None or group.kind != "group" or not set(words) <= {*_WORDS, "with", ",", "."}:
        return None
    stream.argument()
    return [mark(word.replace("with", "where"), group.start, group.end) for word in words]
