namespace Interlock.Core.Text;

/// <summary>
/// Collects diagnostics, one for each place and code: a module's mistake is not repeated for every instance.
/// </summary>
internal sealed class DiagnosticBag
{
    /// <summary>More would show more mistakes in one run, but late errors mostly follow from early ones.</summary>
    private const int MaxErrors = 50;

    private readonly List<Diagnostic> _items = [];
    private readonly HashSet<string> _seen = [];
    private int _errors;

    public IReadOnlyList<Diagnostic> Items => _items;

    public bool HasErrors => _errors > 0;

    /// <summary>So many errors are known that more would not help.</summary>
    public bool IsFull => _errors >= MaxErrors;

    public void Add(Diagnostic diagnostic)
    {
        if (IsFull)
        {
            return;
        }

        string key = $"{diagnostic.Code} {diagnostic.Location?.ToString() ?? diagnostic.Message}";
        if (!_seen.Add(key))
        {
            return;
        }

        _items.Add(diagnostic);
        if (diagnostic.Severity == Severity.Error)
        {
            _errors++;
        }
    }

    public void Error(DiagnosticCode code, SourceSpan? place, string message, string? hint = null) =>
        Add(new Diagnostic(Severity.Error, code, place, message, hint));

    public void Warn(DiagnosticCode code, SourceSpan? place, string message, string? hint = null) =>
        Add(new Diagnostic(Severity.Warning, code, place, message, hint));

    /// <summary>Runs one step of reading, and records the error if it is abandoned.</summary>
    public void Attempt(Action step)
    {
        try
        {
            if (!IsFull)
            {
                step();
            }
        }
        catch (InputException error)
        {
            Add(error.Diagnostic);
        }
    }
}
