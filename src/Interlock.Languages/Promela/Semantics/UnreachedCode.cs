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
        var reportable = program.Statements.Where(statement => statement.Command is not (null or Exit));
        var bodies = reportable.ToLookup(statement => statement.Owner);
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

        // The statements of one inner call form a group, and any other statement is a group by itself.
        var groups = statements.GroupBy(statement => CallBelow(call, statement) ?? (object)statement.Number);
        foreach (var group in groups)
        {
            bool isReached = group.Any(statement => reached.Contains(statement.Number));
            int assertions = group.Count(statement => statement.Command is Assert);
            if (group.Key is InlineCall inner)
            {
                var body = Outline(group, inner, reached);
                parts.Add(new Part(KeyAt(inner.Place), inner.Text, isReached, assertions, body));
            }
            else
            {
                var statement = group.First();
                parts.Add(new Part(KeyAt(statement.Place), statement.Text, isReached, assertions, Body: null));
            }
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

    private static Diagnostic NeverReached(ProcessType type, List<Part> run)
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
        var steps = started.SelectMany(type => type.Transitions);
        var taken = steps.Where(step => coverage.Executed[step.Statement.Number]);
        var entries = started.Select(type => type.Locations[0]);
        var visited = entries.Concat(taken.Select(step => step.Target)).Distinct();
        var offered = visited.SelectMany(location => location.Transitions).Select(step => step.Statement);
        var reached = offered.Where(statement =>
            statement.Command is not Assert || coverage.Executed[statement.Number]
        );
        return [.. reached.Select(statement => statement.Number)];
    }

    /// <summary>Reports the parts that are not settled, with neighbours taken together as one run.</summary>
    private void Report(ProcessType type, List<Part> parts, HashSet<PartKey> settled, List<Diagnostic> diagnostics)
    {
        List<Part> run = [];
        foreach (var part in parts)
        {
            if (settled.Add(part.Key))
            {
                run.Add(part);
                continue;
            }

            ReportRun(type, run, diagnostics);
            run.Clear();
            if (part is { IsReached: true, Body: { } body })
            {
                Report(type, body, settled, diagnostics);
            }
        }

        ReportRun(type, run, diagnostics);
    }

    /// <summary>Gives a run of unreached parts one note, and each assertion among them a warning.</summary>
    private void ReportRun(ProcessType type, List<Part> run, List<Diagnostic> diagnostics)
    {
        int firstPlain = run.FindIndex(part => part.Assertions == 0);
        for (int i = 0; i < run.Count; i++)
        {
            if (run[i].Assertions > 0)
            {
                diagnostics.Add(NeverChecked(type, run[i]));
            }
            else if (i == firstPlain)
            {
                diagnostics.Add(NeverReached(type, run[i..]));
            }
        }
    }

    private Diagnostic NeverChecked(ProcessType type, Part part)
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
        var terms = program.Statements.SelectMany(statement => statement.Command?.Reads ?? []);
        bool hasRun = terms.OfType<Spawn>().Any(spawn => spawn.Type == type);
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
