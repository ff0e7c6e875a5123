"""The productions, each with the piece of tree that it builds.

After changing one, run `make tables` and bring grammar/qml.bnf into line; tests hold both to this
file. An action gets the span of its text, brackets included, and then the value of each symbol.
"""

from typing import Any

from qmlrepl.source import Span
from qmlrepl.syntax import forms, tree
from qmlrepl.syntax.productions import Productions, first_item
from qmlrepl.syntax.tree import Expression, Pattern, Type

PRECEDENCE = (
    ("right", "OPEN"),  # What reaches as far right as it can.
    ("left", "OR"),
    ("left", "AND"),
    ("nonassoc", "COMPARISON"),
    ("left", "APPEND"),
    ("left", "+", "-"),
    ("left", "*", "/"),
    ("right", "NEGATION"),
    ("right", "^", "COMPLEX"),
)

PRODUCTIONS = Productions()
rule, produce = PRODUCTIONS.rule, PRODUCTIONS.produce
alias, inner, repeat = PRODUCTIONS.alias, PRODUCTIONS.inner, PRODUCTIONS.repeat

# The parser's driver puts a first token in front, which says what is to be read.
inner(
    "input : PAPER signature",
    "input : PAPER equation",
    "input : CLASSIC classic",
    "input : IMPORT import",
    "input : SUBJECT expression",
)

# Declarations

repeat("heads", "head", "','")
repeat("statics", "static", "','")
repeat("context", "context_entry")
alias("static : NAME", "static : NUMBER")


@rule("import : NAME NAME", "import : NAME STRING")
def _import(span: Span, _: tree.Name, file: tree.Name | str) -> tree.Import:
    return tree.Import(span, file if isinstance(file, str) else f"{file.span.text}.qml")


@rule("signature : heads ':' function_type")
def _signature(span: Span, heads: list[tree.Head], _: str, types: list[Type]) -> tree.Signature:
    result, *parameters = types
    return tree.Signature(span, tuple(heads), tuple(reversed(parameters)), result, "")


@rule("equation : head parameters '=' expression", "equation : head '=' expression")
def _equation(span: Span, head: tree.Head, *rest: Any) -> tree.Equation:
    parameters = _spread(rest[0]) if len(rest) == 3 else ()
    forms.check_patterns(parameters, kets=True)
    return tree.Equation(span, head, parameters, rest[-1], None, False, "")


@rule("equation : head parameters '=' expression ':' type")
@rule("equation : head '=' expression ':' type")
def _typed_equation(span: Span, head: tree.Head, *rest: Any) -> tree.Equation:
    return _equation(span, head, *rest[:-2])._replace(result=rest[-1])


@rule("classic : head context TURNSTILE expression ':' classic_type")
@rule("classic : head TURNSTILE expression ':' classic_type")
def _classic(span: Span, head: tree.Head, *rest: Any) -> tree.Equation:
    *context, _, body, _, result = rest
    return tree.Equation(span, head, tuple(context[0]) if context else (), body, result, True, "")


@rule("context_entry : '(' NAME ',' classic_type ')'")
def _context_entry(span: Span, _: str, name: tree.Name, __: str, type: Type, ___: str) -> Pattern:
    return tree.TypedPattern(span, name, type)


@rule("head : NAME")
def _head(span: Span, name: tree.Name) -> tree.Head:
    return tree.Head(span, name, ())


@rule("head : NAME '{' statics '}'")
def _family(span: Span, name: tree.Name, _: str, statics: list[Any], __: str) -> tree.Head:
    forms.check_statics(statics)
    return tree.Head(span, name, tuple(statics))


@rule("static : '-' NUMBER")
def _negative_static(span: Span, _: str, number: tree.Number) -> tree.Number:
    return tree.Number(span, -number.value)


# Patterns

repeat("parameters", "pattern")
repeat("pattern_items", "pattern_item", "','")
alias("pattern : NAME", "pattern : KET", "pattern_item : pattern")


@rule("pattern : '(' ')'")
def _unit_pattern(span: Span, *_: str) -> Pattern:
    return tree.TuplePattern(span, ())


@rule("pattern : '(' pattern_items ')'")
def _tuple_pattern(span: Span, _: str, items: list[Pattern], __: str) -> Pattern:
    return items[0] if len(items) == 1 else tree.TuplePattern(span, tuple(items))


@rule("pattern_item : pattern ':' type")
def _typed_pattern(span: Span, pattern: Pattern, _: str, type: Type) -> Pattern:
    return tree.TypedPattern(span, pattern, type)


def _spread(patterns: list[Pattern]) -> tuple[Pattern, ...]:
    """Parameters, where a context `(x : Q2, y : Q2)` stands for one parameter an entry."""
    parameters: list[Pattern] = []
    for pattern in patterns:
        items = pattern.items if isinstance(pattern, tree.TuplePattern) else ()
        is_context = items and all(isinstance(item, tree.TypedPattern) for item in items)
        parameters += items if is_context else [pattern]
    return tuple(parameters)


# Types. A function type is the list of its parts, last first.

produce(("function_type : type",), first_item)
alias("type : factor", "factor : type_atom", "type_atom : TYPE", "type_atom : VALUE_TYPE")
repeat("types", "type", "','")
alias("classic_type : classic_factor", "classic_factor : classic_atom", "classic_atom : TYPE")
alias("size : size_atom", "size_atom : NAME", "size_atom : NUMBER")
inner(
    "type_atom : '(' type ')'",
    "classic_atom : '(' classic_type ')'",
    "size_atom : '(' expression ')'",
)


@rule("function_type : type ARROW function_type")
def _function_type(span: Span, parameter: Type, _: str, rest: list[Type]) -> list[Type]:
    rest.append(parameter)
    return rest


@rule("function_type : '(' type ARROW function_type ')'")
def _bracketed_function_type(span: Span, *parts: Any) -> list[Type]:
    return _function_type(span, *parts[1:-1])


@rule("type : factor '*' type", "classic_type : classic_type '*' classic_factor")
def _tensor_type(span: Span, left: Type, _: str, right: Type) -> Type:
    return tree.TensorType(span, left, right)


@rule("type_atom : '[' type ']'")
def _list_type(span: Span, _: str, item: Type, __: str) -> Type:
    return tree.ListType(span, item)


@rule("type_atom : '(' type ',' types ')'")
def _tuple_type(span: Span, _: str, first: Type, __: str, rest: list[Type], ___: str) -> Type:
    return tree.TupleType(span, (first, *rest))


@rule("factor : type_atom '^' size", "classic_factor : classic_atom '^' size")
def _power_type(span: Span, base: Type, _: str, exponent: Expression) -> Type:
    return tree.PowerType(span, base, exponent)


# Terms and values. An open sum is the list of its operands, each after its sign.

repeat("expressions", "expression", "','")
repeat("arguments", "atom")
repeat("bindings", "binding", "';'")


@rule("bindings : bindings ';'")
def _spare_semicolon(span: Span, bindings: list[Any], taken: object) -> list[Any]:
    """One that layout puts in may stand for whole lines: see repeated_lines.py."""
    if isinstance(taken, list):
        bindings += taken
    return bindings


alias("expression : operand %prec OPEN", "operand : atom", "operand : indexed_list")
alias("atom : primary", "primary : NAME", "primary : NUMBER", "primary : KET")


@rule("expression : expression COMPARISON expression")
def _comparison(span: Span, left: Expression, operator: str, right: Expression) -> Expression:
    return tree.Comparison(span, operator, left, right)


@rule("expression : sum %prec OPEN")
def _sum(span: Span, parts: list[Any]) -> Expression:
    signs = [1 if sign == "+" else -1 for sign in parts[::2]]
    return tree.Sum(span, tuple(signs), tuple(parts[1::2]))


@rule("sum : operand '+' operand", "sum : operand '-' operand")
def _open_sum(span: Span, *parts: object) -> list[object]:
    return ["+", *parts]


@rule("sum : sum '+' operand", "sum : sum '-' operand")
def _longer_sum(span: Span, parts: list[object], *more: object) -> list[object]:
    parts += more
    return parts


@rule("operand : operand '*' operand", "operand : operand '/' operand")
@rule("operand : operand '^' operand", "operand : operand COMPLEX operand")
@rule("expression : expression OR expression", "expression : expression AND expression")
@rule("expression : expression APPEND expression", "size : size_atom '^' size")
def _operation(span: Span, left: Expression, operator: str, right: Expression) -> Expression:
    return tree.Operation(span, operator, left, right)


@rule("operand : '-' operand %prec NEGATION", "size : '-' size")
def _negation(span: Span, _: str, operand: Expression) -> Expression:
    return tree.Negation(span, operand)


@rule("operand : LET bindings IN expression %prec OPEN")
def _let(span: Span, _: Span, bindings: list[Any], __: Span, body: Any) -> Expression:
    return tree.Let(span, tuple(bindings), body)


@rule("binding : pattern '=' expression")
def _binding(span: Span, pattern: Pattern, _: str, value: Expression) -> tree.Binding:
    if not isinstance(pattern, tree.Name):
        forms.check_patterns([pattern], kets=True, indexes=True)
    return tree.Binding(pattern, value)


@rule("binding : FOR pattern LOOP_IN expression LOOP_COLON loop_body")
def _loop(span: Span, *parts: Any) -> tree.Loop:
    pattern, source, body = parts[1::2]
    forms.check_patterns([pattern])
    return tree.Loop(span, pattern, source, tuple(body))


produce(("loop_body : binding",), first_item)
inner("loop_body : INDENT bindings DEDENT")


@rule("operand : IF expression THEN expression ELSE expression %prec OPEN")
def _conditional(span: Span, keyword: Span, *rest: Any) -> Expression:
    return tree.Conditional(span, keyword, False, *rest[::2])


@rule("operand : IFO expression THEN expression ELSE expression %prec OPEN")
def _quantum_conditional(span: Span, keyword: Span, *rest: Any) -> Expression:
    return tree.Conditional(span, keyword, True, *rest[::2])


@rule("operand : LAMBDA parameters ARROW expression %prec OPEN")
def _lambda(span: Span, _: str, parameters: list[Pattern], __: str, body: Any) -> Expression:
    forms.check_patterns(parameters)
    return tree.Lambda(span, _spread(parameters), body)


@rule("operand : atom arguments")
def _call(span: Span, callee: Expression, arguments: list[Expression]) -> Expression:
    forms.check_callee(callee, span)
    return tree.Call(span, callee, tuple(arguments))


@rule("primary : '(' ')'")
def _unit(span: Span, *_: str) -> Expression:
    return tree.Tuple(span, ())


@rule("primary : '(' expressions ')'")
def _tuple(span: Span, _: str, items: list[Expression], __: str) -> Expression:
    if len(items) > 1:
        return tree.Tuple(span, tuple(items))
    only = items[0]
    return only._replace(bracketed=True) if isinstance(only, tree.Weakening | tree.Index) else only


@rule("primary : NAME '{' expressions '}'")
def _instance(span: Span, family: tree.Name, _: str, arguments: list[Any], __: str) -> Expression:
    return tree.Instance(span, family, tuple(arguments))


@rule("atom : atom '!' primary", "indexed_list : indexed_list '!' primary")
@rule("pattern : NAME '!' primary")
def _index(span: Span, target: Expression, _: str, index: Expression) -> tree.Index:
    return tree.Index(span, target, index)


@rule("atom : atom list")
def _weakening_or_argument(span: Span, term: Expression, listed: Expression) -> Expression:
    names = forms.weakened(listed.items) if isinstance(listed, tree.List) else None
    return tree.Weakening(span, term, names, listed)


@rule("atom : atom WEAKEN expressions ']'")
def _weakening(span: Span, term: Expression, _: str, items: list[Any], __: str) -> Expression:
    return tree.Weakening(span, term, forms.only_weakened(items), None)


produce(("atom : atom WEAKEN ']'",), lambda span, term, *_: term)

# Lists. One that follows an atom belongs to that atom, so no argument starts with `[`.

repeat("qualifiers", "qualifier", "','")
alias("indexed_list : list", "qualifier : expression")


@rule("list : '[' ']'", "list : '[' expressions ']'")
def _list(span: Span, _: str, *rest: Any) -> Expression:
    return tree.List(span, tuple(rest[0]) if len(rest) == 2 else ())


@rule("list : '[' expression DOTS expression ']'")
def _range(span: Span, *parts: Any) -> Expression:
    return tree.Range(span, *parts[1::2])


@rule("list : '[' expression BAR qualifiers ']'")
def _comprehension(span: Span, *parts: Any) -> Expression:
    element, qualifiers = parts[1::2]
    return tree.Comprehension(span, element, tuple(qualifiers))


@rule("qualifier : expression DRAWN_FROM expression")
def _generator(span: Span, left: Expression, _: str, source: Expression) -> tree.Generator:
    return tree.Generator(forms.as_pattern(left), source)
