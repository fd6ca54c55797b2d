"""PICAXE programs of a given size, each large in one way."""

HEAD = "#picaxe 28x2\nsymbol lamp = B.1\nsymbol level = b1\nsymbol turns = b2\nsymbol total = w2\n"


def routines(count: int) -> str:
    """Fifteen lines each, of what ordinary programs hold."""
    calls = "".join(f"    gosub step{index}\n" for index in range(count))
    bodies = "".join(
        f"""
step{index}: ; one reading
    readadc 1, level
    if level > {index % 200} then
        high lamp
        total = level * 3 + total
    else
        low lamp
    endif
    for turns = 1 to 3
        pause {10 + index % 90}
    next turns
    sertxd ("total ", #total, cr, lf)
    return
"""
        for index in range(count)
    )
    return f"{HEAD}main:\n{calls}    goto main\n{bodies}"


def labels(count: int) -> str:
    """Each may skip the next, and every tenth may go back."""
    lines = [HEAD]
    for index in range(count):
        target = index - 9 if index % 10 == 9 else min(index + 2, count)
        lines.append(f"place{index}:\nreadadc 1, level\nif level > 99 then place{target}\npause 5\n")
    return "".join(lines) + f"place{count}:\nend\n"


def deep_calls(count: int) -> str:
    chain = "".join(f"level{at}:\ninc total\ngosub level{at + 1}\nreturn\n" for at in range(count))
    return f"{HEAD}gosub level0\nsertxd (#total)\nend\n{chain}level{count}:\nreturn\n"


def long_macros(count: int) -> str:
    body = "high pin\npause gap\nlow pin\ntotal = total + gap\n" * count
    uses = "flash(lamp, 5)\nflash(B.2, 7)\nflash(B.3, 9)\n"
    return f"{HEAD}#macro flash(pin, gap)\n{body}#endmacro\n{uses}sertxd (#total)\n"
