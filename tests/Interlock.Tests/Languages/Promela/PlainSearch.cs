using Interlock.Core;
using Interlock.Core.Text;
using Interlock.Languages.Preprocessing;
using Interlock.Languages.Promela.Binding;
using Interlock.Languages.Promela.Interpretation;
using Interlock.Languages.Promela.Semantics;
using Interlock.Languages.Promela.Syntax;

namespace Interlock.Tests.Languages.Promela;

/// <summary>
/// A reference for the real search. It explores a program breadth first with the interpreter alone, one move at a time
/// and with no reduction.
/// </summary>
internal sealed class PlainSearch
{
    private readonly PromelaProgram _program;
    private readonly Interpreter _interpreter;
    private readonly Coverage _coverage;

    private PlainSearch(PromelaProgram program)
    {
        _program = program;
        _interpreter = new Interpreter(program, PropertyObserver.None, new Budget());
        _coverage = new Coverage(program);
    }

    /// <summary>The places that fail.</summary>
    public HashSet<int> FaultSites { get; } = [];

    public List<Diagnostic> Unreached => new UnreachedCode(_program, _coverage, checksAssertions: true).Diagnostics();

    public static PlainSearch Run(string text)
    {
        PlainSearch search = new(Bind(text));
        search.Explore();
        return search;
    }

    private static PromelaProgram Bind(string text)
    {
        DiagnosticBag diagnostics = new();
        Preprocessor preprocessor = new(CommentStyle.C, new Dictionary<string, string>(), diagnostics, new Budget());
        PromelaParser parser = new(PromelaTokens.Scan(preprocessor.Run(new SourceText("model.pml", text))));
        ProgramBinder binder = new(parser.ReferencedLabels, diagnostics, new Budget());
        binder.Bind(parser.Parse(diagnostics));
        return binder.Program;
    }

    private void Explore()
    {
        Queue<(GlobalState State, int? AtomicPid)> pending = new([(_interpreter.Initial, null)]);
        HashSet<string> seen = [];
        while (pending.TryDequeue(out var next))
        {
            foreach (var move in MovesFrom(next.State, next.AtomicPid))
            {
                Record(move);
                if (move.Kind == MoveKind.Taken && seen.Add($"{move.AtomicPid} {move.After.Key}"))
                {
                    pending.Enqueue((move.After, move.AtomicPid));
                }
            }
        }
    }

    private List<Move> MovesFrom(GlobalState state, int? atomicPid)
    {
        var continuations = atomicPid is int pid ? _interpreter.MovesOf(state, pid, timeout: false) : [];
        if (Interpreter.AnyIsPossible(continuations))
        {
            return continuations;
        }

        // The impossible moves of a blocked sequence still carry faults.
        return [.. continuations, .. _interpreter.AllMoves(state, out _)];
    }

    private void Record(Move move)
    {
        FaultSites.UnionWith(move.Executions.SelectMany(execution => execution.Faults).Select(fault => fault.Site));
        if (move.Kind == MoveKind.Impossible)
        {
            return;
        }

        foreach (var step in move.Executions.SelectMany(execution => execution.LaterSteps.Append(execution.Step)))
        {
            _coverage.Executed[step.Statement.Number] = true;
        }

        foreach (var process in move.After.Processes)
        {
            _coverage.Started[process.Type.Number] = true;
        }
    }
}
