"""Expressions as nested tuples, with their meaning in Python's integers, as Values and as text."""

import operator
from fractions import Fraction
from functools import partial
from math import gcd

from qmlrepl.core.values import Apply, Conditional, Constant, Lookup, Read

MEANINGS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": Fraction,
    "^": operator.pow,
    "div": operator.floordiv,
    "mod": operator.mod,
    "xor": operator.xor,
    "band": operator.and_,
    "bor": operator.or_,
    "==": operator.eq,
    "/=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "not": operator.not_,
    "negate": operator.neg,
    "abs": abs,
    "min": min,
    "max": max,
    "gcd": gcd,
    "powmod": pow,
    "invmod": lambda number, modulus: pow(number, -1, modulus),
    "popcount": int.bit_count,
}
COMPARISONS = ["==", "/=", "<", "<=", ">", ">="]


def meaning(tree, numbers):
    match tree:
        case int():
            return tree
        case str():
            return numbers[tree]
        case ("if", condition, then, otherwise):
            return meaning(then if meaning(condition, numbers) else otherwise, numbers)
        case ("&&", left, right):
            return meaning(left, numbers) and meaning(right, numbers)
        case ("||", left, right):
            return meaning(left, numbers) or meaning(right, numbers)
        case ("!", items, index):
            return meaning(dict(enumerate(items))[meaning(index, numbers)], numbers)
    result = MEANINGS[tree[0]](*[meaning(part, numbers) for part in tree[1:]])
    return int(result) if result == int(result) else result


def places_of(widths):
    """The places of each variable, where they lie side by side."""
    count = iter(range(sum(widths.values())))
    return {name: tuple(next(count) for _ in range(width)) for name, width in widths.items()}


def value_of(tree, widths):
    places = places_of(widths)

    def build(part):
        match part:
            case int():
                return Constant(part)
            case str():
                return Read(places[part])
            case ("if", *operands):
                return Conditional(*map(build, operands))
            case ("!", items, index):
                return Lookup(dict(enumerate(map(build, items))), build(index))
        return Apply(part[0], tuple(map(build, part[1:])))

    return build(tree)


def text_of(tree):
    match tree:
        case int():
            return str(tree) if tree >= 0 else f"({tree})"
        case str():
            return tree
        case ("if", condition, then, otherwise):
            return f"(if {text_of(condition)} then {text_of(then)} else {text_of(otherwise)})"
        case ("!", items, index):
            return f"([{', '.join(map(text_of, items))}]!{text_of(index)})"
        case ("negate", operand):
            return f"(-{text_of(operand)})"
        case (name, left, right) if not name.isalpha():
            return f"({text_of(left)} {name} {text_of(right)})"
    return f"({' '.join([tree[0], *map(text_of, tree[1:])])})"


def joined(numbers, widths):
    state = 0
    for name, width in widths.items():
        state = state << width | numbers[name] % (1 << width)
    return state


def inputs(widths, random, most=256):
    """Every input, or else the extremes and some at random."""
    total = sum(widths.values())
    if 1 << total <= most:
        shifts = {name: total - 1 - places[-1] for name, places in places_of(widths).items()}
        return [
            {name: state >> shifts[name] & (1 << width) - 1 for name, width in widths.items()}
            for state in range(1 << total)
        ]

    def number(width):
        return random.choice([0, 1, (1 << width) - 1, *[random.getrandbits(width)] * 6])

    return [{name: number(width) for name, width in widths.items()} for _ in range(most)]


def random_number(random, names, depth):
    """An expression that is defined for every input."""

    def part():
        return random_number(random, names, depth - 1)

    if depth <= 0 or random.random() < 0.1:
        return random.choice(names) if names and random.random() < 0.75 else random.randint(-9, 20)
    match random.randrange(15):
        case 0 | 1 | 2 | 3:
            return random.choice("+-*"), part(), part()
        case 4 | 5:
            return random.choice(["xor", "band", "bor", "min", "max"]), part(), part()
        case 6:
            return random.choice(["negate", "abs", "popcount"]), part()
        case 7 | 8:
            return random.choice(["div", "mod"]), part(), random.choice([-4, -3, *range(1, 14)])
        case 9:
            divisor = part()
            return "if", ("==", divisor, 0), 1, (random.choice(["div", "mod"]), part(), divisor)
        case 10:
            return "if", random_truth(random, names, depth - 1), part(), random.choice([0, part()])
        case 11:
            items = [random_number(random, names, 0) for _ in range(random.randint(1, 6))]
            return "!", items, ("mod", part(), len(items))
        case 12:
            small = "mod", part(), random.randint(2, 5)
            return "^", *random.choice(
                [(part(), random.randrange(4)), (random.randint(-3, 3), small)]
            )
        case 13:
            base, modulus = random.randint(-3, 12), random.randint(1, 24)
            if random.random() < 0.3:
                return "powmod", part(), random.randrange(1, 6), modulus
            return "powmod", base, part() if gcd(base, modulus) == 1 else ("abs", part()), modulus
    return random_truth(random, names, depth)


def random_truth(random, names, depth):
    match random.randrange(5) if depth > 1 else 4:
        case 0 | 1:
            parts = [random_truth(random, names, depth - 1) for _ in range(2)]
            return random.choice(["&&", "||"]), *parts
        case 2:
            return "not", random_truth(random, names, depth - 1)
    return random.choice(COMPARISONS), *[random_number(random, names, depth - 1) for _ in range(2)]


def _either_way(random, name, left, right):
    return (name, left, right) if random.random() < 0.5 else (name, right, left)


def random_bijection(random, inner, width, kept, depth):
    """An expression whose last `width` bits are one to one in `inner`, which fits in as many."""
    if depth == 0:
        return inner

    either_way = partial(_either_way, random)
    amount = random_number(random, kept, random.randrange(3))
    before = random_bijection(random, inner, width, kept, depth - 1)
    match random.randrange(6):
        case 0:
            return either_way(random.choice("+-"), before, amount)
        case 1:
            return either_way("+", either_way("*", random.randrange(-21, 22, 2), before), amount)
        case 2:
            return either_way("xor", before, amount)
        case 3:
            other = random_bijection(random, inner, width, kept, depth - 1)
            return "if", random_truth(random, kept, 2), before, other
    x = before if before is inner else ("mod", before, 1 << width)
    modulus = random.randint(2, 1 << width)
    factor = random.choice([k for k in range(1, min(modulus, 200)) if gcd(k, modulus) == 1])
    if random.random() < 0.2:
        factor = "powmod", factor, random_number(random, kept, 1), modulus
    guard = random.choice([("<", x, modulus), (">=", modulus - 1, x), ("not", (">=", x, modulus))])
    if random.random() < 0.5:
        guard = either_way("&&", guard, random_truth(random, kept, 1))
    changed = "mod", ("+", either_way("*", factor, x), random.choice([0, amount])), modulus
    return (
        ("if", guard, changed, x) if random.random() < 0.7 else ("if", ("not", guard), x, changed)
    )


def random_form(random, width, choices=1):
    """One of the forms from which `x` must be erased at any width, with edge cases in plenty."""

    either_way = partial(_either_way, random)
    size = 1 << width
    amount = random.choice([0, random.randint(-5, size + 5), random_number(random, "ab", 2)])
    factor = random.choice([1, -1, 3, size + 1, size - 1, random.randrange(-size, size) | 1])
    match random.randrange(5 + bool(choices)):
        case 0:
            return either_way(random.choice("+-"), either_way("*", factor, "x"), amount)
        case 1:
            return either_way("xor", "x", amount)
        case 2 if width == 1:
            bit = random.choice([0, 1, ("band", "a", 1), random_truth(random, "ab", 2)])
            return random.choice([("not", "x"), either_way("/=", "x", bit)])
        case 5:
            then, otherwise = [random_form(random, width, choices - 1) for _ in range(2)]
            return "if", random_truth(random, "ab", 2), then, random.choice(["x", otherwise])
    modulus = random.choice([1, 2, size, size - 1, size // 2, random.randint(1, size)])
    while gcd(factor, modulus) != 1:
        factor += 1
    factor = random.choice([factor, factor, 1, modulus + 1])
    guard = "<", "x", modulus
    if random.random() < 0.6:
        guard = either_way("&&", random_truth(random, "ab", 2), guard)
    inner = either_way(random.choice("+-"), either_way("*", factor, "x"), amount)
    return "if", guard, ("mod", inner, modulus), "x"


def mutated(random, tree, names):
    """The tree with one small change, which mostly spoils a bijection or a guard."""
    if isinstance(tree, int):
        return tree + random.choice([-1, 1, 2])
    if isinstance(tree, str):
        return random.choice([*names, ("*", 2, tree), ("div", tree, 2), ("mod", tree, 4)])
    for family in (COMPARISONS, ["+", "-", "*", "xor", "bor"], ["&&", "||"]):
        if tree[0] in family and random.random() < 0.25:
            return random.choice(family), *tree[1:]
    if tree[0] in ("^", "powmod") or tree == ("not", "x"):
        return tree
    at = 2 if tree[0] == "!" else random.randrange(1, len(tree))
    return *tree[:at], mutated(random, tree[at], names), *tree[at + 1 :]
