using Interlock.Languages.Smv.Syntax;
using Interlock.Languages.Smv.Values;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.Smv.Elaboration;

// Each part of elaboration uses only parts that are made before it, with three exceptions. SMV lets everything refer
// forwards, so these calls go the other way, on demand. SmvElaborator connects them.

/// <summary>
/// Evaluates the index in <c>a[i]</c>. Resolving that reference needs the value of <c>i</c>, while evaluating an
/// expression needs references resolved.
/// </summary>
internal delegate BoundedInteger IndexEvaluator(Expression index, InstanceScope scope);

/// <summary>
/// Declares the names inside an instance, unless that has begun. Resolving <c>m.size</c> needs the names in <c>m</c>,
/// while declaring them needs references resolved for the bounds of their types.
/// </summary>
internal delegate void InstanceExpander(ModuleInstance instance);

/// <summary>
/// Gives a variable its bits, when it is first read. With <c>x := e</c> these are the value of <c>e</c>, so reading a
/// variable needs its assignments compiled, while compiling them needs variables read.
/// </summary>
internal delegate SmvValue VariableCompiler(SmvVariable variable);
