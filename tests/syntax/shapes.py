"""Trees as text with every bracket written out, so that a test can state a grouping."""

import pytest

from qmlrepl import QmlError, loads
from qmlrepl.source import Source, Span
from qmlrepl.syntax import tree
from qmlrepl.syntax.parser import parse_module, parse_subject


def whole(text):
    return Span(Source("test", text), 0, len(text))


def term(text):
    return shape(parse_subject(whole(text)))


def declarations(text):
    return [shape(each) for each in parse_module(Source("test", text)).declarations]


def errors(text):
    with pytest.raises(QmlError) as caught:
        loads(text)
    return caught.value.errors


def shape(node):
    match node:
        case tree.Name(_, word) | tree.Number(_, word) | tree.ValueType(_, word):
            return str(word)
        case tree.Ket(_, symbols):
            return f"|{symbols}>"
        case tree.BaseType(_, qubits):
            return f"Q{qubits + 1}"
        case tree.Tuple(_, items) | tree.TuplePattern(_, items) | tree.TupleType(_, items):
            return f"({joined(items, ', ')})"
        case tree.Instance(_, name, statics) | tree.Head(_, name, statics):
            return name.name + (f"{{{joined(statics, ', ')}}}" if statics else "")
        case tree.Call(_, callee, arguments):
            return f"({joined([callee, *arguments])})"
        case tree.Weakening(_, kept, ()):
            return shape(kept)
        case tree.Weakening(_, kept, None, listed):
            return f"({shape(kept)} {shape(listed)})"
        case tree.Index(_, target, index):
            return f"({shape(target)}!{shape(index)})"
        case tree.List(_, items):
            return f"[{joined(items, ', ')}]"
        case tree.Range(_, first, last):
            return f"[{shape(first)} .. {shape(last)}]"
        case tree.Comprehension(_, element, qualifiers):
            return f"[{shape(element)} | {joined(qualifiers, ', ')}]"
        case tree.Generator(pattern, source):
            return f"{shape(pattern)} <- {shape(source)}"
        case tree.Loop(_, pattern, source, body):
            return f"for {shape(pattern)} in {shape(source)}: {{{joined(body, '; ')}}}"
        case tree.ListType(_, item):
            return f"[{shape(item)}]"
        case tree.Weakening(_, kept, names):
            return f"({shape(kept)} [{joined(names)}])"
        case tree.Negation(_, operand):
            return f"(-{shape(operand)})"
        case tree.Operation(_, sign, left, right) | tree.Comparison(_, sign, left, right):
            return f"({shape(left)} {sign} {shape(right)})"
        case tree.TensorType(_, left, right):
            return f"({shape(left)} * {shape(right)})"
        case tree.PowerType(_, base, size):
            return f"({shape(base)} ^ {shape(size)})"
        case tree.TypedPattern(_, pattern, type):
            return f"({shape(pattern)} : {shape(type)})"
        case tree.Sum(_, signs, (first, *rest)):
            signed = zip(signs[1:], rest, strict=True)
            more = "".join(f" {'+' if sign > 0 else '-'} {shape(each)}" for sign, each in signed)
            return f"({shape(first)}{more})"
        case tree.Binding(pattern, value):
            return f"{shape(pattern)} = {shape(value)}"
        case tree.Let(_, bindings, body):
            return f"(let {joined(bindings, '; ')} in {shape(body)})"
        case tree.Conditional(_, _, quantum, condition, then, otherwise):
            keyword = "ifo" if quantum else "if"
            return f"({keyword} {shape(condition)} then {shape(then)} else {shape(otherwise)})"
        case tree.Lambda(_, parameters, body):
            return f"(\\{joined(parameters)} -> {shape(body)})"
        case tree.Signature(_, heads, parameters, result):
            return f"{joined(heads, ', ')} : {joined([*parameters, result], ' -o ')}"
        case tree.Equation(_, head, parameters, body, result):
            declared = f" : {shape(result)}" if result else ""
            return f"{joined([head, *parameters])} = {shape(body)}{declared}"
        case tree.Unparsed(_, _, error):
            return f"error: {error.message}"


def joined(nodes, separator=" "):
    return separator.join(map(shape, nodes))
