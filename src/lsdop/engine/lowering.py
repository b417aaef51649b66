"""Fits numba's pipeline to an engine of many small functions.

numba would optimize and assemble each function anew at every level of the call tree. Here an inner function
stops at LLVM's intermediate form, and only the entry point that Python calls becomes machine code.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

from llvmlite import binding
from numba import _dynfunc, types
from numba.core import compiler, utils
from numba.core.codegen import JITCodeLibrary, JITCPUCodegen
from numba.core.environment import Environment
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

# Without numba's runtime, allocating or counting references in the loop is a compile error.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "nopython": True}
# How compiled code types a call of each inner function.
CALL_TEMPLATES: dict[Callable[..., Any], Any] = {}
_translated_as: dict[Any, Any] = {}


class _Library(JITCodeLibrary):
    def add_ir_module(self, module: Any) -> None:
        # Our loops are short and vectorized already. This keeps LLVM from unrolling them.
        for function in module.functions:
            if not function.is_declaration:
                function.attributes.add("optsize")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        # Each entry point has its own copy of the inner functions, so LLVM may change their signatures.
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        super()._optimize_final_module()


class _Fragment(_Library):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class MachineCode(NamedTuple):
    object_file: bytes
    symbols: tuple[str, str]  # of the function that Python calls, and of the one inside it
    environments: list[str]  # variables through which numba's code reaches Python
    needs: list[str]  # symbols that the process must supply
    is_portable: bool  # it holds no address of this process


class Linked(NamedTuple):
    call: Callable[..., Any]
    address: int  # for other compiled code, in numba's calling convention


def _compile(
    function: Callable[..., Any], kinds: tuple[types.Type, ...], library: Any, **options: Any
) -> Any:
    flags = compiler.Flags()
    cpu_target.options.parse_as_flags(flags, OPTIONS | options)
    flags.no_compile = True
    contexts = cpu_target.typing_context, cpu_target.target_context
    return compiler.compile_extra(*contexts, function, kinds, None, flags, {}, library)


@functools.cache
def _translate(function: Callable[..., Any], kinds: tuple[types.Type, ...], inline: bool) -> Any:
    library = _Fragment(cpu_target.target_context.codegen(), function.__qualname__)
    return _compile(function, kinds, library, no_cpython_wrapper=True, forceinline=inline)


def forget_outdated(descriptions: dict[Any, Any]) -> None:
    """Drop the translated functions if a constant has changed since then, as it may in a notebook."""
    if any(_translated_as.get(part, now) != now for part, now in descriptions.items()):
        _translate.cache_clear()
    _translated_as.update(descriptions)


def assemble(function: Callable[..., Any], kinds: tuple[types.Type, ...]) -> MachineCode:
    library = _Library(cpu_target.target_context.codegen(), "entry")
    library.enable_object_caching()
    names = _compile(function, kinds, library, nogil=True).fndesc
    symbols = names.llvm_cpython_wrapper_name, names.llvm_func_name
    library.get_pointer_to_function(symbols[0])
    module = library._final_module
    environments = [each.name for each in module.global_variables if each.name.startswith("_ZN08NumbaEnv")]
    needs = [each.name for each in module.functions if each.is_declaration and each.name[:5] != "llvm."]
    is_portable = not library.has_dynamic_globals
    return MachineCode(library._get_compiled_object(), symbols, environments, needs, is_portable)


def load(function: Callable[..., Any], code: MachineCode) -> Linked:
    """Link machine code directly. numba's own loader would first import all its typing rules, and SciPy."""
    if not all(map(binding.address_of_symbol, code.needs)):
        cpu_target.target_context.refresh()
    linker, environment = JITCPUCodegen("entry"), Environment(function.__globals__)
    linker._engine._ee.add_object_file(binding.ObjectFileRef.from_data(code.object_file))
    linker._engine.finalize_object()
    for name in code.environments:
        linker.set_env(name, environment)
    wrapper, inner = map(linker._engine.get_function_address, code.symbols)
    call = _dynfunc.make_function(_dynfunc, function.__name__, "", wrapper, environment, (linker,))
    return Linked(call, inner)


def define_inner(function: Callable[..., Any], inline: bool) -> None:
    """Let compiled code call `function`."""

    class Call(AbstractTemplate):
        key, is_inlined = function, inline
        this = None  # numba sets this to the receiver of a method

        def generic(self, arguments: tuple[types.Type, ...], keywords: Any) -> Any:
            receiver = () if self.this is None else (self.this,)
            # Without literals, a constant argument does not compile the function again.
            signature = _translate(function, (*receiver, *map(types.unliteral, arguments)), inline).signature
            signature = signature.replace(pysig=utils.pysignature(function))
            return signature.as_method() if receiver else signature

    @lower_builtin(function, types.VarArg(types.Any))
    def _(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        callee = _translate(function, signature.args, inline)
        context.add_linking_libs([callee.library])
        return context.call_internal(builder, callee.fndesc, signature, values)

    infer_global(function, types.Function(Call))
    CALL_TEMPLATES[function] = Call
