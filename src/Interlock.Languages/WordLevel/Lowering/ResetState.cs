using Interlock.Core.Circuits;
using Interlock.Core.Text;
using Interlock.Languages.WordLevel.Arithmetic;

namespace Interlock.Languages.WordLevel.Lowering;

/// <summary>An input that resets, with the literal that is true while it does.</summary>
internal sealed record ResetInput(string Name, Literal Active);

/// <summary>
/// Finds the values that a reset forces, whatever the state and the other inputs are. It simulates in three values,
/// with all else unknown, so a value that comes out known is the same for every start.
/// </summary>
/// <param name="graph">The circuit's graph.</param>
/// <param name="next">Each latch's next value, by its node.</param>
/// <param name="inputs">The inputs of one bit, by name.</param>
internal sealed class ResetState(Aig graph, Dictionary<int, Literal> next, Dictionary<string, Literal> inputs)
{
    private static readonly string[] UsualNames = ["rst", "reset", "clr", "clear"];

    /// <summary>The number of latches that settle with no reset at all.</summary>
    private int? _settleAnyway;

    /// <summary>The resets that the user means.</summary>
    /// <param name="wanted">
    /// Names between commas, each perhaps with <c>=0</c> or <c>=1</c>; or nothing, to find them.
    /// </param>
    public List<ResetInput> Choose(string wanted)
    {
        var resets = wanted.Length > 0 ? [.. wanted.Split(',').Select(Given)] : Guess();
        if (resets.Count == 0)
        {
            const string Hint = "leave --reset out, or name the input: --reset NAME=1";
            throw new InputException(DiagnosticCode.Reset, null, "no input resets any register", Hint);
        }

        return resets.ConvertAll(candidate => candidate.Reset);
    }

    /// <summary>
    /// The latches that have one value once some literals have been true for long enough, by their nodes.
    /// </summary>
    public Dictionary<int, bool> Forced(IEnumerable<Literal> active)
    {
        bool?[] values = new bool?[graph.Count];
        foreach (var literal in active.Append(Literal.True))
        {
            values[literal.Node] = !literal.IsNegated;
        }

        // Each round is a clock cycle. A latch that is known stays so, since more knowledge never undoes a value.
        Dictionary<int, bool> forced = [];
        int knownBefore;
        do
        {
            knownBefore = forced.Count;
            for (int node = 1; node < values.Length; node++)
            {
                if (graph.IsGate(node))
                {
                    values[node] = ValueOf(graph.Left(node)) & ValueOf(graph.Right(node));
                }
            }

            foreach (var (latch, function) in next)
            {
                if (ValueOf(function) is bool value)
                {
                    values[latch] = value;
                    forced[latch] = value;
                }
            }
        } while (forced.Count > knownBefore);

        return forced;

        bool? ValueOf(Literal literal) => values[literal.Node] ^ literal.IsNegated;
    }

    private static bool HasUsualName(string input) =>
        UsualNames.Any(usual => input.Contains(usual, StringComparison.OrdinalIgnoreCase));

    private Candidate Given(string text)
    {
        string[] parts = text.Split('=');
        string? name = inputs.Keys.FirstOrDefault(input => input.Equals(parts[0], StringComparison.OrdinalIgnoreCase));
        if (name is null || parts is not ([_] or [_, "0" or "1"]))
        {
            string message = $"--reset needs an input of one bit, as NAME, NAME=0 or NAME=1, not '{text}'";
            throw new InputException(DiagnosticCode.Reset, null, message, Spelling.Suggest(parts[0], inputs.Keys));
        }

        return parts is [_, var level] ? AtLevel(name, isHigh: level == "1") : AtBetterLevel(name);
    }

    /// <summary>
    /// All inputs that are named like a reset and act as one; else the one input that forces the most.
    /// </summary>
    private List<Candidate> Guess()
    {
        var named = Effective(inputs.Keys.Where(HasUsualName));
        return named.Count > 0
            ? named
            : [.. Effective(inputs.Keys).OrderByDescending(candidate => candidate.Gain).Take(1)];
    }

    private List<Candidate> Effective(IEnumerable<string> names) =>
        [.. names.Select(AtBetterLevel).Where(candidate => candidate.Gain > 0)];

    private Candidate AtBetterLevel(string name)
    {
        var high = AtLevel(name, isHigh: true);
        var low = AtLevel(name, isHigh: false);
        return low.Gain > high.Gain ? low : high;
    }

    private Candidate AtLevel(string name, bool isHigh)
    {
        _settleAnyway ??= Forced([]).Count;
        var active = inputs[name].NegatedIf(!isHigh);
        return new Candidate(new ResetInput(name, active), Forced([active]).Count - _settleAnyway.Value);
    }

    /// <summary>A possible reset, and the number of latches that it alone forces.</summary>
    private sealed record Candidate(ResetInput Reset, int Gain);
}
