"""Seeded MATLAB scripts that each leave a matrix in R, and what GNU Octave makes of them.

Run this file to write octave.json again. That needs Octave with its control package.
"""

import json
import random
import subprocess
import tempfile
from pathlib import Path

ANSWERS = Path(__file__).with_name("octave.json")
STORED_SEEDS = range(400)
BINARY = ["+", "-", "*", "/", "\\", ".*", "./", "+", "-", "*"]
FUNCTIONS = """inv(@) diag(diag(@)) kron(@,1) triu(@) tril(@,-1) fliplr(@) flipud(@) transpose(@) abs(@) cos(@)
    reshape(@,[],2) blkdiag(@) circshift(@,1) repmat(sum(@),2,1) eye(2)*trace(@) ones(2)*det(@) expm(@/9) expm(0.1*@)
    diag(sum(@,2)) toeplitz(diag(@)) max(@,0.05) permute(@,[2,1]) sind(30*@) exp(@/50) sqrt(abs(@))""".split()  # noqa: SIM905
SUBSCRIPTS = [":", ":", "1", "2", "end", "end", "1:2", "[2 1]", "[1;2]", "end:-1:1", "3", "end+1", "[true false]", "[]"]


def number(rng):
    return rng.choice(["2", "3", "0.5", ".25", "1.5", "7e-1", "1.", "4", "1.1", "a", "pi"])


def matrix(rng, rows=2, columns=2):
    gap, end = rng.choice([" ", ", ", ","]), rng.choice(["; ", "\n", ";\n", " ; ...\n", " % row\n"])
    return "[" + end.join(gap.join(str(rng.randint(-29, 29) / 10) for _ in range(columns)) for _ in range(rows)) + "]"


def expression(rng, depth, atom):
    if depth == 0:
        return atom()
    left, right = expression(rng, depth - 1, atom), expression(rng, rng.randrange(depth), atom)
    return rng.choice(
        [
            f"{left} {rng.choice(BINARY)} {right}",
            f"{left} {rng.choice(BINARY)} {right}",
            f"{left}{rng.choice(['*', '/', '.*'])}{right}",
            f"({left})",
            f"- {left}",
            f"{left}{rng.choice(['^2', '^-1', '.^2', '^3', '^2^2', '.^-2'])}",
            f"({left})" + rng.choice(["'", ".'"]),
        ]
    )


def precedence(rng):
    return f"a = 1.25;\nR = {expression(rng, 3, lambda: number(rng))};"


def algebra(rng):
    def atom():
        name = rng.choice(["A", "B", "A'", "(A + eye(2))"])
        return rng.choice([name, name, number(rng), rng.choice(FUNCTIONS).replace("@", name)])

    return f"a = 1.25; A = {matrix(rng)};\nB = {matrix(rng)};\nR = {expression(rng, 2, atom)};"


def spacing(rng):
    pieces = ["1", "a", "a'", "v(2)", "(2)", "2.5", "[3 4]", "v", "v'", "a^2", "(a -1)", "v(end)", "~0"]
    joints = [" ", " ", " -", " - ", "-", "- ", " +", " + ", ", ", " , -", " * ", " *", " ...\n ", "  - -"]
    body = rng.choice(pieces) + "".join(rng.choice(joints) + rng.choice(pieces) for _ in range(rng.randint(1, 4)))
    return f"a = 7; v = [5 6];\nR = [{body}];"


def subscripts(rng):
    return ", ".join(rng.choice(SUBSCRIPTS) for _ in range(rng.choice([1, 2, 2, 2, 3])))


def start(rng):
    shapes = [matrix(rng, 3, 3), matrix(rng), matrix(rng, 1, 3), matrix(rng, 3, 1)]
    return rng.choice([*shapes, f"cat(3, {matrix(rng)}, {matrix(rng)})"])


def reading(rng):
    return f"A = {start(rng)};\nR = A({subscripts(rng)});"


def writing(rng):
    value = rng.choice(["9", "9", "[]", "[8 9]", "[8; 9]", matrix(rng), "[7 8 9]"])
    return (
        f"R = {rng.choice([start(rng), start(rng), '[]'])};\ncopy = R;\nR({subscripts(rng)}) = {value};\ncopy(1) = 0;"
    )


def containers(rng):
    steps = [
        "C{2} = M", "C{end+1} = M", "C{1}(2, :) = [5 6]", "D = C; D{1} = M", "C = [C, {M}]", "C(1) = {M}",
        "C = C(end:-1:1)", "s.A = M", "s(2).A = M", "t = s; t(1).A(1) = 9", "C{1} = s(end).A", "s(1).A(:, 1) = 0",
        "[C{1}, Z] = deal(M, 2)", "C = cellfun(@(X) X' * k, C, 'UniformOutput', false)", "k = k + 1",
        "f = @(X) X + k; k = 5; C{1} = f(M)", "C = {s.A, C{:}}", "u.(sprintf('A%d', 2)) = M; C{1} = u.A2",
        "m = containers.Map(); n = m; m('x') = eye(2); n('x') = M; C{1} = m('x')", "C{end} = C{end} - C{1}",
    ]  # fmt: skip
    lines = [f"M = {matrix(rng)}; {rng.choice(steps)};" for _ in range(4)]
    return "\n".join([f"k = 2; C = {{{matrix(rng)}}}; s = struct('A', eye(2));", *lines, "R = [C{:}, s.A];"])


def blocks(rng):
    header = rng.choice(["for k = 1:3", "for k = 3:-1:1", "for k = [2 1 3]", "for (k = 1:2:5)", "for k = 1:0"])
    bodies = [
        "R(k, k) = k / 4;", "R = R * 0.5 + k;", "if k == 2, continue, end", "if k > 1, break; end",
        "if mod(k, 2) R = R'; else R = -R; end", "for j = 1:k, R(1, 2) = R(1, 2) + j; end",
        "switch k, case {1, 3}, R(1) = 7; case 2, R(2) = 8; otherwise, R = 2 * R; end",
        "n = 0; while n < k, n = n + 1; R(end) = R(end) - n; end", "if k < 3 && R(1) > 0.05, R = R + 1; end",
        "hold_on = 'it''s; % not a comment';", "%{\nR = 0;\n%}", "R += 1;", "eye = 3; R = R * eye(1);",
    ]  # fmt: skip
    return "\n".join([f"R = {matrix(rng)};", header, *(rng.choice(bodies) for _ in range(3)), "end"])


def control(rng):
    endings = [
        "R = d.a;", "R = d.a - d.b * K;", "[F, G] = ssdata(d); R = [F, G; -K, 0];", "R = expm((A - B*K) * h);",
        "E = expm([A, B; zeros(1, 3)] * h); R = E(1:2, 1:2);", "R = expm(A * h)' * expm(h * A);",
        "t = c2d(p, h, 'tustin'); R = t.a;", "R = A - B * place(A, B, [-1 -2.5]);", "R = expm(A / 4)^2 * d.tsam;",
    ]  # fmt: skip
    plant = rng.choice([matrix(rng), matrix(rng), "[0 1; 0 0]", "[-1 2; 0 -3]"])
    return (
        f"A = {plant};\nB = [0.3; 1]; K = {matrix(rng, 1)}; h = {rng.choice([0.1, 0.25, 1])};\n"
        f"p = ss(A, B, [1 0], 0); d = c2d(p, h);\n{rng.choice(endings)}"
    )


KINDS = [precedence, algebra, spacing, reading, writing, containers, blocks, control]


def script(seed):
    return KINDS[seed % len(KINDS)](random.Random(seed))


DRIVER = """try, pkg load control; end
warning('off', 'all');
function R = outcome(text__), eval(text__); end
for seed = 1:%d
  try
    R = outcome(fileread(sprintf('s%%d.txt', seed)));
    assert(isreal(R) && all(isfinite(R(:))));
    printf('=%%s|%%s\\n', sprintf('%%d ', size(R)), sprintf('%%.12g ', full(double(R))));
  catch
    printf('=\\n');
  end
end
"""


def ask_octave(scripts):
    """For each script the size of R and its entries column by column, or None if Octave fails or R is not real."""
    with tempfile.TemporaryDirectory() as folder:
        for k, text in enumerate(scripts, 1):
            Path(folder, f"s{k}.txt").write_text(text + "\n")
        Path(folder, "driver.m").write_text(DRIVER % len(scripts))
        command = ["octave", "--no-gui", "--quiet", "--no-init-file", "driver.m"]
        printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    answers = [line[1:].partition("|") for line in printed.splitlines() if line.startswith("=")]
    return [
        [[*map(int, size.split())], [*map(float, entries.split())]] if size else None for size, _, entries in answers
    ]


if __name__ == "__main__":
    scripts = [script(seed) for seed in STORED_SEEDS]
    rows = [json.dumps(pair) for pair in zip(scripts, ask_octave(scripts), strict=True)]
    ANSWERS.write_text("[\n" + ",\n".join(rows) + "\n]\n")
