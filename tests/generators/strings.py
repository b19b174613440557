"""Random Python on bytes and text of a wide input, whose values and exceptions are its own."""

import re
import textwrap

import revkit_lite as rk
from revkit_lite.ir.function import words_of
from revkit_lite.ir.word_values import results_on
from tests.generators.numpy_programs import REFUSED
from tests.generators.python_programs import defined

HEADER = """
import binascii, io, struct
PAIR, TABLE = struct.Struct(">Hb"), bytes(range(255, -1, -1))
ERRORS = UnicodeError, OverflowError, IndexError, struct.error, ValueError, TypeError
def folded(value):
    codes = [ord(x) for x in value] if isinstance(value, str) else list(value)
    return len(codes) + sum((k + 2) * code for k, code in enumerate(codes))
def edited(data, item, more):
    data = bytearray(data)
    data.append(item & 255)
    data[0] ^= 5
    data += more
    data.insert(1, data.pop())
    data[1:2] = more[:2]
    data.reverse()
    return data
def viewed(data, item):
    data = bytearray(data + b"..")
    view = memoryview(data)[1:]
    view[0] = item & 255
    return bytes(data) + view[:2].tobytes()
def filed(first, second, place):
    with io.BytesIO(first) as file:
        head = file.read(1)
        file.write(second)
        file.seek(place)
        file.write(head)
        file.seek(-2, 2)
        return file.read() + file.getvalue()
def packed(item):
    data = bytearray(5)
    struct.pack_into("<H", data, 2, item & 65535)
    return bytes(data)
def spelt(number):
    text = ""
    for k in range(3):
        text += "1" if number >> k & 1 else "0"
    return text
"""
FORMS = {
    "I": """I & 255; I >> 3; I - 70; I ^ I
len(S); len(B); folded(B); folded(S); B[0]; B[-1]; ord(S[0])
int.from_bytes(B, 'big'); int.from_bytes(B, 'little', signed=True); int.from_bytes([b, 7], 'big')
int(H, 16); int(H.upper(), 16); int(hex(a), 16); int(f'{a & 255:08b}'[::-1], 2); int(str(b - 9))
struct.unpack('<H', B[:2])[0]; struct.unpack_from('>xb', B, 1)[0]; PAIR.unpack(B[:3])[1]
sum(struct.unpack('2B?', B[:3])); int(S == S); int(B < B); int(B != B); int(S >= S); int(b in B)
int(S[:1] in 'a1b'); int('1' in S); S.count('1'); B.count(7); B.find(b'a'); '0123ab'.index(S[0])
int(S.startswith('0')); int(B.endswith((b'a', b'0'))); int(H.isdigit()); sum(map(int, str(b)))
int(B == bytearray(B)); bin(I).count('1'); hex(a).count('1'); int(S == B); max(B + b'a')""",
    "B": """B + B; B[1:]; B[::-1]; B[:3]; B * 2; bytes([I & 255, 3]); bytes([I]); bytes(reversed(B))
(I & 65535).to_bytes(2, 'little'); (I).to_bytes(3, 'big'); (I).to_bytes(2, 'big', signed=True)
struct.pack('>IH', a, b); struct.pack('<bx2s', I, B); struct.pack('BI', b, a); PAIR.pack(b, I)
b''.join([B, B]); b'-'.join(bytes([x]) for x in B); S.encode(); bytes(H, 'ascii'); packed(I)
bytes.fromhex(H); binascii.hexlify(B); binascii.unhexlify(H); B.translate(TABLE); viewed(B, I)
bytes(x ^ 90 for x in B); bytes(edited(B, I, B)); filed(B, B, 4); B.rjust(5, b'\\0'); B.upper()
B if I & 1 else B; B[:2].lstrip(b'\\0'); b'x' + bytearray(B); B.ljust(4); B[b & 1 :]""",
    "S": """H; S + S; S[1:]; S[::-1]; S[:4]; chr(I & 127); 'abcd'[I & 3]; spelt(I)
B.decode('latin-1'); ''.join(map(chr, B)); ','.join([S, S]); f'{b}'
f'{a & 255:08b}'; f'<{chr(48 + b)}{b:3d}>'; f'{b - 9:#06x}'
bin(b)[2:].zfill(8); bin(b - 9)[2:]; oct(b); str(b - 9).zfill(4); '%02X-%s' % (b, S); '%d%%' % b
'{:0{}b}'.format(b, 7); '{1}{0:o}{k}'.format(b, S, k=3); S.upper(); S.rjust(6, '*'); str(S)
S.replace('1', 'ab'); H.strip('0'); S if I & 1 else S; format(b, '0>7b'); hex(b).replace('0x', '')
bin(b)[2:].rjust(7, '0'); H.encode().decode(); '%c' % (65 + b); str(a > b); S.zfill(5)""",
    "H": "B.hex(); f'{a:06x}'; '%08x' % a; hex(a)[2:].zfill(6); H[:2]; H[::-1]; H + H; f'{b:02X}'",
}
LEAVES = {
    "I": ["a", "b", "b", "97"],
    "B": ["a.to_bytes(3, 'big')", "bytes([b, 48, a & 255])", "b'a0z'"],
    "S": ["f'{a:06x}'", "chr(48 + b)", "'a1'"],
    "H": ["f'{a:06x}'"],
}
_ROWS = 60


def forms_of(letter):
    return [form.strip() for form in re.split("[;\n]", FORMS[letter])]


def filled(rng, form, depth):
    def part(match):
        if depth <= 0 or rng.random() < 0.3:
            return f"({rng.choice(LEAVES[match[0]])})"
        return f"({filled(rng, rng.choice(forms_of(match[0])), depth - 1)})"

    return re.sub(r"""(?<![\w'<>])[IBSH](?![\w'])""", part, form)


def program(expression):
    body = f"try:\n    return 8 + ({expression}) % 4093\n" + "".join(
        f"except ERRORS[{k}]:\n    return {k}\n" for k in range(6)
    )
    return f"{HEADER}def f(a, b):\n{textwrap.indent(body, '    ')}"


def check(text, rng):
    """Raise unless a program's words give what it does, on edge rows and random ones."""
    real = defined(text)["f"]
    traced = rk.BooleanFunction.from_python(real, [24, 6], 13)
    rows = [
        (rng.getrandbits(24) >> rng.choice([0, 0, 8, 20]), rng.getrandbits(6)) for _ in range(_ROWS)
    ]
    assert results_on(words_of(traced), [a | b << 24 for a, b in rows]) == [
        real(*row) for row in rows
    ], text


def strings_case(rng):
    letter = rng.choice("IIBS")
    expression = filled(rng, rng.choice(forms_of(letter)), 2)
    try:
        check(program(expression if letter == "I" else f"folded({expression})"), rng)
    except rk.RevkitError as error:
        assert "its trace gives" not in str(error), f"{expression}\n{error}"
        return REFUSED
    return None
