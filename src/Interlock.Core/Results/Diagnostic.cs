using Interlock.Core.Text;

namespace Interlock;

/// <summary>How serious a <see cref="Diagnostic"/> is.</summary>
public enum Severity
{
    /// <summary>Worth knowing; nothing is wrong.</summary>
    Note,

    /// <summary>The verdicts stand, but may not mean what the user thinks.</summary>
    Warning,

    /// <summary>The input or the call is wrong, and there are no verdicts.</summary>
    Error,
}

/// <summary>A message about a model or a call.</summary>
public sealed class Diagnostic
{
    internal Diagnostic(Severity severity, DiagnosticCode code, SourceSpan? place, string message, string? hint = null)
        : this(severity, TextOf(code), place?.Location, message, hint) { }

    internal Diagnostic(Severity severity, string code, SourceLocation? location, string message, string? hint)
    {
        Severity = severity;
        Code = code;
        Location = location;
        Message = message;
        Hint = hint;
    }

    /// <summary>How serious it is.</summary>
    public Severity Severity { get; }

    /// <summary>A stable identifier for this kind of message, such as <c>IL2001</c>.</summary>
    public string Code { get; }

    /// <summary>The place that it is about, if there is one.</summary>
    public SourceLocation? Location { get; }

    /// <summary>What was found.</summary>
    public string Message { get; }

    /// <summary>What to do about it, if there is advice.</summary>
    public string? Hint { get; }

    /// <summary>A run that leads to what was found, such as a dead end.</summary>
    public Trace? Trace { get; internal init; }

    internal bool Is(params DiagnosticCode[] codes) => codes.Any(code => Code == TextOf(code));

    internal static string TextOf(DiagnosticCode code) => $"IL{(int)code:0000}";

    /// <summary>The message on one line, in the form that editors recognise.</summary>
    public override string ToString() =>
        $"{Location?.ToString() ?? "interlock"}: {Severity.ToString().ToLowerInvariant()} {Code}: {Message}";
}
