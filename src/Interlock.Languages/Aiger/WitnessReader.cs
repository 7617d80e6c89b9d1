using System.Globalization;
using System.Text.RegularExpressions;
using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>
/// Reads an AIGER file as a witness circuit: a certificate that a model's property holds. Beside its gates, a witness
/// may list pairs of literals, either in its comments or as symbols. A <c>MAPPING</c> (symbol <c>= 4</c>) says which
/// literal of the model one of its own equals. An <c>INTERVENTION</c> (symbol <c>&lt; 6</c>) says which literal its
/// liveness signals read in place of another.
/// </summary>
internal sealed partial class WitnessReader(SourceText source)
{
    private readonly AigerFile _file = AigerParser.Parse(source);
    private readonly Aig _graph = new();

    /// <summary>The name of its bad state, if it has just one. Our certificates name their property so.</summary>
    public string? PropertyName => _file.Bad.Count == 1 ? _file.Symbols.GetValueOrDefault("b0") : null;

    /// <summary>The index, such as <c>b0</c>, that a <c>WITNESS</c> comment gives for the model's property.</summary>
    public string? PropertyIndex
    {
        get
        {
            foreach (var comment in _file.Comments)
            {
                if (comment.Text.Split(' ') is ["WITNESS", var index, ..])
                {
                    return index;
                }
            }

            return null;
        }
    }

    /// <summary>Why the file can be no witness for any model, if its resets have a cycle.</summary>
    public string? ResetCycleError => Stratification.Of(_file).Cycle?.Message;

    /// <summary>Whether a symbol is a mapping, such as <c>= 4</c> or <c>&lt; 6</c>, and no name.</summary>
    public static bool IsMapping(string symbol) => symbol is ['=' or '<', ..] && MappingInSymbol().IsMatch(symbol);

    public WitnessCircuit Read()
    {
        var inputs = _file.Inputs.ConvertAll(_ => _graph.AddInput());
        var latches = _file.Latches.ConvertAll(_ => _graph.AddInput());
        List<Literal> leaves = [.. inputs, .. latches];
        AigerGraph literals = new(_file, _graph);
        literals.DefineAll(leaves);
        literals.BuildGates();

        var registers = _file.Latches.ConvertAll(latch => BuildRegister(latch, literals));
        var constraint = _graph.And(_file.Constraints.Select(literals.Translate));
        var bad = _graph.Or(_file.BadStates.Select(literals.Translate));
        var mapping = ReadPairs("MAPPING", '=');
        var witness = new WitnessCircuit(new Netlist(_graph, inputs, registers, constraint, bad))
        {
            Mapping = mapping?.ConvertAll(pair => new SharedLiteral(literals.Translate(pair.Left), pair.Right.Code)),
        };
        return _file.Justice.Count == 0 ? witness : WithLiveness(witness, leaves, literals);
    }

    private static Register BuildRegister(AigerLatch latch, AigerGraph literals)
    {
        bool? initial = latch.Reset.IsConstant ? latch.Reset.Code == 1 : null;
        return new Register(literals.Translate(latch.Current), literals.Translate(latch.Next), initial)
        {
            Reset = latch.HasResetFunction ? literals.Translate(latch.Reset) : null,
        };
    }

    private static List<int> LeadingNumbers(string line)
    {
        List<int> numbers = [];
        foreach (string word in line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
        {
            if (!int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int number))
            {
                break;
            }

            numbers.Add(number);
        }

        return numbers;
    }

    [GeneratedRegex(@"(?:^|\s)(?<sign>[=<])\s*(?<literal>[0-9]{1,9})(?=\s|$)")]
    private static partial Regex MappingInSymbol();

    /// <summary>An intervention cuts the file at a literal, so the signals are built afresh from its gates.</summary>
    private WitnessCircuit WithLiveness(WitnessCircuit witness, List<Literal> leaves, AigerGraph literals)
    {
        var pairs = ReadPairs("INTERVENTION", '<') ?? DefaultInterventions();
        AigerGraph intervened = new(_file, _graph);
        intervened.DefineAll(leaves);
        List<Intervention> interventions = [];
        foreach (var (inSecondState, replaced) in pairs)
        {
            var leaf = _graph.AddInput();
            interventions.Add(new Intervention(leaf, literals.Translate(inSecondState)));
            RequireInRange(replaced);
            intervened.Replace(replaced, () => leaf);
        }

        List<Literal> SignalsOf(AigerJustice property) =>
            [.. _file.Fairness.Concat(property.Literals).Select(literal => !intervened.Translate(literal))];

        return witness with
        {
            Interventions = interventions,
            LivenessSignals = _file.Justice.ConvertAll(SignalsOf),
        };
    }

    /// <summary>Each latch's next-state literal stands for the latch in the second state.</summary>
    private List<LiteralPair> DefaultInterventions() =>
        _file
            .Latches.FindAll(latch => !latch.Next.IsConstant)
            .ConvertAll(latch => new LiteralPair(latch.Current, latch.Next));

    /// <summary>The pairs after a comment's keyword, or else those that symbols give with a sign, if any.</summary>
    private List<LiteralPair>? ReadPairs(string keyword, char sign)
    {
        int header = _file.Comments.FindIndex(line => line.Text.StartsWith($"{keyword} ", StringComparison.Ordinal));
        if (header >= 0)
        {
            return ReadPairsInComments(header, keyword);
        }

        var pairs = ReadPairsInSymbols(sign);
        return pairs.Count > 0 ? pairs : null;
    }

    private List<LiteralPair> ReadPairsInSymbols(char sign)
    {
        List<LiteralPair> pairs = [];
        var inputs = _file.Inputs.Select((input, index) => (Key: $"i{index}", Leaf: input));
        var latches = _file.Latches.Select((latch, index) => (Key: $"l{index}", Leaf: latch.Current));
        foreach (var (key, leaf) in inputs.Concat(latches))
        {
            foreach (Match match in MappingInSymbol().Matches(_file.Symbols.GetValueOrDefault(key, "")))
            {
                if (match.Groups["sign"].Value[0] == sign)
                {
                    int code = int.Parse(match.Groups["literal"].Value, CultureInfo.InvariantCulture);
                    pairs.Add(new LiteralPair(leaf, new PlacedLiteral(code, Start: 0)));
                }
            }
        }

        return pairs;
    }

    /// <summary>The header line has the keyword and a count, and each of that many lines after it has a pair.</summary>
    private List<LiteralPair> ReadPairsInComments(int header, string keyword)
    {
        var (text, start) = _file.Comments[header];
        int linesAfterHeader = _file.Comments.Count - header - 1;
        if (LeadingNumbers(text[keyword.Length..]) is not [int count, ..] || count > linesAfterHeader)
        {
            throw SyntaxError(start, $"{keyword} needs a count, and then that many lines");
        }

        List<LiteralPair> pairs = [];
        foreach (var line in _file.Comments.GetRange(header + 1, count))
        {
            if (LeadingNumbers(line.Text) is not [int left, int right, ..])
            {
                throw SyntaxError(line.Start, $"a line of {keyword} needs two literals");
            }

            LiteralPair pair = new(new PlacedLiteral(left, line.Start), new PlacedLiteral(right, line.Start));
            RequireInRange(pair.Left);
            pairs.Add(pair);
        }

        return pairs;
    }

    private void RequireInRange(PlacedLiteral literal)
    {
        if (literal.Variable > _file.MaxVariable)
        {
            throw SyntaxError(literal.Start, $"the witness has no literal {literal.Code}");
        }
    }

    private InputException SyntaxError(int start, string message) =>
        new(DiagnosticCode.Syntax, new SourceSpan(source, start, 0), message);

    /// <summary>The left literal is the witness's. In a mapping, the right one is the model's.</summary>
    private readonly record struct LiteralPair(PlacedLiteral Left, PlacedLiteral Right);
}
