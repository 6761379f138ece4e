"""Values as an SVG picture: an arrow from each constant to its value, and a box for each distinct compound value."""

from html import escape

from ._native import Expr
from ._printing import expr_text

_MAX_BOXES, _MAX_LETTERS = 300, 60
_ROW, _LETTER, _PADDING, _GAP = 22, 8, 8, 48

_Box = list[tuple[str, Expr | None]]
"""Each row with the value that an arrow leads to from it."""


def _has_box(value: Expr) -> bool:
    return value.kind == "function" and value.detail.kind == "constructor" and value.arity > 0


def _row(label: str, joint: str, value: Expr) -> tuple[str, Expr | None]:
    text = label if _has_box(value) else label + joint + expr_text(value)
    return text if len(text) <= _MAX_LETTERS else text[: _MAX_LETTERS - 1] + "…", value if _has_box(value) else None


def _box(value: Expr) -> _Box:
    index, _ = value.detail.position
    names = (value.sort.member("selector", index, field).name for field in range(value.arity))
    return [(value.detail.name, None), *(_row(name, ": ", it) for name, it in zip(names, value.arguments, strict=True))]


def _columns(roots: list[Expr]) -> list[list[Expr]]:
    """A value stands to the right of all that hold it. Those beyond the most that fit are left out."""
    depths = {root: 0 for root in roots if _has_box(root)}
    for value in reversed(Expr.parts(roots)):
        for field in filter(_has_box, value.arguments if value in depths else []):
            depths[field] = max(depths.get(field, 0), depths[value] + 1)
    columns: dict[int, list[Expr]] = {}
    for value in sorted(depths, key=depths.__getitem__)[:_MAX_BOXES]:
        columns.setdefault(depths[value], []).append(value)
    return list(columns.values())


def svg(entries: list[tuple[str, Expr]]) -> str:
    index: _Box = [("model", None), *(_row(name, " = ", value) for name, value in entries[:_MAX_BOXES])]
    columns: list[list[tuple[Expr | None, _Box]]] = [[(None, index)]]
    columns += [[(value, _box(value)) for value in column] for column in _columns([it for _, it in index if it])]
    shapes, arrows, corners, left, height = [], [], {}, 1, 0
    for column in columns:
        top, width = 1, max(len(text) for _, box in column for text, _ in box) * _LETTER + 2 * _PADDING
        for value, box in column:
            corners[value] = left, top
            for rows, fill in ((len(box), "#fff"), (1, "#dde8f5")):
                size = f'width="{width}" height="{rows * _ROW}"'
                shapes.append(f'<rect x="{left}" y="{top}" {size} fill="{fill}" stroke="#678"/>')
            for text, target in box:
                shown = escape("".join(letter if letter.isprintable() else " " for letter in text))
                shapes.append(f'<text x="{left + _PADDING}" y="{top + 15}">{shown}</text>')
                arrows += [(left + width, top + _ROW // 2, target)] if target else []
                top += _ROW
            top += _ROW // 2
        left, height = left + width + _GAP, max(height, top)
    paths = []
    for x, y, target in arrows:
        end_x, end_y = corners.get(target, (x + _GAP // 2, y - _ROW // 2))
        end_y, bend = end_y + _ROW // 2, _GAP // 2
        curve = f"M{x} {y}C{x + bend} {y} {end_x - bend} {end_y} {end_x} {end_y}m-7 -4l7 4l-7 4"
        paths.append(f'<path d="{curve}" fill="none" stroke="#678" stroke-width="1.5"/>')
    frame = f'width="{left}" height="{height}" viewBox="0 0 {left} {height}" font-family="monospace" font-size="13"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>{"".join(paths + shapes)}</svg>'
