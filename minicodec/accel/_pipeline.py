"""numba's compiler, trimmed for the codec's own code: quicker to run, and making quicker code."""

from typing import Any

from numba.core import compiler, typed_passes, types, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import FunctionPass, register_pass

_UNUSED_PASSES = (  # for closures, array expressions and the like
    untyped_passes.InlineClosureLikes,
    untyped_passes.DeadBranchPrune,
    untyped_passes.InlineInlinables,
    typed_passes.InlineOverloads,
    typed_passes.NopythonRewrites,
    typed_passes.NopythonTypeInference,  # replaced below
)


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(FunctionPass):
    """The codec never indexes an array from its end, so spare every access the test for that."""

    _name = "minicodec_unsigned_indices"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        for node, signature in list(state.calltypes.items()):
            kind = getattr(node, "op", type(node).__name__).lower()
            if kind in ("getitem", "setitem") and isinstance(signature.args[0], types.Array):
                array, index, *value = signature.args
                del state.calltypes[node]
                state.calltypes[node] = signature.replace(args=(array, _unsigned(index), *value))
        return True


def _unsigned(index: Any) -> Any:
    if isinstance(index, types.BaseTuple):
        return types.Tuple([_unsigned(part) for part in index])
    return types.uintp if isinstance(index, types.Integer) else index


@register_pass(mutates_CFG=True, analysis_only=False)
class _InferenceWithViews(typed_passes.NopythonTypeInference):
    """Let a function return a view without reference counting: Python owns all the memory."""

    _name = "minicodec_inference_with_views"

    def run_pass(self, state: Any) -> bool:
        context, state.targetctx = state.targetctx, state.targetctx.subtarget(enable_nrt=True)
        super().run_pass(state)
        state.targetctx = context
        return True


class TrimmedCompiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(_InferenceWithViews, typed_passes.NopythonTypeInference)
        pipeline.passes[:] = [each for each in pipeline.passes if each[0] not in _UNUSED_PASSES]
        pipeline.add_pass_after(_UnsignedIndices, typed_passes.PreLowerStripPhis)
        pipeline.finalize()
        return [pipeline]


class LinkOnlyLibrary(JITCodeLibrary):
    """LLVM code that only ever runs as part of a stage.

    numba would optimise it and generate machine code at every level of the call tree. We leave
    both to the stage at the top.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
