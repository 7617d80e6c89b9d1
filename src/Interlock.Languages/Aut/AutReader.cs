using System.Runtime.CompilerServices;
using Interlock.Core;
using Interlock.Core.Actions;
using Interlock.Core.Logic;
using Interlock.Core.Models;
using Interlock.Core.Text;
using Interlock.Languages.Algebra.Modal;
using Interlock.Languages.Algebra.Syntax;

namespace Interlock.Languages.Aut;

/// <summary>The Aldebaran format: <c>des (initial, transitions, states)</c>, and then a line <c>(from, label, to)</c> for each transition.</summary>
internal sealed class AutReader(ReadRequest request, DiagnosticBag diagnostics, Budget budget)
{
    private readonly SourceText _source = request.Files[0];
    private readonly string _text = request.Files[0].Content;
    private readonly List<string> _labels = [ActionText.Tau];
    private readonly Dictionary<string, int> _numbers = new() { [ActionText.Tau] = Lts.Tau, ["i"] = Lts.Tau };
    private int _at;

    public ActionModel Read()
    {
        request.Refuse("a transition system", top: true, PropertyKind.Ctl, PropertyKind.Ltl, PropertyKind.Invariant);
        if (request.Files.Count > 1)
        {
            throw new InputException(
                DiagnosticCode.BadCall,
                new SourceSpan(request.Files[1], 0, 0),
                "a transition system is one file",
                "to compare two, use 'compare'"
            );
        }

        request
            .Definitions.Keys.ToList()
            .ForEach(name =>
                diagnostics.Warn(
                    DiagnosticCode.UnusedDefinition,
                    null,
                    $"-D {name} has no effect on a transition system"
                )
            );
        var space = Parse();
        return new ActionModel((_, _) => space, request.ActionProperties(diagnostics))
        {
            Formulas = FormulaReader.Read(request, null, Calculus.Mcrl2, diagnostics),
        };
    }

    private InputException Expected(string what, int length = 1) =>
        new(DiagnosticCode.Syntax, new SourceSpan(_source, Math.Min(_at, _text.Length), length), $"expected {what}");

    private LtsSpace Parse()
    {
        Expect('d', "'des (initial, transitions, states)'");
        Array.ForEach(['e', 's', '('], mark => Expect(mark, "'des (initial, transitions, states)'"));
        int header = _at,
            initial = Number(',', int.MaxValue),
            count = Number(',', int.MaxValue),
            states = Number(')', int.MaxValue);

        // The header is not trusted with memory: a state that no line names is never reached.
        var (sources, edges) = (
            new int[Math.Min(count, _text.Length / 6)],
            new Edge[Math.Min(count, _text.Length / 6)]
        );
        int read = ReadTransitions(sources, edges, states);
        return read == count && initial < states
            ? Reachable(sources, edges, initial)
            : throw new InputException(
                DiagnosticCode.Syntax,
                new SourceSpan(_source, header, 1),
                read == count
                    ? "the initial state is not one of the states"
                    : $"the header promises {count} transition(s), but there are {read}"
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadTransitions(int[] sources, Edge[] edges, int states)
    {
        var known = _numbers.GetAlternateLookup<ReadOnlySpan<char>>();
        int read = 0;
        for (; SkipSpace() < _text.Length; read++)
        {
            Expect('(', "'('");
            int source = Number(',', states),
                start = SkipSpace();
            var line = _text.AsSpan(start);
            line = line.IndexOf('\n') is var end and >= 0 ? line[..end] : line;
            int length = line is ['"', ..] ? line[1..].LastIndexOf('"') + 2 : line.LastIndexOf(',');
            var label =
                length < 1 || (line[0] == '"' && length < 2) ? throw Expected("a label, a comma and a state")
                : line[0] == '"' ? line[1..(length - 1)]
                : line[..length].TrimEnd();
            _at += line[0] is '\u201C' or '\u201D' or '\u201E' or '\u00A0' ? throw Expected("a label") : length;
            Expect(',', "','");
            Edge edge = new(
                Number(')', states),
                known.TryGetValue(label, out int number) ? number : Add(label.ToString())
            );
            if (read < edges.Length)
            {
                (sources[read], edges[read]) = (source, edge);
            }
        }

        return read;
    }

    // A visible action named "i" is written "i()".
    private int Add(string label)
    {
        _labels.Add(label == "i()" ? "i" : label);
        return _numbers[label] = _labels.Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipSpace()
    {
        while (_at < _text.Length && _text[_at] is ' ' or '\n' or '\t')
        {
            _at++;
        }

        return _at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Expect(char mark, string what) =>
        _at = SkipSpace() < _text.Length && _text[_at] == mark ? _at + 1 : throw Expected(what);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Number(char end, int bound)
    {
        long value = 0;
        int start = SkipSpace(),
            at = start;
        for (; at < _text.Length && char.IsAsciiDigit(_text[at]) && value < bound; at++)
        {
            value = (value * 10) + _text[at] - '0';
        }

        if (at == start || value >= bound)
        {
            throw at == start ? Expected("a number") : Expected($"a number below {bound}", at - start);
        }

        _at = at;
        return SkipSpace() < _text.Length && _text[_at] == end && ++_at > 0 ? (int)value
            : _at < _text.Length && char.IsAsciiDigit(_text[_at])
                ? throw new InputException(
                    DiagnosticCode.Unsupported,
                    new SourceSpan(_source, _at, 1),
                    "probabilities are not supported"
                )
            : throw Expected($"'{end}'");
    }

    /// <summary>The part that can be reached, numbered breadth first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LtsSpace Reachable(int[] sources, Edge[] edges, int initial)
    {
        int bound = initial + 1;
        for (int i = 0; i < edges.Length; i++)
        {
            bound = Math.Max(bound, Math.Max(sources[i], edges[i].Target) + 1);
        }

        budget.Reserve(3L * sizeof(int) * bound);
        int[] first = new int[bound],
            next = new int[edges.Length],
            numbers = new int[bound],
            order = new int[Math.Min(bound, edges.Length + 1)];
        for (int i = edges.Length - 1; i >= 0; i--)
        {
            (next[i], first[sources[i]]) = (first[sources[i]], i + 1);
        }

        LtsBuilder builder = new(budget, edges.Length);
        (order[0], numbers[initial]) = (initial, 1);
        for (int found = 1; builder.States < found; builder.EndState())
        {
            for (int i = first[order[builder.States]] - 1; i >= 0; i = next[i] - 1)
            {
                if (numbers[edges[i].Target] == 0)
                {
                    (order[found], numbers[edges[i].Target]) = (edges[i].Target, ++found);
                }

                builder.Add(edges[i].Label, numbers[edges[i].Target] - 1);
            }
        }

        return new LtsSpace(builder.Build(_labels), order);
    }
}
