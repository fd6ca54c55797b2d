"""Inputs of a given size that strain one reader or one part of the translator."""


def subroutines(count: int, prefix: str = "r") -> str:
    calls = "".join(f"gosub {prefix}{index}\n" for index in range(count))
    bodies = "".join(f"{prefix}{index}:\ntoggle B.1\nreturn\n" for index in range(count))
    return f"#picaxe 28x2\n{calls}end\n{bodies}"


def long_names(count: int) -> str:
    """They differ only in the part that a target cuts off."""
    return subroutines(count, "the_routine_that_handles_the_step_number_")


def blank_lines(count: int) -> str:
    return "#picaxe 08m2\nhigh C.1" + "\n" * count + "low C.1\n"


def elseif_chain(count: int) -> str:
    branches = "".join(
        f"elseif a == {index} then\nprint {index * 2}\n" for index in range(1, count)
    )
    return f"dim a as short\ninput a\nif a == 0 then\nprint 0\n{branches}endif\n"


def wide_sums(count: int) -> str:
    """Each line of this StickOS program becomes about ten on a 16-bit target."""
    sums = "".join(f"let b = b * a + c\nlet c = c - b / 3 + {index}\n" for index in range(count))
    return f"dim a, b, c\ninput a\n{sums}print b, c\n"


def logo_commands(count: int) -> str:
    return "global [n]\nto main\n" + "setn n + 1\n" * count + "print n\nend\non-startup [main]\n"


def lesson_blocks(count: int) -> str:
    return "# Drill\n\n" + "Some words.\n\n```picaxe\nhigh C.1\n```\n\n" * count


def chained_excerpts(count: int) -> str:
    """Each defines a constant by that of the excerpt before."""
    steps = "".join(
        f"\nNext:\n\n```picaxe\nsymbol s{index + 1} = s{index} + 1\npause s{index + 1}\n```\n"
        for index in range(count)
    )
    return f"# Steps\n\n```picaxe\n#picaxe 20m2\nsymbol s0 = 1\npause s0\n```\n{steps}"
