"""The package and the table of operations agree."""

import inspect

import pytest
import ringmat
from ringmat import _commands, _native


@pytest.mark.parametrize(("name", "options"), [(row[0], row[3]) for row in _native.operations()])
def test_each_operation_is_a_function_with_its_options(name, options):
    parameters = inspect.signature(getattr(ringmat, name.replace("-", "_"))).parameters
    assert "given" in parameters or {option.replace("-", "_") for option in options} <= set(parameters)


def test_a_function_from_the_table_does_what_the_typed_one_does():
    kernel = _commands.from_table("kernel")
    assert kernel([[1, 2], [3, 6]], left=True, show="result", mod=7) == ringmat.kernel(
        [[1, 2], [3, 6]], left=True, mod=7
    )
    with pytest.raises(TypeError, match="positional"):
        kernel([[1]], [[1]])
    with pytest.raises(TypeError, match="thin"):
        kernel([[1]], thin=True)


def test_an_unknown_name_is_an_attribute_error():
    assert not hasattr(ringmat, "permanent")
