"""Evaluates the formulas that `simc explain` prints, as a reader would, at one point.

Every derivative is a difference quotient here, so nothing is shared with the compiler's rules.
"""
import re

import numpy as np
from scipy.special import erf

TOKENS = re.compile(r"\d+\.?\d*(?:e-?\d+)?|⁻¹|∇·|∇×|[^\W\d²³⁴ᵀ][^\W²³⁴ᵀ]*(?:₍\w+₎)?|\S")
POWERS = {"²": 2, "³": 3, "⁴": 4}
STEP = 2e-3


def pad(a):
    return np.pad(a, [(0, 3 - size) for size in a.shape])


FUNCTIONS = {
    "tr": np.trace, "det": np.linalg.det, "sym": lambda a: (a + a.T)/2, "pad": pad,
    "skew": lambda a: (a - a.T)/2, "dev": lambda a: a - np.trace(a)/len(a)*np.eye(len(a)),
    "min": min, "max": max, "atan2": np.arctan2, "erf": erf, "mod": np.mod,
    **{name: getattr(np, name) for name in "exp log log10 sin cos tan sinh cosh tanh sign".split()},
    **{"a" + name: getattr(np, "arc" + name) for name in "sin cos tan sinh cosh tanh".split()}}


def slope(function, step=STEP):
    """At 0, to the fourth order."""
    return (8*(function(step) - function(-step)) - function(2*step) + function(-2*step))/(12*step)


def slopes(function, shape):
    """By each entry of a tensor, whose indices come last."""
    units = np.eye(int(np.prod(shape))).reshape(-1, *shape)
    parts = np.stack([slope(lambda s: function(s*unit)) for unit in units], axis=-1)
    return parts.reshape(parts.shape[:-1] + shape)


def times(a, b):
    return a*b if np.ndim(a) == 0 or np.ndim(b) == 0 else np.tensordot(a, b, 1)


def curl(gradient):
    return np.array([gradient[(k + 2) % 3, (k + 1) % 3] - gradient[(k + 1) % 3, (k + 2) % 3]
                     for k in range(3)])


BINARY = [
    {"and": lambda a, b: a and b, "or": lambda a, b: a or b},
    {"<": np.less, "≤": np.less_equal},
    {"+": np.add, "−": np.subtract},
    {"·": lambda a, b: np.tensordot(a, b, 1), ":": lambda a, b: np.tensordot(a, b, np.ndim(b)),
     "⊗": np.multiply.outer, "×": np.cross, "⊙": np.multiply, "/": np.divide}]
SUM = 2


def apply(function, *parts):
    return lambda names: function(*(part(names) for part in parts))


def shifted(part, names, name, change):
    """The formula, where a name has that much more than it has here."""
    before = names[name]
    return part({**names, name: lambda inner: before(inner) + change})


def by_name(part, name):
    return lambda names: slopes(lambda change: shifted(part, names, name, change),
                                np.shape(names[name](names)))


class Parser:
    """A formula becomes a function of the names, each of which is such a function too."""

    def __init__(self, text):
        self.tokens = TOKENS.findall(text) + ["end"]
        self.in_norm = False

    def take(self, *wanted):
        return self.tokens.pop(0) if self.tokens[0] in wanted else None

    def whole(self):
        value = self.binary(0)
        if not self.take("if"):
            return value
        condition = self.binary(0)
        assert self.take(",") and self.take("else")
        otherwise = self.whole()
        return lambda names: (value if condition(names) else otherwise)(names)

    def binary(self, level):
        if level == len(BINARY):
            return self.product()
        negated = level == SUM and self.take("−")
        value = self.binary(level + 1)
        value = apply(np.negative, value) if negated else value
        while sign := self.take(*BINARY[level]):
            value = apply(BINARY[level][sign], value, self.binary(level + 1))
        return value

    def product(self):
        value = self.prefix()
        while (re.match(r"[\w(∇√]", self.tokens[0]) or self.tokens[0] == "|" and not self.in_norm
               ) and self.tokens[0] not in ("end", "if", "and", "or"):
            value = apply(times, value, self.prefix())
        return value

    def prefix(self):
        if self.take("√"):
            return apply(np.sqrt, self.prefix())
        if self.take("∂"):
            self.take(*POWERS)
            value = self.atom()
            assert self.take("/")
            while self.take("∂"):
                name = self.tokens.pop(0)
                for _ in range(POWERS.get(self.take(*POWERS), 1)):
                    value = by_name(value, name)
            return value
        sign = self.take("∇", "∇·", "∇×")
        if not sign:
            return self.postfix()
        finish = {"∇": lambda a: a, "∇·": lambda a: np.trace(a, 0, -2, -1), "∇×": curl}[sign]
        return apply(finish, by_name(self.prefix(), "X"))

    def postfix(self):
        value = self.atom()
        while sign := self.take("ᵀ", "⁻¹", "^", "[", *POWERS):
            if sign == "[":
                value = apply(lambda a, i: a[int(i)], value, self.atom())
                assert self.take("]")
            elif sign == "^":
                value = apply(np.power, value, self.atom())
            else:
                value = apply({"ᵀ": np.transpose, "⁻¹": np.linalg.inv}.get(
                    sign, lambda a, power=POWERS.get(sign): a**power), value)
        return value

    def items(self):
        outer, self.in_norm = self.in_norm, False
        items = [self.whole()]
        while self.take(","):
            items.append(self.whole())
        assert self.take(")"), self.tokens
        self.in_norm = outer
        return items

    def atom(self):
        token = self.tokens.pop(0)
        if token == "(":
            items = self.items()
            return items[0] if len(items) == 1 else apply(
                lambda *values: np.array(np.broadcast_arrays(*values)), *items)
        if token == "|":
            outer, self.in_norm = self.in_norm, True
            value = apply(np.linalg.norm, self.whole())
            self.in_norm = outer
            assert self.take("|")
            return value
        if token in FUNCTIONS and self.take("("):
            return apply(FUNCTIONS[token], *self.items())
        if token[0].isdigit():
            return lambda names: float(token)
        return lambda names: names[token](names)


def formula(text):
    parser = Parser(text)
    value = parser.whole()
    assert parser.tokens == ["end"], text
    return value


def definitions(explanation):
    """Each `name = formula` of the residual and its linearisation; of R, the integrand."""
    text = re.sub(r"\n {12}", " ", explanation.partition("3. Time")[0])
    text = re.sub(r"\n {6}", " ", text)
    text = re.sub(r"∫\[\w+\] | dx| +by the rule .*| +with .* held", "", text)
    return {name: formula(body) for name, body in re.findall(r"^    (\S+) = (.*)", text, re.M)}
