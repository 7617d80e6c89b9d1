using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Preprocessing;
using Interlock.Languages.Promela.Binding;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Tests.Languages.Promela;

/// <summary>Searches a program with the interpreter alone, one move at a time and with no reduction.</summary>
internal sealed class PlainSearch
{
    private readonly PromelaProgram _program;
    private readonly Interpreter _interpreter;
    private readonly Coverage _coverage;

    public PlainSearch(string text)
    {
        DiagnosticBag diagnostics = new();
        Preprocessor preprocessor = new(CommentStyle.C, new Dictionary<string, string>(), diagnostics, new Budget());
        PromelaParser parser = new(PromelaTokens.Scan(preprocessor.Run(new SourceText("model.pml", text))));
        ProgramBinder binder = new(parser.ReferencedLabels, diagnostics, new Budget());
        binder.Bind(parser.Parse(diagnostics));
        _program = binder.Program;
        _interpreter = new Interpreter(_program, PropertyObserver.None, new Budget());
        _coverage = new Coverage(_program);
    }

    /// <summary>The places that fail.</summary>
    public HashSet<int> FaultSites { get; } = [];

    public List<Diagnostic> Unreached => new UnreachedCode(_program, _coverage, checksAssertions: true).Diagnostics();

    public PlainSearch Run()
    {
        Queue<Move?> pending = new([null]);
        HashSet<string> seen = [];
        while (pending.TryDequeue(out var last))
        {
            foreach (var move in MovesAfter(last))
            {
                Record(move);
                int? holder = move.GoesOn ? move.Deeds[^1].Actor.Pid : null;
                if (move.Kind == MoveKind.Taken && seen.Add($"{holder} {move.After.Key}"))
                {
                    pending.Enqueue(move);
                }
            }
        }

        return this;
    }

    private List<Move> MovesAfter(Move? last)
    {
        var world = last?.After ?? _interpreter.Initial;
        var own = last is { GoesOn: true } ? _interpreter.Moves(world, last.Deeds[^1].Actor.Pid, timeout: false) : [];
        return Interpreter.AnyIsPossible(own) ? own : [.. own, .. _interpreter.Moves(world, out _)];
    }

    private void Record(Move move)
    {
        FaultSites.UnionWith(move.Deeds.SelectMany(deed => deed.Faults).Select(fault => fault.Site));
        if (move.Kind == MoveKind.Impossible)
        {
            return;
        }

        foreach (var step in move.Deeds.SelectMany(deed => deed.Performed.Append(deed.Step)))
        {
            _coverage.Executed[step.Statement.Number] = true;
        }

        foreach (var process in move.After.Processes)
        {
            _coverage.Started[process.Type.Number] = true;
        }
    }
}
