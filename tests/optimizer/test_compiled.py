"""Compiling where numba has nowhere to keep the code."""

from optimizer.compiled import compiled, on_compiling


def test_a_function_with_no_place_for_its_cache_is_compiled_and_told_of():
    # numba finds no folder for a function without a file, as it finds none that is read-only.
    names, told = {}, []
    exec("def double(x): return 2 * x", names)
    double = compiled(names["double"])
    with on_compiling(lambda: told.append(True)):
        assert (double(2), double(3)) == (4, 6)
    assert told == [True]
