using System.Globalization;
using System.Text.RegularExpressions;
using Interlock.Core.Circuits;
using Interlock.Core.Text;

namespace Interlock.Languages.Aiger;

/// <summary>Reads an AIGER file as a witness circuit, with the mappings in its symbols or its comments.</summary>
internal sealed partial class WitnessReader(SourceText source)
{
    private readonly AigerFile _file = new(source);
    private readonly Aig _graph = new();

    /// <summary>The name of its bad state, if it has just one. Our certificates name their property so.</summary>
    public string? PropertyName => _file.Bad.Count == 1 ? _file.Symbols.GetValueOrDefault("b0") : null;

    /// <summary>The index, such as <c>b0</c>, that a <c>WITNESS</c> comment gives for the model's property.</summary>
    public string? PropertyIndex =>
        _file
            .Comments.Select(comment => comment.Text.Split(' ') is ["WITNESS", var index, ..] ? index : null)
            .FirstOrDefault(index => index is not null);

    /// <summary>Why the file can be no witness for any model, if its resets have a cycle.</summary>
    public string? Flaw => Stratification.Of(_file).Cycle?.Message;

    /// <summary>Whether a symbol is a mapping, such as <c>= 4</c> or <c>&lt; 6</c>, and no name.</summary>
    public static bool IsMapping(string symbol) => symbol is ['=' or '<', ..] && MappingInSymbol().IsMatch(symbol);

    public WitnessCircuit Read()
    {
        List<Literal> leaves = [.. Enumerable.Range(0, _file.Inputs.Count + _file.Latches.Count).Select(NewLeaf)];
        AigerGraph literals = new(_file, _graph);
        literals.DefineAll(leaves);
        literals.BuildGates();
        var registers = _file.Latches.ConvertAll(latch => new Register(
            literals.Of(latch.Current),
            literals.Of(latch.Next),
            InitialOf(latch.Initial)
        )
        {
            Reset = Stratification.HasResetFunction(latch) ? literals.Of(latch.Initial) : null,
        });
        var constraint = _graph.And(_file.Constraints.Select(literals.Of));
        var badStates = _file.Bad.Count + _file.Justice.Count > 0 ? _file.Bad : _file.Outputs;
        var bad = _graph.Or(badStates.Select(literals.Of));
        var pairs = Pairs("MAPPING", '=');
        var witness = new WitnessCircuit(new Netlist(_graph, leaves[.._file.Inputs.Count], registers, constraint, bad))
        {
            Mapping = pairs?.ConvertAll(pair => new SharedLiteral(literals.Of(pair.Left), pair.Right.Code)),
        };
        return _file.Justice.Count == 0 ? witness : WithLiveness(witness, leaves, literals);
    }

    private static bool? InitialOf(PlacedLiteral initial) => initial.Code > 1 ? null : initial.Code == 1;

    [GeneratedRegex(@"(?:^|\s)([=<])\s*([0-9]{1,9})(?=\s|$)")]
    private static partial Regex MappingInSymbol();

    private Literal NewLeaf(int position) => _graph.AddInput();

    /// <summary>An intervention cuts the file at a literal, so the signals are built afresh from its gates.</summary>
    private WitnessCircuit WithLiveness(WitnessCircuit witness, List<Literal> leaves, AigerGraph literals)
    {
        var pairs = Pairs("INTERVENTION", '<')
            ?? [.. _file.Latches.Where(latch => latch.Next.Code > 1).Select(latch => (latch.Current, latch.Next))];
        AigerGraph intervened = new(_file, _graph);
        intervened.DefineAll(leaves);
        List<Intervention> interventions = [];
        foreach (var (later, replaced) in pairs)
        {
            var leaf = _graph.AddInput();
            interventions.Add(new Intervention(leaf, literals.Of(later)));
            intervened.Replace(RequireLiteral(replaced), () => leaf);
        }

        return witness with
        {
            Interventions = interventions,
            LivenessSignals = _file.Justice.ConvertAll(property =>
                _file.Fairness.Concat(property.Literals).Select(literal => !intervened.Of(literal)).ToList()
            ),
        };
    }

    /// <summary>The pairs after a comment's keyword, or else those that symbols give with a sign, if any.</summary>
    private List<(PlacedLiteral Left, PlacedLiteral Right)>? Pairs(string keyword, char sign)
    {
        int header = _file.Comments.FindIndex(line => line.Text.StartsWith($"{keyword} ", StringComparison.Ordinal));
        if (header >= 0)
        {
            return PairsInComments(header, keyword);
        }

        List<(PlacedLiteral Left, PlacedLiteral Right)> pairs = [];
        var inputs = _file.Inputs.Select((input, index) => (Index: $"i{index}", Leaf: input));
        var latches = _file.Latches.Select((latch, index) => (Index: $"l{index}", Leaf: latch.Current));
        foreach (var (index, leaf) in inputs.Concat(latches))
        {
            foreach (Match match in MappingInSymbol().Matches(_file.Symbols.GetValueOrDefault(index, "")))
            {
                if (match.Groups[1].Value[0] == sign)
                {
                    pairs.Add(
                        (leaf, new PlacedLiteral(int.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture), 0))
                    );
                }
            }
        }

        return pairs.Count > 0 ? pairs : null;
    }

    private List<(PlacedLiteral Left, PlacedLiteral Right)> PairsInComments(int header, string keyword)
    {
        var (text, start) = _file.Comments[header];
        if (NumbersIn(text[keyword.Length..]) is not [int count, ..] || count >= _file.Comments.Count - header)
        {
            throw Malformed(start, $"{keyword} needs a count, and then that many lines");
        }

        List<(PlacedLiteral Left, PlacedLiteral Right)> pairs = [];
        foreach (var line in _file.Comments.GetRange(header + 1, count))
        {
            if (NumbersIn(line.Text) is not [int left, int right, ..])
            {
                throw Malformed(line.Start, $"a line of {keyword} needs two literals");
            }

            pairs.Add((RequireLiteral(new PlacedLiteral(left, line.Start)), new PlacedLiteral(right, line.Start)));
        }

        return pairs;
    }

    /// <summary>The numbers that a line starts with.</summary>
    private static List<int> NumbersIn(string line)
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

    private PlacedLiteral RequireLiteral(PlacedLiteral mention)
    {
        if (mention.Code >> 1 > _file.Variables)
        {
            throw Malformed(mention.Start, $"the witness has no literal {mention.Code}");
        }

        return mention;
    }

    private InputException Malformed(int start, string message) =>
        new(DiagnosticCode.Syntax, new SourceSpan(source, start, 0), message);
}
