using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Vhdl.Elaboration;

/// <summary>Finds the values that a reset forces, whatever the state and the other inputs are, by simulation in three values.</summary>
/// <param name="graph">The circuit's graph.</param>
/// <param name="next">Each latch's next value, by its node.</param>
/// <param name="inputs">The inputs of one bit, by name.</param>
internal sealed class ResetState(Aig graph, Dictionary<int, Literal> next, Dictionary<string, Literal> inputs)
{
    private static readonly string[] UsualNames = ["rst", "reset", "clr", "clear"];

    /// <summary>The resets, each with the literal that is true while it is active.</summary>
    /// <param name="wanted">Names between commas, each perhaps with <c>=0</c> or <c>=1</c>; or nothing, to find them.</param>
    public List<(string Name, Literal Active)> Choose(string wanted)
    {
        int unforced = Forced([]).Count;
        (string Name, Literal Active, int Gain) Best(string name, params bool[] levels) =>
            levels
                .Select(level =>
                    (
                        name,
                        inputs[name].NegatedIf(!level),
                        Gain: Forced([inputs[name].NegatedIf(!level)]).Count - unforced
                    )
                )
                .MaxBy(own => own.Gain);
        (string Name, Literal Active, int Gain) Given(string[] parts) =>
            inputs.Keys.FirstOrDefault(name => name.Equals(parts[0], StringComparison.OrdinalIgnoreCase)) is { } name
            && parts is [_] or [_, "0" or "1"]
                ? Best(name, parts is [_, var level] ? [level == "1"] : [true, false])
                : throw new InputException(
                    DiagnosticCode.Reset,
                    null,
                    $"--reset needs an input of one bit, as NAME, NAME=0 or NAME=1, not '{string.Join('=', parts)}'",
                    Spelling.Suggest(parts[0], inputs.Keys)
                );
        List<(string Name, Literal Active, int Gain)> Useful(IEnumerable<string> names) =>
            [.. names.Select(name => Best(name, true, false)).Where(own => own.Gain > 0)];
        var resets =
            wanted.Length > 0 ? [.. wanted.Split(',').Select(part => Given(part.Split('=')))]
            : Useful(
                inputs.Keys.Where(name =>
                    UsualNames.Any(usual => name.Contains(usual, StringComparison.OrdinalIgnoreCase))
                )
            )
                is [_, ..] named
                ? named
            : Useful(inputs.Keys).OrderByDescending(own => own.Gain).Take(1).ToList();
        return resets.Count > 0
            ? resets.ConvertAll(own => (own.Name, own.Active))
            : throw new InputException(
                DiagnosticCode.Reset,
                null,
                "no input resets any register",
                "leave --reset out, or name the input: --reset NAME=1"
            );
    }

    /// <summary>The latches that have one value once some literals have been true for long enough, by their nodes.</summary>
    public Dictionary<int, bool> Forced(IEnumerable<Literal> active)
    {
        bool?[] values = new bool?[graph.Count];
        Dictionary<int, bool> forced = [];
        bool? ValueOf(Literal literal) => values[literal.Node] ^ literal.IsNegated;
        active.Append(Literal.True).ToList().ForEach(literal => values[literal.Node] = !literal.IsNegated);
        for (int known = -1; known < forced.Count; )
        {
            known = forced.Count;
            for (int node = 1; node < values.Length; node++)
            {
                values[node] = graph.IsGate(node)
                    ? ValueOf(graph.Left(node)) & ValueOf(graph.Right(node))
                    : values[node];
            }

            foreach (var (latch, function) in next.Where(pair => ValueOf(pair.Value) is not null))
            {
                values[latch] = forced[latch] = ValueOf(function)!.Value;
            }
        }

        return forced;
    }
}
