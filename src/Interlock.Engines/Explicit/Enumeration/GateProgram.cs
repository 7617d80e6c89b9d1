using System.Reflection.Emit;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>
/// Evaluates some gates, given in topological order, for 64 valuations at once: one to a bit. It starts as an
/// interpreter, and compiles itself to IL once it has run often enough to repay that. Threads may share it.
/// </summary>
internal sealed class GateProgram(Aig graph, IEnumerable<int> gates)
{
    /// <summary>Fewer speed a long search up sooner, and make more short ones pay for the compiler.</summary>
    private const int RunsBeforeCompiling = 2_000;

    /// <summary>Larger methods take fewer calls, but the JIT compiler does badly on very long ones.</summary>
    private const int GatesPerMethod = 1_000;

    private readonly Gate[] _gates = [.. gates.Select(node => new Gate(node, graph.Left(node), graph.Right(node)))];
    private CompiledGates[]? _compiled;
    private int _interpretedRuns;

    private delegate void CompiledGates(ref ulong firstValue);

    /// <summary>The value of a literal in all 64 valuations. Negation is an exclusive or with all ones.</summary>
    public static ulong ValueOf(Literal literal, ulong[] values) => values[literal.Node] ^ (ulong)-(literal.Code & 1);

    /// <summary>Sets the gates' entries in the values of all nodes. Compiled code checks no bounds.</summary>
    public void Run(ulong[] values)
    {
        if (_compiled is { } methods)
        {
            foreach (var method in methods)
            {
                method(ref values[0]);
            }

            return;
        }

        foreach (var (node, left, right) in _gates)
        {
            values[node] = ValueOf(left, values) & ValueOf(right, values);
        }

        // Exactly one thread sees this count. The others go on interpreting until it is done.
        if (Interlocked.Increment(ref _interpretedRuns) == RunsBeforeCompiling)
        {
            _compiled = [.. _gates.Chunk(GatesPerMethod).Select(Compile)];
        }
    }

    private static void EmitAddress(ILGenerator code, int node)
    {
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Ldc_I4, node * sizeof(ulong));
        code.Emit(OpCodes.Add);
    }

    private static void EmitValue(ILGenerator code, Literal literal)
    {
        EmitAddress(code, literal.Node);
        code.Emit(OpCodes.Ldind_I8);
        code.Emit(literal.IsNegated ? OpCodes.Not : OpCodes.Nop);
    }

    private CompiledGates Compile(Gate[] chunk)
    {
        // The first parameter is not read: a delegate that is bound to a target is quicker to call than a static one.
        DynamicMethod method = new("gates", returnType: null, [typeof(object), typeof(ulong).MakeByRefType()]);
        var code = method.GetILGenerator();
        foreach (var (node, left, right) in chunk)
        {
            EmitAddress(code, node);
            EmitValue(code, left);
            EmitValue(code, right);
            code.Emit(OpCodes.And);
            code.Emit(OpCodes.Stind_I8);
        }

        code.Emit(OpCodes.Ret);
        return method.CreateDelegate<CompiledGates>(this);
    }

    private readonly record struct Gate(int Node, Literal Left, Literal Right);
}
