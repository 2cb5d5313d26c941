"""MATLAB's grammar, from the loosest operator to the tightest, and the tree that it builds."""

from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedToken, v_args
from lark.lexer import Lexer

from ...errors import InputError, quoted
from ..scripts.limits import MAX_NESTING
from . import syntax
from .lexer import KEYWORDS, KINDS, OPENERS, VALUE_ENDS, Symbol, tokens
from .syntax import Block, Node, Statement

GRAMMAR = """
block: (statement? _BREAK)*
?statement: START expression                                -> evaluation
    | START expression _EQUALS expression                   -> assignment
    | START expression UPDATE expression                    -> update
    | COMMAND                                               -> command
    | JUMP                                                  -> jump
    | IF branch (ELSEIF branch)* [ELSE block] END           -> if_
    | SWITCH expression _BREAK (CASE branch)* [OTHERWISE block] END -> switch
    | FOR NAME _EQUALS expression _BREAK block END          -> for_
    | FOR _OPEN NAME _EQUALS expression _CLOSE _BREAK block END -> for_
    | WHILE branch END                                      -> while_
    | TRY block (CATCH block)? END                          -> guarded
    | DO block UNTIL expression                             -> guarded
    | FUNCTION [expression _EQUALS] expression _BREAK block END -> function
branch: expression _BREAK block

?expression: or_else
    | _AT _OPEN arguments _CLOSE expression                 -> lambda_
    | _AT NAME (_DOT NAME)*                                 -> handle
?or_else: and_also | or_else OR_ELSE and_also               -> binary
?and_also: either | and_also AND_ALSO either                -> binary
?either: both | either OR both                              -> binary
?both: relation | both AND relation                         -> binary
?relation: span | relation RELATION span                    -> binary
?span: sum
    | sum COLON sum                                         -> range
    | sum COLON sum COLON sum                               -> range
?sum: product | sum (SIGN | PLUS_MINUS) product             -> binary
?product: signed | product TIMES signed                     -> binary
?signed: power | (SIGN | NOT) signed                        -> prefix
?power: indexed
    | power POWER exponent                                  -> binary
    | power TRANSPOSE                                       -> transpose
?exponent: indexed | (SIGN | NOT) exponent                  -> prefix
?indexed: atom
    | indexed _OPEN arguments _CLOSE                        -> round_index
    | indexed _OPEN_CURLY arguments _CLOSE_CURLY            -> curly_index
    | indexed _DOT NAME                                     -> field
    | indexed _DOT _OPEN expression _CLOSE                  -> field
?atom: NUMBER                                               -> numeral
    | TABLE                                                 -> table
    | TEXT                                                  -> text
    | NAME                                                  -> name
    | MARK                                                  -> mark
    | _OPEN expression _CLOSE                               -> group
    | _OPEN_SQUARE rows _CLOSE_SQUARE                       -> matrix
    | _OPEN_CURLY rows _CLOSE_CURLY                         -> cell
arguments: (argument (_COMMA argument)*)?
?argument: expression | NAME _EQUALS expression             -> option
rows: row (_ROW row)*
row: (expression (_COMMA expression)* _COMMA?)?
"""
TERMINALS = {*KINDS, *KEYWORDS.values(), *VALUE_ENDS, "DO", "START", "COMMAND", "_BREAK"}


def parse(text: str) -> Block:
    parser = _parser().parse_interactive("")
    blocks: list[Symbol] = []
    for symbol in tokens(text):
        token = Token(symbol.kind, "", line=symbol.line)
        token.value = symbol.value
        try:
            parser.feed_token(token)
        except UnexpectedToken:
            found = "the end of the statement" if symbol.value == "\n" else quoted(symbol.value)
            raise InputError(f"line {symbol.line}: this is not valid MATLAB; {found} was not expected") from None
        if symbol.kind in (*OPENERS.values(), "DO"):
            blocks.append(symbol)
        elif symbol.kind in ("END", "UNTIL"):
            blocks.pop()
        if len(blocks) > MAX_NESTING:
            raise InputError(f"line {symbol.line}: the blocks are nested past the limit of {MAX_NESTING} levels")
    if blocks:
        raise InputError(f"line {blocks[-1].line}: this {blocks[-1].value} has no end")
    block: Block = parser.feed_token(Token("$END", ""))
    return block


class _Fed(Lexer):
    """The tokens are fed to the parser one by one, so it has no lexer of its own."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, *state: Any) -> Any:
        return iter(())


@cache
def _parser() -> Lark:
    grammar = f"{GRAMMAR}%declare {' '.join(sorted(TERMINALS))}\n"
    return Lark(grammar, start="block", parser="lalr", lexer=_Fed, transformer=_Builder())


def _line(token: Token) -> int:
    return token.line or 0


def _listed(node: Node | None) -> tuple[Node, ...]:
    """The outputs in `[a, b] = ...`, or the one output."""
    if isinstance(node, syntax.Brackets) and len(node.rows) == 1 and not node.curly:
        return node.rows[0]
    return () if node is None or (isinstance(node, syntax.Table) and not node.rows) else (node,)


def _names(nodes: tuple[Node, ...]) -> list[str]:
    return [node.name if isinstance(node, syntax.Name) else "~" for node in nodes]


def _branches(parts: tuple[Any, ...]) -> tuple[tuple[Node, Block], ...]:
    return tuple(part for part in parts if not isinstance(part, Token))


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def block(self, *statements: Statement) -> Block:
        return statements

    def evaluation(self, start: Token, value: Node) -> Node:
        return syntax.Evaluation(_line(start), value)

    def assignment(self, start: Token, left: Node, value: Node) -> Node:
        targets = _listed(left)
        if not targets or not all(isinstance(syntax.root_of(x), syntax.Name | syntax.Mark) for x in targets):
            raise InputError(f"line {start.line}: what stands before = cannot be assigned to")
        return syntax.Assignment(_line(start), targets, value)

    def update(self, start: Token, target: Node, operator: Token, value: Node) -> Node:
        return self.assignment(start, target, syntax.Binary(operator.value[0], target, value, _line(start)))

    def command(self, token: Token) -> Node:
        name, words, line = token.value
        return syntax.Command(line, name, words)

    def jump(self, token: Token) -> Node:
        return syntax.Jump(_line(token), token.value)

    def branch(self, condition: Node, body: Block) -> tuple[Node, Block]:
        return condition, body

    def if_(self, keyword: Token, *parts: Any) -> Node:
        return syntax.If(_line(keyword), _branches(parts[:-3]), parts[-2] or ())

    def switch(self, keyword: Token, subject: Node, *parts: Any) -> Node:
        return syntax.Switch(_line(keyword), subject, _branches(parts[:-3]), parts[-2] or ())

    def for_(self, keyword: Token, variable: Token, values: Node, body: Block, end: Token) -> Node:
        return syntax.For(_line(keyword), variable.value, values, body)

    def while_(self, keyword: Token, branch: tuple[Node, Block], end: Token) -> Node:
        return syntax.While(_line(keyword), *branch)

    def guarded(self, keyword: Token, *parts: Any) -> Node:
        blocks = [part if isinstance(part, tuple) else (part,) for part in parts if not isinstance(part, Token)]
        return syntax.Guarded(_line(keyword), keyword.value, tuple(node for block in blocks for node in block))

    def function(self, keyword: Token, outputs: Node | None, header: Node, body: Block, end: Token) -> Node:
        name = syntax.root_of(header)
        if not isinstance(name, syntax.Name):
            raise InputError(f"line {keyword.line}: the function has no name")
        for statement in body:
            if isinstance(statement, syntax.Function):
                statement.nested = True
        parameters = _names(header.arguments) if isinstance(header, syntax.Index) else []
        return syntax.Function(_line(keyword), name.name, parameters, _names(_listed(outputs)), body)

    def lambda_(self, parameters: tuple[Node, ...], body: Node) -> Node:
        return syntax.Lambda(_names(parameters), body)

    def handle(self, *names: Token) -> Node:
        return syntax.Handle(".".join(name.value for name in names))

    def binary(self, left: Node, operator: Token, right: Node) -> Node:
        return syntax.Binary(operator.value, left, right, _line(operator))

    def range(self, start: Node, *parts: Any) -> Node:
        return syntax.Range(start, parts[1] if len(parts) > 2 else None, parts[-1])

    def prefix(self, operator: Token, operand: Node) -> Node:
        return syntax.Unary(operator.value, operand)

    def transpose(self, operand: Node, operator: Token) -> Node:
        return syntax.Unary("'", operand)

    def group(self, inner: Node) -> Node:
        return syntax.Unary("()", inner)

    def round_index(self, base: Node, arguments: tuple[Node, ...]) -> Node:
        return syntax.Index(base, arguments, curly=False)

    def curly_index(self, base: Node, arguments: tuple[Node, ...]) -> Node:
        return syntax.Index(base, arguments, curly=True)

    def field(self, base: Node, name: Token | Node) -> Node:
        return syntax.Field(base, syntax.Text(name.value, False) if isinstance(name, Token) else name)

    def numeral(self, token: Token) -> Node:
        return syntax.Numeral(token.value)

    def table(self, token: Token) -> Node:
        return syntax.Table(token.value)

    def text(self, token: Token) -> Node:
        quote = token.value[0]
        return syntax.Text(token.value[1:-1].replace(2 * quote, quote), quote == '"')

    def name(self, token: Token) -> Node:
        return syntax.Name(token.value)

    def mark(self, token: Token) -> Node:
        return syntax.Mark(token.value)

    def matrix(self, rows: tuple[tuple[Node, ...], ...]) -> Node:
        return syntax.Brackets(rows, curly=False)

    def cell(self, rows: tuple[tuple[Node, ...], ...]) -> Node:
        return syntax.Brackets(rows, curly=True)

    def option(self, name: Token, value: Node) -> Node:
        return syntax.Option(name.value, value)

    def arguments(self, *nodes: Node) -> tuple[Node, ...]:
        return nodes

    def rows(self, *rows: tuple[Node, ...]) -> tuple[tuple[Node, ...], ...]:
        return tuple(row for row in rows if row)

    def row(self, *nodes: Node) -> tuple[Node, ...]:
        return nodes
