using System.Collections.Immutable;
using Interlock.Core.Text;
using Interlock.Languages.Promela.Semantics;

namespace Interlock.Languages.Promela.Interpretation;

/// <summary>A failed assertion, or a run-time error.</summary>
/// <param name="Site">Its number among the <see cref="PossibleFaults"/>.</param>
/// <param name="Place">The statement that has it, which may be inside a d_step.</param>
/// <param name="Message">What is wrong.</param>
/// <param name="NamesRead">The variables that the statement has read.</param>
internal sealed record RuntimeFault(int Site, SourceSpan Place, string Message, IEnumerable<string> NamesRead)
{
    /// <summary>The call of an inline that the statement comes from.</summary>
    public InlineCall? Call { get; init; }

    public static RuntimeFault Of(LocationEdge step, string message, IEnumerable<string> namesRead) =>
        new(step.Statement.Number, step.Statement.Place, message, namesRead) { Call = step.Statement.Call };
}

/// <summary>The moves from a state up to a fault, which one execution of the last move has.</summary>
internal sealed record FaultPath(ImmutableList<Move> Moves, Execution Execution, RuntimeFault Fault);
