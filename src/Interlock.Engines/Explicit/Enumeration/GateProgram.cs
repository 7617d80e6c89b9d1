using System.Reflection.Emit;
using Interlock.Core.Circuits;

namespace Interlock.Engines.Explicit.Enumeration;

/// <summary>Evaluates some gates for 64 valuations at once, one to a bit. It is compiled to IL once it has run often enough to repay that.</summary>
internal sealed class GateProgram(Aig graph, IEnumerable<int> gates)
{
    private const int RunsBeforeCompiling = 2_000;
    private const int GatesInMethod = 1_000;

    private readonly (int Gate, Literal Left, Literal Right)[] _gates =
    [
        .. gates.Select(gate => (gate, graph.Left(gate), graph.Right(gate))),
    ];
    private Part[]? _compiled;
    private int _runs;

    private delegate void Part(ref ulong values);

    public static ulong ValueOf(Literal literal, ulong[] values) => values[literal.Node] ^ (ulong)-(literal.Code & 1);

    /// <summary>Sets the gates' entries in the values of all nodes.</summary>
    public void Run(ulong[] values)
    {
        if (_compiled is { } parts)
        {
            foreach (var part in parts)
            {
                part(ref values[0]);
            }

            return;
        }

        foreach (var (gate, left, right) in _gates)
        {
            values[gate] = ValueOf(left, values) & ValueOf(right, values);
        }

        if (Interlocked.Increment(ref _runs) == RunsBeforeCompiling)
        {
            _compiled = [.. _gates.Chunk(GatesInMethod).Select(Compile)];
        }
    }

    private Part Compile((int Gate, Literal Left, Literal Right)[] part)
    {
        DynamicMethod method = new("gates", null, [typeof(object), typeof(ulong).MakeByRefType()]);
        var code = method.GetILGenerator();
        void Address(int node)
        {
            code.Emit(OpCodes.Ldarg_1);
            code.Emit(OpCodes.Ldc_I4, node * sizeof(ulong));
            code.Emit(OpCodes.Add);
        }

        foreach (var (gate, left, right) in part)
        {
            Address(gate);
            foreach (var operand in (ReadOnlySpan<Literal>)[left, right])
            {
                Address(operand.Node);
                code.Emit(OpCodes.Ldind_I8);
                code.Emit(operand.IsNegated ? OpCodes.Not : OpCodes.Nop);
            }

            code.Emit(OpCodes.And);
            code.Emit(OpCodes.Stind_I8);
        }

        code.Emit(OpCodes.Ret);
        return method.CreateDelegate<Part>(this);
    }
}
