using Interlock.Core.Text;

namespace Interlock.Languages.Promela.Semantics;

/// <summary>
/// Says what a complete search has never reached. As in Spin, a statement is reached when a process can be about to
/// carry it out, so a guard that is never true is reached, and what follows it is not. An assertion must be carried
/// out. Jumps and the ends of processes are left out.
/// <para>
/// The body of an inline is reported only where no call reaches it, and a call that is never reached is reported as
/// one statement. A macro's statements are reported where the macro is used.
/// </para>
/// </summary>
internal sealed class UnreachedCode(PromelaProgram program, Coverage coverage, bool checksAssertions)
{
    /// <summary>A longer statement is cut short in a message; its place shows the rest.</summary>
    private const int LongestQuote = 50;

    public List<Diagnostic> Diagnostics()
    {
        var started = program.ProcessTypes.Where(IsStarted).ToList();
        var reached = ReachedStatements(started);
        var bodies = program
            .Statements.Where(statement => statement.Command is not (null or Exit))
            .ToLookup(statement => statement.Owner);
        var outlines = started.ToDictionary(type => type, type => Outline(bodies[type], null, reached));

        // A part is settled once some copy of it is known to be reached, or has been reported.
        HashSet<PartKey> settled = [.. outlines.Values.SelectMany(ReachedKeys)];
        List<Diagnostic> diagnostics = [];
        foreach (var type in program.ProcessTypes)
        {
            if (outlines.TryGetValue(type, out var outline))
            {
                Report(type, outline, settled, diagnostics);
            }
            else
            {
                diagnostics.Add(NeverStarted(type, bodies[type].Count(statement => statement.Command is Assert)));
            }
        }

        return diagnostics;
    }

    /// <summary>The statements of a process or of one call, with each call in them as a single part.</summary>
    private static List<Part> Outline(IEnumerable<SourceStatement> statements, InlineCall? call, HashSet<int> reached)
    {
        List<Part> parts = [];
        Dictionary<SourceSpan, int> earlierAtPlace = [];
        PartKey KeyAt(SourceSpan place)
        {
            earlierAtPlace[place] = earlierAtPlace.GetValueOrDefault(place) + 1;
            return new PartKey(place, earlierAtPlace[place]);
        }

        foreach (var group in statements.GroupBy(statement => CallBelow(call, statement) ?? (object)statement.Number))
        {
            bool isReached = group.Any(statement => reached.Contains(statement.Number));
            int assertions = group.Count(statement => statement.Command is Assert);
            parts.Add(
                group.Key is InlineCall inner
                    ? new Part(KeyAt(inner.Place), inner.Text, isReached, assertions, Outline(group, inner, reached))
                    : new Part(KeyAt(group.First().Place), group.First().Text, isReached, assertions, null)
            );
        }

        return parts;
    }

    /// <summary>The call, made directly by another or by the process, that a statement comes from.</summary>
    private static InlineCall? CallBelow(InlineCall? caller, SourceStatement statement)
    {
        InlineCall? below = null;
        for (var call = statement.Call; call is not null && call != caller; call = call.Caller)
        {
            below = call;
        }

        return below;
    }

    private static IEnumerable<PartKey> ReachedKeys(List<Part> parts) =>
        parts.Where(part => part.IsReached).SelectMany(part => ReachedKeys(part.Body ?? []).Append(part.Key));

    private static string Quote(string text) =>
        text.Length <= LongestQuote ? $"'{text}'" : $"'{text[..(LongestQuote - 3)]}...'";

    private static string Assertions(int count) => count == 1 ? "its assertion is" : $"its {count} assertions are";

    private static Diagnostic Note(ProcessType type, List<Part> run)
    {
        var place = run[0].Key.Place;
        string message = $"{Quote(run[0].Text)} is never reached in '{type.Name}'";
        if (run.Count > 1)
        {
            var last = run[^1].Key.Place.Location;
            message +=
                run.Count == 2 ? ", nor is the next statement" : $", nor are the next {run.Count - 1} statements";
            if (last.File == place.Location.File && last.Line > place.Location.Line)
            {
                message += $" (to line {last.Line})";
            }
        }

        return new Diagnostic(Severity.Note, DiagnosticCode.Unreached, place, message);
    }

    private bool IsStarted(ProcessType type) => coverage.Started[type.Number] || program.Active.Contains(type);

    private HashSet<int> ReachedStatements(List<ProcessType> started)
    {
        var taken = started
            .SelectMany(type => type.Transitions)
            .Where(step => coverage.Executed[step.Statement.Number]);
        var visited = started.Select(type => type.Locations[0]).Concat(taken.Select(step => step.Target)).Distinct();
        var offered = visited.SelectMany(location => location.Transitions).Select(step => step.Statement);
        return
        [
            .. offered
                .Where(statement => statement.Command is not Assert || coverage.Executed[statement.Number])
                .Select(statement => statement.Number),
        ];
    }

    /// <summary>Gives each run of unreached parts one note, and each assertion among them a warning.</summary>
    private void Report(ProcessType type, List<Part> parts, HashSet<PartKey> settled, List<Diagnostic> diagnostics)
    {
        List<Part> run = [];
        void EndRun()
        {
            int firstPlain = run.FindIndex(part => part.Assertions == 0);
            for (int i = 0; i < run.Count; i++)
            {
                if (run[i].Assertions > 0)
                {
                    diagnostics.Add(Untested(type, run[i]));
                }
                else if (i == firstPlain)
                {
                    diagnostics.Add(Note(type, run[i..]));
                }
            }

            run.Clear();
        }

        foreach (var part in parts)
        {
            if (settled.Add(part.Key))
            {
                run.Add(part);
                continue;
            }

            EndRun();
            if (part is { IsReached: true, Body: { } body })
            {
                Report(type, body, settled, diagnostics);
            }
        }

        EndRun();
    }

    private Diagnostic Untested(ProcessType type, Part part)
    {
        // An assertion reads better with its macros unexpanded, unless it comes from a macro itself.
        string written = part.Key.Place.Quoted;
        string shown = written.StartsWith("'assert(", StringComparison.Ordinal) ? written : Quote(part.Text);
        string consequence = part.Body is null ? "it is" : Assertions(part.Assertions);
        return new Diagnostic(
            checksAssertions ? Severity.Warning : Severity.Note,
            DiagnosticCode.Unreached,
            part.Key.Place,
            $"{shown} is never reached in '{type.Name}', so {consequence} never checked"
        );
    }

    private Diagnostic NeverStarted(ProcessType type, int assertions)
    {
        bool hasRun = program.Statements.Exists(statement =>
            statement.Command?.Reads.Any(term => term is Spawn spawn && spawn.Type == type) == true
        );
        string consequence = assertions == 0 ? "" : $", so {Assertions(assertions)} never checked";
        return new Diagnostic(
            checksAssertions && assertions > 0 ? Severity.Warning : Severity.Note,
            DiagnosticCode.Unreached,
            type.Syntax.Name.Place,
            $"the proctype '{type.Name}' never starts{consequence}",
            hasRun ? $"no 'run {type.Name}' is ever reached" : "make it 'active', or start it with 'run'"
        );
    }

    /// <summary>The same in all copies of a part. A macro or a <c>for</c> puts several parts at one place.</summary>
    private sealed record PartKey(SourceSpan Place, int Ordinal);

    /// <summary>A statement or, with a body, the call of an inline.</summary>
    private sealed record Part(PartKey Key, string Text, bool IsReached, int Assertions, List<Part>? Body);
}
